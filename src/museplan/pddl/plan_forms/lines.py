"""Says whether a line holds steps, and in which shape.

The shape of a line is its marker, such as "1.", and the notation of its steps, such as
"move(a, b)". Each line is rewritten in the standard form, which one parser then reads.

Repetitions in the patterns are possessive (`*+`, `++`), so that no line makes them backtrack.
"""

import re
from dataclasses import dataclass
from enum import Enum, Flag, auto

from museplan.base.errors import InputError, Place
from museplan.pddl.plan_forms import phrases
from museplan.pddl.plan_forms.standard import written_steps
from museplan.pddl.step import Step


class Marker(Enum):
    """What stands before the steps. Each value is a group of `_MARKER`."""

    NONE = "none"
    BULLET = "bullet"
    NUMBER = "number"
    """As in "1.", "1)" and "(1)". Before a step in brackets, the number alone is enough."""
    LABEL = "label"
    """As in "Step 1:"."""
    STAMP = "stamp"
    """As in "1:" and "0.5:"."""


class Notation(Flag):
    """How the steps are written. A lone name is both a call and words."""

    NO_STEP = 0
    BRACKETS = auto()
    """As in "(move a b)"."""
    CALL = auto()
    """As in "move(a, b)"."""
    WITH_COST = auto()
    """As in "move a b (1)"."""
    WORDS = auto()
    """As in "move a b". Only a marker tells that from prose."""
    LIST = auto()
    """As in "[move(a, b), stop]", which is a whole plan."""


_DECORATION = re.compile(r"`|\*\*|\x1b\[[\d;]{0,20}m")  # Markdown, and a terminal's colours.
_FENCE = re.compile(r"\s*+(?:```++|~~~++)[\w\s+-]*+")
_COMMENT = re.compile(r";|#|//")
_MARKER = re.compile(
    r"""
    (?:
        (?: [-*+•] \s++ )?
        (?i: step | action ) \s*+ (?P<label> \d{1,9} (?: \.\d{1,9} )? ) (?: \s*+ [:.)-] | \s )
      | (?P<stamp> \d++ (?: \.\d*+ )? (?: e[-+]?\d++ )? ) \s*+ :
      | \(? (?P<number> \d{1,9} ) (?: \) | \.(?!\d) | (?= \s++ \( ) )
      | (?P<bullet> [-*+•] ) (?!\S)
      | (?P<none> (?i: plan: (?= \s*+ \( ) )? )
    ) \s*+
    """,
    re.VERBOSE,
)

_NAME = r"[^\W\d][\w-]*+"
# "1. Load the box into the van" is a sentence about a step.
_ARGUMENT = r"(?! (?: the | from | to | into | onto | and | is ) (?![\w-]) ) \w[\w-]*+"
_BRACKETED = rf"\( \s*+ {_NAME} [^()]*+ \)"
_ARGUMENTS = r"""\( [\w\s,.'"-]*+ \)"""
_DURATION = r"(?: \s*+ \[ [^\[\]]*+ \] \)? )?"
_COST = r"\s++ \( [\d.]++ \)"
_END = r"\s*+ (?: (?: \# | // ) .*+ )?"
_END_OF_BRACKETS = rf"\.? (?: \s*+ ; .*+ | {_END} )"
# In "load(a); drive(b)", the semicolon starts no comment.
_END_OF_CALLS = rf"\.? (?: \s*+ ; [^()]*+ | {_END} )"

# The first group of each pattern has the steps.
_NOTATIONS = {
    Notation.BRACKETS: rf"( (?: {_BRACKETED} {_DURATION} [\s,]*+ )++ ) {_END_OF_BRACKETS}",
    Notation.CALL: rf"( (?: {_NAME} {_ARGUMENTS} {_DURATION} [\s,]*+ )++ ) {_END_OF_CALLS}",
    Notation.WITH_COST: rf"( {_NAME} (?: \s++ [\w.-]++ )*+ ) {_COST} {_END_OF_CALLS}",
    Notation.CALL | Notation.WORDS: rf"( {_NAME} ) (?P<duration> {_DURATION} ) {_END}",
    Notation.WORDS: rf"( {_NAME} (?: \s++ {_ARGUMENT} )++ ) (?P<duration> {_DURATION} ) {_END}",
}
_PATTERNS = {notation: re.compile(pattern, re.VERBOSE) for notation, pattern in _NOTATIONS.items()}
_CALL = re.compile(rf"(?<![\w-])({_NAME})\(")
_SEPARATOR = re.compile(r"""[,'"]""")
_REMARK = re.compile(r"(?<=\))\s*+[-\u2013\u2014:]\s[^()]*+$")

_ITEM = re.compile(rf"{_BRACKETED} | {_NAME} (?: {_ARGUMENTS} )?+", re.VERBOSE)
_LIST = re.compile(
    rf"""
    (?: [^\[\]]{{0,80}}? (?i: plan | returned | actions | solution ) [\s:=(]*+ )?
    \[ ( (?: [\s'"]*+ (?: {_ITEM.pattern} ) [\s'"]*+ (?: , | (?= \] ) ) )++ ) \s*+ \] \)?
    """,
    re.VERBOSE,
)


@dataclass(frozen=True, slots=True)
class Line:
    """A line of a text that is not blank."""

    file: str
    number: int
    text: str
    content: str
    """The text without indentation and decoration."""
    marker: Marker
    numeral: str
    """The number in the marker, if there is one."""
    notation: Notation
    steps: tuple[Step, ...]

    @property
    def place(self) -> Place:
        indentation = len(self.text) - len(self.text.lstrip())
        return Place(self.file, self.number, indentation + 1, self.text)

    @property
    def is_fence(self) -> bool:
        """Whether it opens or closes a block of code in Markdown."""
        return bool(_FENCE.fullmatch(self.text))

    @property
    def is_divider(self) -> bool:
        """Whether it may well end one plan or begin another, though it is an aside."""
        return self.is_fence or self.content.startswith("##") or self.stated_length is not None

    @property
    def is_aside(self) -> bool:
        """Whether it is surely no step, as a comment is, and so may stand between steps."""
        if self.steps:
            return False
        content = self.content
        has_prefix = _COMMENT.match(content) or phrases.LOG_PREFIX.match(content)
        return bool(has_prefix) or self.is_divider

    @property
    def stated_length(self) -> int | None:
        """The number of steps that it gives for the plan, if it does."""
        match = phrases.PLAN_LENGTH.search(self.content)
        if match is None:
            return None
        digits = next(group for group in match.groups() if group)
        return int(digits.replace(",", ""))

    @property
    def is_lone_name(self) -> bool:
        """Whether it is one word, which is a step only beside calls."""
        return self.marker is Marker.NONE and Notation.WORDS in self.notation


def lines_of(text: str, file: str) -> list[Line]:
    """Return the lines of a text, leaving out the blank ones."""
    numbered = enumerate(text.split("\n"), 1)
    return [read_line(line, file, number) for number, line in numbered if line.strip()]


def read_line(text: str, file: str, number: int) -> Line:
    """Return a line with its steps. It has none unless all of it fits a shape."""
    content = _DECORATION.sub("", text).strip()
    start = _MARKER.match(content)
    assert start is not None  # The marker may be empty.
    marker = Marker(start.lastgroup)
    numeral = start[marker.value]
    body = content[start.end() :]
    if marker not in (Marker.NONE, Marker.STAMP):
        body = _REMARK.sub("", body)  # As in "1. (load a b) - the box goes in".

    notation, standard = _in_standard_form(body)
    if _FENCE.fullmatch(text) or (marker is Marker.NONE and _is_prose(text, notation)):
        standard = ""
    if standard and marker is Marker.STAMP:
        standard = f"{numeral}: {standard}"
    try:
        steps = tuple(written_steps(standard, file))
    except InputError:
        steps = ()
    if not steps:
        notation = Notation.NO_STEP
    return Line(file, number, text, content, marker, numeral, notation, steps)


def list_in_standard_form(text: str) -> str:
    """Rewrite a list as Python prints it: "[move(a, b), stop]". Return "" for any other text."""
    match = _LIST.fullmatch(text)
    if match is None:
        return ""
    items = _ITEM.findall(match[1])
    steps = [_calls_in_brackets(item) if "(" in item else f"({item})" for item in items]
    return " ".join(" ".join(steps).split())


def _in_standard_form(body: str) -> tuple[Notation, str]:
    """Return the notation of what follows a marker, and its steps as a plan file has them."""
    for notation, pattern in _PATTERNS.items():
        match = pattern.fullmatch(body)
        if match is None:
            continue
        if notation in (Notation.BRACKETS, Notation.CALL):
            return notation, _calls_in_brackets(match[1])
        return notation, f"({match[1]}){match.groupdict().get('duration', '')}"
    if "(" in body.partition("[")[2]:  # Logs are full of lists such as "[done]".
        return Notation.LIST, list_in_standard_form(body)
    return Notation.NO_STEP, ""


def _calls_in_brackets(steps: str) -> str:
    """Turn each "move(a, b)" into "(move a b)"."""
    return _SEPARATOR.sub(" ", _CALL.sub(r"(\1 ", steps))


def _is_prose(text: str, notation: Notation) -> bool:
    """Whether a line without a marker is mere words, or a heading such as "Plan"."""
    is_heading = Notation.WORDS in notation and text.lstrip("*`")[0].isupper()
    return is_heading or notation is Notation.WORDS
