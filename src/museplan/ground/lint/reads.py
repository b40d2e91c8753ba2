"""Lists the places where a task reads a function, each with the condition under which it matters.

That condition is the read's *context*. In `(and (road ?a ?b) (> (fuel) (distance ?a ?b)))` and in
`(imply (road ?a ?b) (> (fuel) (distance ?a ?b)))`, the distance matters only where there is a road.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Self

from museplan.ground.lint.logic import flat_actions, normal_form
from museplan.pddl.formula import (
    TRUE,
    And,
    Condition,
    Effect,
    Exists,
    Fluent,
    Forall,
    Formula,
    Or,
    Update,
    Variable,
    conjuncts,
    fluents_in,
)
from museplan.pddl.task import Action, Task


class Role(Enum):
    """What a read is part of, which decides what a missing value does."""

    STEP = auto()
    """What every step needs: a required comparison, an unconditional effect or the duration."""
    ALTERNATIVE = auto()
    """One of several ways to satisfy a precondition."""
    EFFECT_CONDITION = auto()
    CONDITIONAL_EFFECT = auto()
    GOAL = auto()
    PREFERENCE = auto()
    RULE = auto()


@dataclass(frozen=True)
class Reader:
    """A part of a task that may read functions."""

    role: Role
    name: str = ""
    """That of the action, the preference or the derived predicate."""
    parameters: tuple[Variable, ...] = ()
    effects: tuple[Effect, ...] = ()
    """All those of the action."""
    quantified: tuple[Variable, ...] = ()
    context: tuple[Condition, ...] = ()
    """The parts of a conjunction, in normal form."""

    @property
    def variables(self) -> tuple[Variable, ...]:
        return (*self.parameters, *self.quantified)

    def given(self, condition: Condition) -> Self:
        return replace(self, context=(*self.context, *conjuncts(condition)))


Read = tuple[Fluent, Reader]


def reads(task: Task, is_wanted: Callable[[Fluent], bool]) -> Iterator[Read]:
    """Yield each read of a wanted fluent. To change a fluent, other than by `assign`, reads it."""
    finder = _Finder(is_wanted)
    for action in flat_actions(task):
        yield from finder.in_action(action)
    for rule in task.rules:
        reader = Reader(Role.RULE, rule.name, rule.parameters)
        yield from finder.in_condition(normal_form(rule.body), reader)
    for goal in conjuncts(normal_form(task.goal)):  # Each matters, whatever becomes of the rest.
        yield from finder.in_condition(goal, Reader(Role.GOAL))
    for preference in task.preferences:
        reader = Reader(Role.PREFERENCE, preference.name, quantified=preference.variables)
        yield from finder.in_condition(normal_form(preference.condition), reader)


class _Finder:
    def __init__(self, is_wanted: Callable[[Fluent], bool]) -> None:
        self._is_wanted = is_wanted

    def in_action(self, action: Action) -> Iterator[Read]:
        reader = Reader(Role.STEP, action.name, action.parameters, action.effects)
        precondition = normal_form(action.precondition)
        yield from self.in_condition(precondition, reader)
        for effect in action.effects:
            inner = replace(reader.given(precondition), quantified=effect.variables)
            yield from self._in_effect(effect, inner)

    def in_condition(self, condition: Condition, reader: Reader) -> Iterator[Read]:
        """Yield the reads of a condition in normal form."""
        if isinstance(condition, Or | Exists) and reader.role is Role.STEP:
            reader = replace(reader, role=Role.ALTERNATIVE)
        match condition:
            case And(parts) | Or(parts):
                for index, part in enumerate(parts):
                    if not self._wanted_in(part):
                        continue
                    # A part matters where the others leave the whole undecided.
                    others = type(condition)((*parts[:index], *parts[index + 1 :]))
                    undecided = others if isinstance(others, And) else normal_form(others, False)
                    yield from self.in_condition(part, reader.given(undecided))
            case Exists(variables, part) | Forall(variables, part):
                inner = replace(reader, quantified=(*reader.quantified, *variables))
                yield from self.in_condition(part, inner)
            case _:
                for fluent in self._wanted_in(condition):
                    yield fluent, reader

    def _in_effect(self, effect: Effect, reader: Reader) -> Iterator[Read]:
        condition = normal_form(effect.condition)
        yield from self.in_condition(condition, replace(reader, role=Role.EFFECT_CONDITION))

        change = effect.change
        if not isinstance(change, Update):
            return
        if condition != TRUE:
            reader = replace(reader.given(condition), role=Role.CONDITIONAL_EFFECT)
        for fluent in self._wanted_in(change.amount if change.operator == "assign" else change):
            yield fluent, reader

    def _wanted_in(self, formula: Formula) -> list[Fluent]:
        return list(filter(self._is_wanted, fluents_in(formula)))
