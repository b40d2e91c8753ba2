"""The temporal parts of a task: durative actions, and timed initial literals and fluents."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from museplan.base.numbers import Number
from museplan.pddl.action import Action
from museplan.pddl.formula import (
    DURATION,
    TRUE,
    Change,
    Comparison,
    Condition,
    Effect,
    Expression,
    Formula,
    Update,
    Variable,
    all_of,
    fluents_in,
    rewrite,
)


class Moment(StrEnum):
    """When, within a step, a condition must hold or an effect happens."""

    START = "at start"
    OVER_ALL = "over all"
    """All the time between the start and the end, but at neither of them."""
    END = "at end"


class TimedCondition(NamedTuple):
    """A condition for each Moment, in their order."""

    at_start: Condition = TRUE
    over_all: Condition = TRUE
    at_end: Condition = TRUE

    def map(self, change: Callable[[Condition], Condition]) -> TimedCondition:
        return TimedCondition(*map(change, self))

    def joined(self, other: TimedCondition) -> TimedCondition:
        """Return the conjunction of the two, moment by moment."""
        return TimedCondition(*map(all_of, zip(self, other, strict=True)))


@dataclass(frozen=True)
class TimedEffect:
    """One change, made for every value of the variables for which the condition holds.

    An effect OVER_ALL is *continuous*: an increase or decrease whose amount is a rate, per unit
    of time. The condition never speaks of a moment after the effect has begun.
    """

    moment: Moment
    change: Change
    condition: TimedCondition = TimedCondition()  # noqa: RUF009 (it is immutable)
    variables: tuple[Variable, ...] = ()

    @property
    def update(self) -> Update:
        """The change of a continuous effect."""
        assert isinstance(self.change, Update)
        return self.change

    @property
    def is_delayed(self) -> bool:
        """Whether it happens at the end, but depends on what held before."""
        is_conditional = self.condition.at_start != TRUE or self.condition.over_all != TRUE
        return self.moment is Moment.END and is_conditional


class DurationConstraint(NamedTuple):
    """Compares `?duration` with a bound, which is read at the step's start or at its end."""

    operator: str
    bound: Expression
    moment: Moment = Moment.START

    @property
    def comparison(self) -> Comparison:
        return Comparison(self.operator, DURATION, self.bound)


@dataclass(frozen=True)
class DurativeAction:
    """An action schema whose steps take time. Its start and its end are *snap actions*."""

    name: str
    parameters: tuple[Variable, ...]
    duration: tuple[DurationConstraint, ...]
    condition: TimedCondition
    effects: tuple[TimedEffect, ...]

    @cached_property
    def start(self) -> Action:
        """What a step requires and does at its start."""
        effects = []
        for effect in self.effects:
            if effect.moment is Moment.START:
                effects.append(Effect(effect.change, effect.condition.at_start, effect.variables))
        return Action(self.name, self.parameters, self.condition.at_start, tuple(effects))

    @cached_property
    def end(self) -> Action:
        """What a step requires and does at its end, apart from the `delayed_effects`."""
        effects = []
        for effect in self.effects:
            if effect.moment is Moment.END and not effect.is_delayed:
                effects.append(Effect(effect.change, effect.condition.at_end, effect.variables))
        return Action(self.name, self.parameters, self.condition.at_end, tuple(effects))

    @cached_property
    def delayed_effects(self) -> tuple[TimedEffect, ...]:
        return tuple(effect for effect in self.effects if effect.is_delayed)

    @cached_property
    def continuous_effects(self) -> tuple[TimedEffect, ...]:
        return tuple(effect for effect in self.effects if effect.moment is Moment.OVER_ALL)

    @property
    def has_fixed_duration(self) -> bool:
        """Whether the state at a step's start leaves no choice of its duration."""
        return any(each.operator == "=" and each.moment is Moment.START for each in self.duration)

    @cached_property
    def reads_duration(self) -> bool:
        """Whether a condition or an effect names `?duration`."""
        return any(DURATION in fluents_in(formula) for formula in self.formulas())

    def conditions(self) -> Iterator[Condition]:
        """Yield its own three conditions, and those of its effects."""
        yield from self.condition
        for effect in self.effects:
            yield from effect.condition

    def formulas(self) -> Iterator[Formula]:
        """Yield every condition, change and bound on the duration."""
        yield from self.conditions()
        for effect in self.effects:
            yield effect.change
        for constraint in self.duration:
            yield constraint.bound

    def map_conditions(self, change: Callable[[Condition], Condition]) -> DurativeAction:
        """Return the action with `change` applied to each of its `conditions`."""
        condition = self.condition.map(change)
        effects = [replace(each, condition=each.condition.map(change)) for each in self.effects]
        return replace(self, condition=condition, effects=tuple(effects))

    def rewrite_rest(self, change: Callable[[Formula], Formula]) -> DurativeAction:
        """Return the action with `change` applied to every node of its changes and bounds."""
        effects = [replace(each, change=rewrite(each.change, change)) for each in self.effects]
        duration = [each._replace(bound=rewrite(each.bound, change)) for each in self.duration]
        return replace(self, duration=tuple(duration), effects=tuple(effects))


class TimedInitial(NamedTuple):
    """A timed initial literal or fluent: a change that happens at its time, whatever the plan."""

    time: Number
    change: Change

    def rewritten(self, change: Callable[[Formula], Formula]) -> TimedInitial:
        return TimedInitial(self.time, rewrite(self.change, change))
