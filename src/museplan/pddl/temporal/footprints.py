"""What an event reads and changes, and which events therefore interfere.

Two events may be simultaneous only if their order could not matter (Fox and Long's rule of "no
moving targets"). So for each fact or fluent that both use, they must use it in the same harmless
way: both read it, both add it, both delete it, or both increase or decrease it.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from museplan.pddl.formula import (
    Args,
    Atom,
    Binding,
    Change,
    Effect,
    Exists,
    Fluent,
    Forall,
    Formula,
    Not,
    Update,
    Variable,
    children,
)
from museplan.pddl.state import State, ground_terms
from museplan.pddl.task import Action, Rule, Task
from museplan.pddl.writer import text


class Key(NamedTuple):
    """A ground fact or fluent. A predicate and a function may share a name."""

    is_fluent: bool
    name: str
    args: Args

    def __str__(self) -> str:
        return text(Atom(self.name, self.args))


class Use(StrEnum):
    READ = "reads"
    ADD = "adds"
    DELETE = "deletes"
    SUM = "increases or decreases"
    ASSIGN = "sets"
    """An assignment or a scaling, which goes with no other use, not even its like."""


@dataclass
class Footprint:
    """How an event uses each fact or fluent that can change."""

    uses: dict[Key, set[Use]] = field(default_factory=dict)

    def note(self, keys: Iterable[Key], use: Use) -> None:
        for key in keys:
            self.uses.setdefault(key, set()).add(use)


def interfere(first: set[Use], second: set[Use]) -> bool:
    """Whether two events that use one key in these ways may not be simultaneous."""
    return first != second or len(first) > 1 or Use.ASSIGN in first


class Interference(NamedTuple):
    """Two events, by their positions in a list, and a key on which they interfere."""

    first: int
    second: int
    key: Key


def find_interference(footprints: Sequence[Footprint]) -> Interference | None:
    # Those who share a key without interfering all use it alike, so the first stands for them.
    first_user: dict[Key, int] = {}
    for position, footprint in enumerate(footprints):
        for key, uses in footprint.uses.items():
            first = first_user.setdefault(key, position)
            if first != position and interfere(footprints[first].uses[key], uses):
                return Interference(first, position, key)
    return None


class Reads:
    """Finds the facts and fluents on which a formula depends, leaving out the static ones.

    A derived fact depends on all that its rules read, at any remove.
    """

    def __init__(self, task: Task) -> None:
        self._task = task
        self._rules: dict[str, list[Rule]] = {}
        for rule in task.rules:
            self._rules.setdefault(rule.name, []).append(rule)
        self._read_by_rules: dict[Key, list[Key]] = {}

    def of(
        self, formula: Formula, binding: Binding, variables: Iterable[Variable] = ()
    ) -> list[Key]:
        """Return what the formula reads under the binding, for any values of the variables."""
        keys: list[Key] = []
        self._collect(formula, binding, {each.name: each for each in variables}, keys)
        if not self._rules:
            return keys

        seen = set(keys)
        for key in keys:  # The list grows meanwhile.
            if self._is_derived(key):
                new = [other for other in self._of_rules(key) if other not in seen]
                seen.update(new)
                keys.extend(new)
        return [key for key in keys if not self._is_derived(key)]

    def _is_derived(self, key: Key) -> bool:
        return not key.is_fluent and key.name in self._rules

    def _of_rules(self, fact: Key) -> list[Key]:
        if fact not in self._read_by_rules:
            keys: list[Key] = []
            for rule in self._rules[fact.name]:
                names = [parameter.name for parameter in rule.parameters]
                self._collect(rule.body, dict(zip(names, fact.args, strict=True)), {}, keys)
            self._read_by_rules[fact] = list(dict.fromkeys(keys))
        return self._read_by_rules[fact]

    def _collect(
        self, formula: Formula, binding: Binding, free: Mapping[str, Variable], keys: list[Key]
    ) -> None:
        if isinstance(formula, Atom | Fluent):
            self._collect_instances(formula, binding, free, keys)
            return
        if isinstance(formula, Exists | Forall):
            free = {**free, **{variable.name: variable for variable in formula.variables}}
        for child in children(formula):
            self._collect(child, binding, free, keys)

    def _collect_instances(
        self, leaf: Atom | Fluent, binding: Binding, free: Mapping[str, Variable], keys: list[Key]
    ) -> None:
        task = self._task
        is_fluent = isinstance(leaf, Fluent)
        if is_fluent:
            may_change = leaf.name in task.changed_functions
        else:
            may_change = leaf.name in task.changed_predicates or leaf.name in self._rules
        if not may_change:
            return
        if not free:  # The usual case, which is worth a short cut.
            keys.append(Key(is_fluent, leaf.name, ground_terms(leaf.args, binding)))
            return
        variables = [variable for name, variable in free.items() if name in leaf.args]
        for inner in task.bindings(variables):
            keys.append(Key(is_fluent, leaf.name, ground_terms(leaf.args, {**binding, **inner})))


def footprint_of(action: Action, binding: Binding, state: State, reads: Reads) -> Footprint:
    """Return how an instantaneous action would use facts and fluents in this state."""
    footprint = Footprint()
    footprint.note(reads.of(action.precondition, binding), Use.READ)
    note_effects(footprint, action.effects, binding, state, reads)
    return footprint


def note_effects(
    footprint: Footprint, effects: Iterable[Effect], binding: Binding, state: State, reads: Reads
) -> None:
    """Enter what the effects do in this state. A condition is read whether it holds or not."""
    for effect in effects:
        footprint.note(reads.of(effect.condition, binding, effect.variables), Use.READ)
        for inner in state.bindings(effect.variables, effect.condition, binding):
            key, use = key_and_use(effect.change, inner)
            footprint.note([key], use)
            if isinstance(effect.change, Update):
                footprint.note(reads.of(effect.change.amount, inner), Use.READ)


def key_and_use(change: Change, binding: Binding) -> tuple[Key, Use]:
    """Return what a change is made to, and how."""
    match change:
        case Update(operator, Fluent(name, terms)):
            use = Use.SUM if operator in ("increase", "decrease") else Use.ASSIGN
        case Not(Atom(name, terms)):
            use = Use.DELETE
        case Atom(name, terms):
            use = Use.ADD
    return Key(isinstance(change, Update), name, ground_terms(terms, binding)), use
