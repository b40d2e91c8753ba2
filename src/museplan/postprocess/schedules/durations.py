"""The times that museplan writes: how far apart, how finely rounded, and how long a step takes."""

from fractions import Fraction
from typing import NamedTuple

from museplan.base.numbers import Number, exact
from museplan.pddl.durative import DurativeAction, Moment
from museplan.pddl.state import UndefinedError, evaluate
from museplan.pddl.task import DEFAULT_TOLERANCE, Task
from museplan.pddl.temporal.events import Activity
from museplan.pddl.temporal.state import TimedState

_COARSEST_GRID = Fraction(1, 10**6)
_GRID_PER_SEPARATION = 100


def separation(task: Task) -> Number:
    """Return the least time between two events that interfere."""
    return task.tolerance or DEFAULT_TOLERANCE


def rounded(task: Task, duration: Number) -> Number:
    """Return a duration as a plan's text can give it, far within the tolerance."""
    if duration.denominator == 1:
        return duration
    grid = _COARSEST_GRID
    while grid * _GRID_PER_SEPARATION > separation(task):
        grid /= 10
    return exact(round(duration / grid) * grid)


class DurationRange(NamedTuple):
    shortest: Number
    longest: Number | None
    """None if there is no limit."""

    def nearest(self, duration: Number) -> Number:
        if self.longest is not None:
            duration = min(duration, self.longest)
        return max(duration, self.shortest)


def allowed_durations(activity: Activity, state: TimedState) -> DurationRange:
    """Return what the constraints at a step's start allow in this state.

    Raises InvalidStepError if a bound has no value.
    """
    assert isinstance(activity.action, DurativeAction)
    task = state.task
    lower: list[Number] = [0]
    upper: list[Number] = []
    for operator, expression, moment in activity.action.duration:
        if moment is Moment.END:
            continue
        try:
            bound = rounded(task, evaluate(expression, activity.binding, state.values))
        except UndefinedError as fault:
            raise activity.failure(0, str(fault)) from None
        margin = separation(task) if operator in ("<", ">") else 0
        if operator in ("=", ">=", ">"):
            lower.append(bound + margin)
        if operator in ("=", "<=", "<"):
            upper.append(bound - margin)
    return DurationRange(max(lower), min(upper, default=None))


def may_stretch(action: DurativeAction) -> bool:
    """Whether a step does the same, whichever duration its start allows."""
    has_limit_at_end = any(constraint.moment is Moment.END for constraint in action.duration)
    has_lasting_effects = bool(action.continuous_effects or action.delayed_effects)
    return not (action.reads_duration or has_lasting_effects or has_limit_at_end)
