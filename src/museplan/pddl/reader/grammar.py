"""The shapes of PDDL's lists, as far as they show where brackets belong.

Each open list is in a *state*, which says what may come next in it. The grammar knows no
declarations, and does not tell conditions from effects: the other modules check all that.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto

_START_OF_NUMBER = re.compile(r"[-+]?\.?[0-9]")


class Sort(Enum):
    """What a word looks like."""

    NAME = auto()
    VARIABLE = auto()
    NUMBER = auto()
    KEYWORD = auto()
    TYPE = auto()
    """A type whose dash lacks its space, as in `?x -room`."""


_BY_INITIAL = {"?": Sort.VARIABLE, ":": Sort.KEYWORD, "-": Sort.TYPE}


def sort_of(word: str) -> Sort:
    if _START_OF_NUMBER.match(word) or word in ("?duration", "#t"):
        return Sort.NUMBER
    return _BY_INITIAL.get(word[0], Sort.NAME)


@dataclass(frozen=True)
class State:
    """What may come next in a list, and the name of the list's state after it."""

    words: Mapping[str, str] = field(default_factory=dict)
    sorts: Mapping[Sort, str] = field(default_factory=dict)
    """For the words that are not in `words`."""
    word: str | None = None
    """For any other word."""
    inner: tuple[str, str] | None = None
    """For a list: the state in which that begins, and the state after it."""
    may_end: bool = False
    unusual: tuple[Sort, ...] = ()
    """Words that fit, but more often stand here because of a bracket."""
    after_misfit: str = "anything"
    """After an item that does not fit. Whatever follows it should then cost nothing more."""

    def after_word(self, word: str, sort: Sort) -> str | None:
        """Return the next state, or None if the word does not fit."""
        return self.words.get(word) or self.sorts.get(sort) or self.word


_TERMS = (Sort.NAME, Sort.VARIABLE)

_AFTER_SECTION_KEYWORD = {
    ":domain": "one word",
    ":requirements": "requirements",
    ":types": "typed list",
    ":constants": "typed list",
    ":objects": "typed list",
    ":predicates": "predicates",
    ":functions": "functions",
    ":action": "action name",
    ":durative-action": "action name",
    ":process": "action name",
    ":event": "action name",
    ":derived": "rule",
    ":init": "formulas",
    ":goal": "goal",
    ":metric": "metric",
    ":constraints": "foreign",
}
_AFTER_ACTION_KEY = {
    ":parameters": "parameters",
    ":precondition": "action formula",
    ":condition": "action formula",
    ":effect": "action formula",
    ":duration": "duration",
}
_AFTER_FORMULA_HEAD = {
    **dict.fromkeys(("and", "or"), "formulas"),
    **dict.fromkeys(("not", "overall", "over-all", "at-start", "at-end"), "one formula"),
    **dict.fromkeys(("imply", "when"), "two formulas"),
    **dict.fromkeys(("forall", "exists"), "quantifier"),
    **dict.fromkeys(("<", "<=", "=", ">=", ">"), "two operands"),
    **dict.fromkeys(("assign", "increase", "decrease", "scale-up", "scale-down"), "two operands"),
    "at": "at",
    "over": "over",
    "preference": "preference",
}
_AFTER_OPERATOR = {"+": "first operand", "*": "first operand", "-": "minuend", "/": "two operands"}

SECTION_KEYWORDS = frozenset(_AFTER_SECTION_KEYWORD)
ACTION_KEYS = frozenset(_AFTER_ACTION_KEY)

TOP_LEVEL = ("file", "prose")
"""The states in which a definition may begin."""
BETWEEN_SECTIONS = ("header", "sections", "stray words")
TAKE_ACTION_KEYS = ("action name", "action", "odd action", "foreign", *_AFTER_ACTION_KEY.values())


def _operand(after: str, may_end: bool = False) -> State:
    return State(word=after, inner=("expression", after), may_end=may_end, unusual=_TERMS)


def _in_action(inner: tuple[str, str] | None, word: str | None = None) -> State:
    return State(inner=inner, word=word, after_misfit="odd action")


STATES = {
    # The outline of a file.
    "file": State(inner=("definition", "file"), after_misfit="prose"),
    "prose": State(word="prose", inner=("foreign", "prose")),
    "definition": State({"define": "header", "in-package": "words"}, after_misfit="foreign"),
    "header": State(inner=("two words", "sections"), after_misfit="stray words"),
    "sections": State(inner=("section", "sections"), may_end=True, after_misfit="stray words"),
    "stray words": State(word="stray words", inner=("foreign", "stray words"), may_end=True),
    "section": State(_AFTER_SECTION_KEYWORD, {Sort.KEYWORD: "foreign"}, after_misfit="foreign"),
    # Declarations.
    "requirements": State(sorts={Sort.KEYWORD: "requirements"}, may_end=True),
    "typed list": State({"-": "type"}, word="typed list", may_end=True),
    "type": State({"either": "one word"}, word="typed list", inner=("either", "typed list")),
    "either": State({"either": "words"}),
    "predicates": State(inner=("declaration", "predicates"), may_end=True),
    "functions": State(
        {"-": "value type"},
        {Sort.TYPE: "functions"},
        inner=("declaration", "functions"),
        may_end=True,
    ),
    "value type": State(word="functions"),
    "declaration": State(sorts={Sort.NAME: "variables"}),
    "variables": State(sorts={Sort.VARIABLE: "untyped variables"}, may_end=True),
    "untyped variables": State(
        {"-": "variable type"},
        {Sort.VARIABLE: "untyped variables", Sort.TYPE: "variables"},
        may_end=True,
    ),
    "variable type": State({"either": "one word"}, word="variables", inner=("either", "variables")),
    # Other sections.
    "action name": _in_action(None, word="action"),
    "action": State(_AFTER_ACTION_KEY, may_end=True, after_misfit="odd action"),
    "odd action": State(
        _AFTER_ACTION_KEY, word="odd action", inner=("anything", "odd action"), may_end=True
    ),
    "parameters": _in_action(("variables", "action")),
    "action formula": _in_action(("formula", "action")),
    "duration": _in_action(("formula", "action"), word="action"),
    "rule": State(inner=("declaration", "one formula")),
    "goal": State(inner=("formula", "after formula")),
    "metric": State(word="one operand"),
    # Conditions, effects and facts.
    "formula": State(_AFTER_FORMULA_HEAD, {Sort.NAME: "words"}, may_end=True),
    "formulas": State(inner=("formula", "formulas"), may_end=True),
    "two formulas": State(inner=("formula", "one formula")),
    "one formula": State(inner=("formula", "after formula")),
    "after formula": State(may_end=True),
    "quantifier": State(inner=("variables", "one formula")),
    "preference": State(word="one formula", inner=("formula", "after formula")),
    # `at` and `over` may begin a moment, or be predicates.
    "at": State(
        dict.fromkeys(("start", "end"), "moment"),
        {Sort.NUMBER: "moment"},
        word="words",
        may_end=True,
    ),
    "over": State({"all": "moment"}, word="words", may_end=True),
    "moment": State(word="words", inner=("formula", "after formula"), may_end=True, unusual=_TERMS),
    # Numeric expressions.
    "expression": State(
        _AFTER_OPERATOR, {Sort.NAME: "words", Sort.NUMBER: "end"}, unusual=(Sort.NUMBER,)
    ),
    "two operands": _operand("one operand"),
    "one operand": _operand("end"),
    "minuend": _operand("subtrahend"),
    "subtrahend": _operand("end", may_end=True),
    "first operand": _operand("second operand"),
    "second operand": _operand("operands"),
    "operands": _operand("operands", may_end=True),
    # Plain lists.
    "words": State(word="words", may_end=True, unusual=(Sort.NUMBER,)),
    "two words": State(word="one word"),
    "one word": State(word="end"),
    "end": State(may_end=True),
    "anything": State(word="anything", inner=("anything", "anything"), may_end=True),
    # A part of another dialect, which may have keys as an action does.
    "foreign": State(word="foreign", inner=("foreign", "foreign"), may_end=True),
}
