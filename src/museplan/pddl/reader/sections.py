"""The outline of a domain or problem file: its name and its sections, in any order."""

from dataclasses import dataclass

from museplan.base.errors import suggestion
from museplan.pddl.reader.syntax import Node, Source

_SECTIONS = {
    "domain": ":requirements :types :constants :predicates :functions :action :derived",
    "problem": ":domain :requirements :objects :init :goal :metric :length",
}
_ONCE = (":domain", ":goal", ":metric")
_UNSUPPORTED = {
    ":durative-action": "durative actions (:durative-action)",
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
    :domain-axioms :time :goal-utilities
"""


@dataclass(frozen=True)
class Definition:
    """A `(define ...)`."""

    source: Source
    node: Node
    name: str
    sections: dict[str, list[Node]]

    def __getitem__(self, keyword: str) -> list[Node]:
        return self.sections.get(keyword, [])


def find_definition(source: Source, kind: str) -> Definition:
    """The file's definition of a `domain` or a `problem`."""
    node, header = _find_define(source, kind)
    known = _SECTIONS[kind].split()
    sections: dict[str, list[Node]] = {}
    for index in range(2, len(node)):
        section = source.sublist(node, index, "a section such as (:init ...)")
        keyword = source.word(section, 0, "a section's keyword")
        if keyword in _UNSUPPORTED:
            if section[1:] in ([], [["and"]], [[]]):
                continue
            source.unsupported(_UNSUPPORTED[keyword], section)
        if keyword not in known:
            hint = suggestion(keyword, known) or "; is there a surplus ')' before it?"
            source.fail(f"a {kind} has no section '{keyword}'{hint}", section, 0)
        if keyword in _ONCE and keyword in sections:
            source.fail(f"a second '{keyword}' section", section)
        sections.setdefault(keyword, []).append(section)
    for section in sections.get(":requirements", []):
        _check_requirements(source, section)
    return Definition(source, node, source.word(header, 1, f"the {kind}'s name"), sections)


def _find_define(source: Source, kind: str) -> tuple[Node, Node]:
    root, found = source.root, []
    for index in range(len(root)):
        node = source.sublist(root, index, "(define ...)")
        if node.head == "in-package":
            continue
        if node.head != "define":
            hint = "; is there a surplus ')' before it?" if index else ""
            source.fail(f"expected (define ...){hint}", node)
        found.append((node, source.sublist(node, 1, f"({kind} NAME)")))
    if not found:
        source.fail(f"the file is empty: expected (define ({kind} NAME) ...)", root)
    wanted = [(node, header) for node, header in found if header.head == kind]
    if not wanted:
        header = found[0][1]
        hint = "; give the domain first, then the problem" * (header.head in _SECTIONS)
        source.fail(f"expected a {kind}, found '{header.head}'{hint}", header)
    if len(wanted) > 1:
        source.fail(f"a second {kind} in one file; give each its own", wanted[1][0])
    return wanted[0]


def _check_requirements(source: Source, section: Node) -> None:
    # What a file uses decides how it is read, so missing and surplus requirements are harmless.
    known = _REQUIREMENTS.split()
    for index in range(1, len(section)):
        word = source.word(section, index, "a requirement such as :typing")
        if word not in known:
            guess = f"ignoring the unknown requirement '{word}'{suggestion(word, known)}"
            source.warn(guess, section, index)
