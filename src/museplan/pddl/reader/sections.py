"""The outline of a domain or problem file: its name and its sections, in any order."""

from contextlib import suppress
from dataclasses import dataclass

from museplan.base.errors import nearest, suggestion
from museplan.pddl.reader.report import SkippedError
from museplan.pddl.reader.syntax import MAX_QUOTED, Node, Source

_SECTIONS = {
    "domain": (
        ":requirements",
        ":types",
        ":constants",
        ":predicates",
        ":functions",
        ":action",
        ":durative-action",
        ":derived",
    ),
    "problem": (
        ":domain",
        ":requirements",
        ":objects",
        ":init",
        ":goal",
        ":metric",
        ":length",  # PDDL 1's hint at the length of a plan, which is ignored.
    ),
}
_AT_MOST_ONCE = (":domain", ":goal", ":metric")
_UNSUPPORTED = {
    ":process": "processes (:process)",
    ":event": "events (:event)",
    ":constraints": "trajectory constraints (:constraints)",
    ":constraint": "global constraints (:constraint)",
    ":axiom": "PDDL 1 axioms (:axiom)",
    ":extends": "domain extensions (:extends)",
    ":timeless": "timeless facts (:timeless)",
    ":task": "hierarchical tasks (:task)",
    ":method": "hierarchical methods (:method)",
    ":htn": "task networks (:htn)",
}
_REQUIREMENTS = """
    :strips :typing :negative-preconditions :disjunctive-preconditions :equality :adl :fluents
    :existential-preconditions :universal-preconditions :quantified-preconditions :action-costs
    :conditional-effects :numeric-fluents :object-fluents :derived-predicates :durative-actions
    :duration-inequalities :continuous-effects :timed-initial-literals :preferences :constraints
    :domain-axioms :time :goal-utilities :timed-initial-fluents
"""
_COUNTERPARTS = {
    ":objects": "; a domain's own objects are its :constants",
    ":constants": "; a problem's own are its :objects",
}


@dataclass(frozen=True)
class Definition:
    """A `(define (KIND NAME) SECTION...)`."""

    source: Source
    node: Node
    name: str
    sections: dict[str, list[Node]]

    def __getitem__(self, keyword: str) -> list[Node]:
        """Return all the sections with a keyword such as ":action". There may be none."""
        return self.sections.get(keyword, [])


def find_definition(source: Source, kind: str) -> Definition:
    """Return the file's definition of a "domain" or a "problem". It may hold one of each.

    Raises SkippedError if there is none.
    """
    node, header = _find_define(source, kind)
    name = ""
    with suppress(SkippedError):
        name = source.word(header, 1, f"the {kind}'s name")
        _expect_no_list(source, header)

    sections: dict[str, list[Node]] = {}
    for index in range(2, len(node)):
        try:
            _add_section(source, node, index, kind, sections)
        except SkippedError:
            source.excuse(node[index])

    for section in sections.get(":requirements", []):
        _check_requirements(source, section)
    return Definition(source, node, name, sections)


def _add_section(
    source: Source, define: Node, index: int, kind: str, sections: dict[str, list[Node]]
) -> None:
    if _continues_stray_words(define, index):
        raise SkippedError
    section = source.sublist(define, index, "a section such as (:init ...)")
    if section.head in _UNSUPPORTED and _is_empty(section):
        return
    keyword = _keyword(source, section, kind)
    if keyword in _AT_MOST_ONCE and keyword in sections:
        source.fail(f"a second '{keyword}' section", section, kind="duplicate")
    if keyword == ":domain":
        source.word(section, 1, "the domain's name")
        _expect_no_list(source, section)
    sections.setdefault(keyword, []).append(section)


def _expect_no_list(source: Source, node: Node) -> None:
    """Fail if a list that should hold only a name has swallowed another."""
    for index, item in enumerate(node):
        if isinstance(item, Node):
            source.fail(f"expected only a name after '{node.head}'", node, index)


def _continues_stray_words(node: Node, index: int) -> bool:
    """Whether an item is a word after a word. A whole sentence gets only one error."""
    return index > 0 and isinstance(node[index], str) and isinstance(node[index - 1], str)


def _find_define(source: Source, kind: str) -> tuple[Node, Node]:
    """Return the one `(define ...)` of this kind, and its header `(KIND NAME)`."""
    errors_before = source.report.error_count
    defines = _all_defines(source, kind)
    if not defines:
        if source.report.error_count == errors_before:
            source.error(f"the file is empty: expected (define ({kind} NAME) ...)", source.root)
        raise SkippedError

    wanted = [(node, header) for node, header in defines if header.head == kind]
    if not wanted:
        _, header = defines[0]
        cause = f"expected a {kind}, found '{header.head}'"
        if header.head in _SECTIONS:
            cause += "; give the domain first, then the problem"
        source.fail(cause, header)
    if len(wanted) > 1:
        second, _ = wanted[1]
        source.error(f"a second {kind} in one file; give each its own", second, kind="duplicate")
    return wanted[0]


def _all_defines(source: Source, kind: str) -> list[tuple[Node, Node]]:
    root = source.root
    defines = []
    strays = []
    for index, item in enumerate(root):
        if isinstance(item, Node) and item.head == "define":
            with suppress(SkippedError):
                defines.append((item, source.sublist(item, 1, f"({kind} NAME)")))
        # The oldest files begin with a line of Lisp.
        elif isinstance(item, str) or item.head != "in-package":
            strays.append(index)
            source.excuse(item)

    if strays:  # A whole text around the definition gets only one error.
        first = root[strays[0]]
        found = f" in brackets, not '{first[:MAX_QUOTED]}'" if isinstance(first, str) else ""
        source.error(f"expected (define ...){found}", root, strays[0])
    return defines


def _is_empty(section: Node) -> bool:
    """Whether the section says nothing: `(:key)`, `(:key ())` or `(:key (and))`."""
    return section[1:] in ([], [[]], [["and"]])


def _keyword(source: Source, section: Node, kind: str) -> str:
    """Return a section's keyword, or after an error the one that was meant."""
    keyword = source.word(section, 0, "a section's keyword")
    if keyword in _SECTIONS[kind]:
        return keyword
    if keyword in _UNSUPPORTED:
        source.unsupported(_UNSUPPORTED[keyword], section)

    other = "problem" if kind == "domain" else "domain"
    if keyword in _SECTIONS[other]:
        cause = f"'{keyword}' belongs in the {other} file, not in the {kind}"
        source.fail(cause + _COUNTERPARTS.get(keyword, ""), section, 0, "misplaced-section")

    cause = f"a {kind} has no section '{keyword[:MAX_QUOTED]}'"
    meant = nearest(keyword, (*_SECTIONS[kind], *_SECTIONS[other]))
    if meant is None:
        source.fail(cause, section, 0, "unknown-section")
    cause += f"; did you mean '{meant}'?"
    if meant not in _SECTIONS[kind]:
        source.fail(f"{cause} That belongs in the {other} file", section, 0, "unknown-section")
    source.error(cause, section, 0, "unknown-section")
    return meant


def _check_requirements(source: Source, section: Node) -> None:
    # What a file uses decides how it is read, so missing and surplus requirements are harmless.
    known = _REQUIREMENTS.split()
    for index in range(1, len(section)):
        word = section[index]
        if isinstance(word, Node):
            source.error("expected a requirement such as :typing", section, index)
        elif word not in known and source.report.wants_warning(source.file, word):
            guess = f"ignoring the unknown requirement '{word}'{suggestion(word, known)}"
            source.warn("unknown-requirement", guess, section, index)
