"""Continuous change: the rate at which each fluent moves between two happenings."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from museplan.base.numbers import Number, exact
from museplan.pddl.durative import DurativeAction
from museplan.pddl.formula import Binding, Update
from museplan.pddl.state import UndefinedError, evaluate
from museplan.pddl.temporal.events import Activity
from museplan.pddl.temporal.footprints import Key, key_and_use
from museplan.pddl.temporal.state import TimedState


class Flow(NamedTuple):
    """One continuous effect of a step that is under way."""

    key: Key
    update: Update
    binding: Binding


def flows_of(activity: Activity, state: TimedState) -> list[Flow]:
    """Return the continuous effects whose conditions hold in the state before the step starts."""
    assert isinstance(activity.action, DurativeAction)
    flows = []
    for effect in activity.action.continuous_effects:
        for inner in state.bindings(effect.variables, effect.condition.at_start, activity.binding):
            key, _ = key_and_use(effect.update, inner)
            flows.append(Flow(key, effect.update, inner))
    return flows


def rates(
    flows: Mapping[Activity, Iterable[Flow]], state: TimedState, time: Number
) -> dict[Key, Number]:
    """Return the sum of the rates on each fluent. They hold until the next happening.

    Raises InvalidStepError if a rate or its fluent has no value.
    """
    totals: dict[Key, Number] = {}
    for activity, own in flows.items():
        state.set_duration(activity.duration)
        for key, update, binding in own:
            try:
                evaluate(update.fluent, binding, state.values)
                rate = evaluate(update.amount, binding, state.values)
            except UndefinedError as fault:
                raise activity.failure(time, str(fault)) from None
            signed = rate if update.operator == "increase" else -rate
            totals[key] = totals.get(key, 0) + signed
    return totals


def move(state: TimedState, rates: Mapping[Key, Number], elapsed: Number) -> None:
    """Let time pass in the state, or with a negative `elapsed` take that back."""
    for key, rate in rates.items():
        table = state.values[key.name]
        table[key.args] = exact(table[key.args] + rate * elapsed)
