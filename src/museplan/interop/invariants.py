"""Compiles bounded numeric types and state invariants into preconditions and goals.

An *invariant* must hold in every state of a plan. Once it is violated, it stays so until an action
changes something that it reads, or until the plan ends. It is therefore enough to test it before
each such action, and in the goal. The compiled task has exactly the plans that keep it.

Testing the state before an action, and not the state after it, needs no reasoning about effects
that are conditional or that meet on one fluent.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from museplan.base.numbers import Number
from museplan.pddl import Task
from museplan.pddl.formula import (
    TRUE,
    Atom,
    Comparison,
    Condition,
    Fluent,
    Forall,
    Variable,
    all_of,
    walk,
)
from museplan.pddl.task import Action


@dataclass(frozen=True)
class Bounds:
    """The range of a function's values. None stands for no bound."""

    lower: Number | None
    upper: Number | None

    def contain(self, value: Number) -> bool:
        is_too_low = self.lower is not None and value < self.lower
        is_too_high = self.upper is not None and value > self.upper
        return not is_too_low and not is_too_high

    def condition(self, fluent: Fluent) -> Condition:
        """Return the condition that the fluent lies within the bounds."""
        sides = []
        if self.lower is not None:
            sides.append(Comparison(">=", fluent, self.lower))
        if self.upper is not None:
            sides.append(Comparison("<=", fluent, self.upper))
        return all_of(sides)


@dataclass(frozen=True)
class Invariants:
    """All that must hold in every state."""

    bounds: Mapping[str, Bounds]
    """By function. Each of its fluents must have an initial value."""
    conditions: tuple[Condition, ...]

    def as_condition(self, task: Task) -> Condition:
        """Return the condition that a state keeps all invariants."""
        parts = list(self.conditions)
        for name, bounds in self.bounds.items():
            signature = enumerate(task.functions[name])
            variables = tuple(Variable(f"?b{index}", type_) for index, type_ in signature)
            fluent = Fluent(name, tuple(variable.name for variable in variables))
            parts.append(for_all(variables, bounds.condition(fluent)))
        return all_of(parts)

    def compiled_into(self, task: Task) -> Task:
        """Return the task with only those of its plans that keep the invariants."""
        actions = tuple(map(self._guarded, task.actions))
        return replace(task, actions=actions, goal=all_of([task.goal, self.as_condition(task)]))

    def _guarded(self, action: Action) -> Action:
        tests = []
        changed = {atom.name for atom in action.changed_atoms()}
        for effect, update in action.updates():
            changed.add(update.fluent.name)
            # Each fluent's bounds are an invariant of their own, so the others need no test.
            if bounds := self.bounds.get(update.fluent.name):
                tests.append(for_all(effect.variables, bounds.condition(update.fluent)))
        for condition in self.conditions:
            if not changed.isdisjoint(_symbols(condition)):
                tests.append(condition)
        return replace(action, precondition=all_of([action.precondition, *dict.fromkeys(tests)]))


def for_all(variables: tuple[Variable, ...], condition: Condition) -> Condition:
    """Return the condition under a `forall`, unless that would say nothing more."""
    if not variables or condition == TRUE:
        return condition
    return Forall(variables, condition)


def _symbols(condition: Condition) -> set[str]:
    return {node.name for node in walk(condition) if isinstance(node, Atom | Fluent)}
