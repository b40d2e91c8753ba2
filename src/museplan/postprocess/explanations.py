"""Why a condition holds in a state of a plan: facts and comparisons that are enough for it.

What no step of the plan changes is a constant, and needs no reason.
"""

from collections.abc import Iterable, Set
from dataclasses import dataclass, field
from typing import NamedTuple

from museplan.base.errors import UnsupportedError
from museplan.pddl import Task
from museplan.pddl.formula import (
    And,
    Args,
    Atom,
    Binding,
    Comparison,
    Condition,
    Exists,
    Fluent,
    Forall,
    Not,
    Or,
    fluents_in,
    substitute,
    walk,
)
from museplan.pddl.state import State

MAX_WORK = 5_000_000

Key = tuple[str, Args]


class Literal(NamedTuple):
    fact: Key
    truth: bool


@dataclass
class Reasons:
    literals: set[Literal] = field(default_factory=set)
    comparisons: set[tuple[Comparison, bool]] = field(default_factory=set)
    """Each with its truth value."""
    values: set[Key] = field(default_factory=set)
    """Fluents that must have the same value."""
    chosen: bool = False
    """Whether other reasons might have served as well."""

    def __len__(self) -> int:
        return len(self.literals) + len(self.comparisons) + len(self.values)

    def add(self, other: "Reasons") -> None:
        self.literals |= other.literals
        self.comparisons |= other.comparisons
        self.values |= other.values
        self.chosen |= other.chosen


class Finder:
    """`facts` and `fluents` are those that some step of the plan changes."""

    def __init__(self, task: Task, facts: Set[Key], fluents: Set[Key]) -> None:
        self._task, self._facts, self._fluents = task, facts, fluents
        self._derived = {rule.name for rule in task.rules}
        self._open: set[str] = set()
        self._work = 0

    def why(self, state: State, condition: Condition, binding: Binding) -> tuple[bool, Reasons]:
        """Whether the condition holds, and what keeps that so."""
        return self._why(state, condition, binding, True)

    def changing(self, fluents: Iterable[Fluent]) -> set[Key]:
        return {key for fluent in fluents if (key := (fluent.name, fluent.args)) in self._fluents}

    def _why(
        self, state: State, part: Condition, binding: Binding, truth: bool
    ) -> tuple[bool, Reasons]:
        self._work += 1
        if self._work > MAX_WORK:
            raise UnsupportedError(f"the plan's conditions expand to over {MAX_WORK:,} parts")
        match part:
            case Not(inner):
                return self._why(state, inner, binding, not truth)
            case And(parts) | Or(parts):
                each = (self._why(state, inner, binding, truth) for inner in parts)
                return _combined(each, isinstance(part, And) == truth)
            case Exists(variables, inner) | Forall(variables, inner):
                bindings = ({**binding, **more} for more in self._task.bindings(variables))
                each = (self._why(state, inner, more, truth) for more in bindings)
                return _combined(each, isinstance(part, Forall) == truth)
        ground, holds = substitute(part, binding), state.holds(part, binding, truth)
        if isinstance(ground, Comparison):
            read = self.changing(fluents_in(ground))
            if read and (holds or state.holds(ground, {}, not truth)):
                return holds, Reasons(comparisons={(ground, holds == truth)})
            return holds, Reasons(values=read)  # If it reads any, one has no value.
        if ground.name in self._derived:
            return holds, self._why_derived(state, ground)
        fact = ground.name, ground.args
        return holds, Reasons({Literal(fact, holds == truth)} if fact in self._facts else set())

    def _why_derived(self, state: State, atom: Atom) -> Reasons:
        if atom.name in self._open:
            return self._all_below(state, atom.name)
        self._open.add(atom.name)
        cases = []
        for rule in self._task.rules:
            pairs = list(zip(rule.parameters, atom.args, strict=False))
            if rule.name == atom.name and all(a in self._task.objects_of(p.type) for p, a in pairs):
                cases.append(self._why(state, rule.body, {p.name: a for p, a in pairs}, True))
        self._open.remove(atom.name)
        return _combined(cases, needs_all=False)[1]

    def _all_below(self, state: State, name: str) -> Reasons:
        """For a recursive predicate: everything that its rules can read stays as it is."""
        names, size = {name}, 0
        while len(names) > size:
            size, bodies = (
                len(names),
                [rule.body for rule in self._task.rules if rule.name in names],
            )
            names |= {n.name for body in bodies for n in walk(body) if isinstance(n, Atom | Fluent)}
        literals = {Literal(f, f[1] in state.facts[f[0]]) for f in self._facts if f[0] in names}
        self._work += len(self._facts)
        values = {key for key in self._fluents if key[0] in names}
        return Reasons(literals, values=values, chosen=bool(literals or values))


def _combined(parts: Iterable[tuple[bool, Reasons]], needs_all: bool) -> tuple[bool, Reasons]:
    """An `and` that holds needs all its parts, and one that fails needs one. Dually for `or`."""
    every, deciding, changing = Reasons(), list[Reasons](), 0
    for holds, reasons in parts:
        if holds != needs_all and not reasons:
            return holds, Reasons()
        changing += bool(reasons)
        if holds == needs_all:
            every.add(reasons)
        else:
            deciding.append(reasons)
    if not deciding:
        return needs_all, every
    simplest = min(deciding, key=len)
    simplest.chosen |= changing > 1
    return not needs_all, simplest
