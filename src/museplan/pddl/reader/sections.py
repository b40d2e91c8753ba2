"""The outline of a domain or problem file: its name and its sections, in any order."""

from dataclasses import dataclass

from museplan.base.errors import suggestion
from museplan.pddl.reader.syntax import Node, Source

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
_SURPLUS_BRACKET_HINT = "; is there a surplus ')' before it?"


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
    """Return the file's definition of a "domain" or a "problem". It may hold one of each."""
    node, header = _find_define(source, kind)
    sections: dict[str, list[Node]] = {}
    for index in range(2, len(node)):
        section = source.sublist(node, index, "a section such as (:init ...)")
        keyword = source.word(section, 0, "a section's keyword")
        if keyword in _UNSUPPORTED and _is_empty(section):
            continue
        _check_keyword(source, section, kind)
        if keyword in _AT_MOST_ONCE and keyword in sections:
            source.fail(f"a second '{keyword}' section", section)
        sections.setdefault(keyword, []).append(section)

    for section in sections.get(":requirements", []):
        _check_requirements(source, section)
    name = source.word(header, 1, f"the {kind}'s name")
    return Definition(source, node, name, sections)


def _find_define(source: Source, kind: str) -> tuple[Node, Node]:
    """Return the one `(define ...)` of this kind, and its header `(KIND NAME)`."""
    defines = _all_defines(source, kind)
    if not defines:
        source.fail(f"the file is empty: expected (define ({kind} NAME) ...)", source.root)

    wanted = [(node, header) for node, header in defines if header.head == kind]
    if not wanted:
        _, header = defines[0]
        cause = f"expected a {kind}, found '{header.head}'"
        if header.head in _SECTIONS:
            cause += "; give the domain first, then the problem"
        source.fail(cause, header)
    if len(wanted) > 1:
        second, _ = wanted[1]
        source.fail(f"a second {kind} in one file; give each its own", second)
    return wanted[0]


def _all_defines(source: Source, kind: str) -> list[tuple[Node, Node]]:
    defines = []
    for index in range(len(source.root)):
        node = source.sublist(source.root, index, "(define ...)")
        if node.head == "in-package":  # The oldest files begin with this line of Lisp.
            continue
        if node.head != "define":
            hint = _SURPLUS_BRACKET_HINT if index > 0 else ""
            source.fail(f"expected (define ...){hint}", node)
        header = source.sublist(node, 1, f"({kind} NAME)")
        defines.append((node, header))
    return defines


def _is_empty(section: Node) -> bool:
    """Whether the section says nothing: `(:key)`, `(:key ())` or `(:key (and))`."""
    return section[1:] in ([], [[]], [["and"]])


def _check_keyword(source: Source, section: Node, kind: str) -> None:
    keyword = section.head
    if keyword in _UNSUPPORTED:
        source.unsupported(_UNSUPPORTED[keyword], section)
    if keyword not in _SECTIONS[kind]:
        hint = suggestion(keyword, _SECTIONS[kind]) or _SURPLUS_BRACKET_HINT
        source.fail(f"a {kind} has no section '{keyword}'{hint}", section, 0)


def _check_requirements(source: Source, section: Node) -> None:
    # What a file uses decides how it is read, so missing and surplus requirements are harmless.
    known = _REQUIREMENTS.split()
    for index in range(1, len(section)):
        word = source.word(section, index, "a requirement such as :typing")
        if word not in known:
            guess = f"ignoring the unknown requirement '{word}'{suggestion(word, known)}"
            source.warn(guess, section, index)
