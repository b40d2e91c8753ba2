"""Removes the steps that a temporal plan does not need, by greedy action elimination.

Each step in turn is left out, together with every later step that then cannot start. What is left
replaces the plan if it is valid and no worse. After each pass the plan is tightened, and passes
repeat until one removes nothing.
"""

from collections.abc import Iterator
from itertools import takewhile
from typing import cast

from museplan.pddl import Plan, Task, TimedPlan, validate
from museplan.pddl.metric import is_static
from museplan.pddl.plan import with_times
from museplan.pddl.replay import InvalidPlanError
from museplan.pddl.temporal.events import happenings_of
from museplan.postprocess.schedules.dependents import Dependents
from museplan.postprocess.schedules.execution import Execution
from museplan.postprocess.schedules.tightening import Scheduled, Stop, is_no_worse, tightened


def improved(task: Task, plan: Plan, stop: Stop, hard_stop: Stop) -> TimedPlan:
    """Return a valid plan tightened and without needless steps, or as it is if that is better.

    Once `stop()` is true, no more steps are tried. The last tightening goes on until `hard_stop()`.
    """
    value = validate(task, plan).value
    assert value is not None
    best = _tightened_if_no_worse(task, Scheduled(cast(TimedPlan, with_times(plan)), value), stop)
    while not stop():
        shorter = _eliminate_once(task, best, stop)
        if len(shorter.plan) == len(best.plan):
            break
        best = _tightened_if_no_worse(task, shorter, hard_stop)
    return best.plan


def _tightened_if_no_worse(task: Task, given: Scheduled, stop: Stop) -> Scheduled:
    tight = tightened(task, given.plan, stop)
    return tight if tight and is_no_worse(task, tight, given) else given


def _eliminate_once(task: Task, given: Scheduled, stop: Stop) -> Scheduled:
    try:
        dependents = Dependents(Execution(task, happenings_of(task, given.plan)))
    except InvalidPlanError:
        return given  # It is valid only with its own rounding of durations.

    def numbers() -> Iterator[int]:
        return takewhile(lambda _: not stop(), range(1, len(given.plan) + 1))

    # Where facts alone decide, all the removals are right, and one validation shows it.
    all_at_once: set[int] = set()
    for number in numbers():
        all_at_once = dependents.closure(all_at_once | {number}) or all_at_once
    if not all_at_once:
        return given
    if shorter := _without(task, given, all_at_once, given, stop):
        return shorter

    best = given
    dropped: set[int] = set()
    for number in numbers():
        closure = dependents.closure(dropped | {number}) or dropped
        if closure != dropped and (shorter := _without(task, given, closure, best, stop)):
            best = shorter
            dropped = closure
    return best


def _without(
    task: Task, given: Scheduled, numbers: set[int], best: Scheduled, stop: Stop
) -> Scheduled | None:
    """Return the given plan without these steps, if that is valid and no worse than the best."""
    rest = tuple(step for number, step in enumerate(given.plan, 1) if number not in numbers)
    candidate = _as_valid_plan(task, rest, stop)
    return candidate if candidate and is_no_worse(task, candidate, best) else None


def _as_valid_plan(task: Task, steps: TimedPlan, stop: Stop) -> Scheduled | None:
    value = validate(task, steps).value
    if value is not None:
        return Scheduled(steps, value)
    # With fewer steps before it, a step may have to take longer or shorter than it did.
    bounds = (each.bound for action in task.durative_actions for each in action.duration)
    if all(is_static(task, bound) for bound in bounds):
        return None
    return tightened(task, steps, stop)
