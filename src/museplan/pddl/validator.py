"""Checks a plan against a task, in exact arithmetic."""

from dataclasses import dataclass, replace

from museplan.base.errors import InputError
from museplan.base.numbers import Number, non_negative
from museplan.pddl.formula import Binding
from museplan.pddl.plan import Plan, PlanLike, as_plan
from museplan.pddl.replay import InvalidPlanError, Replay, bind_step
from museplan.pddl.simultaneity import apply_plan
from museplan.pddl.task import Action, Task
from museplan.pddl.temporal.events import InvalidStepError, happenings_of, makespan_of
from museplan.pddl.temporal.replay import TimedReplay


@dataclass(frozen=True)
class Verdict:
    """The value of a valid plan, or the reason why a plan is not valid."""

    value: Number | None
    """The metric, or else the number of steps or the makespan. None if the plan is not valid."""
    reason: str = ""
    step: int | None = None
    """The number of the step that cannot be applied, from 1. None if all can."""
    time: Number | None = None
    """In a temporal plan, when that step fails."""

    @property
    def valid(self) -> bool:
        return self.value is not None


def validate(task: Task, plan: PlanLike, *, tolerance: Number | float | None = None) -> Verdict:
    """Check a plan, in any form that `as_plan` takes, and return the verdict.

    `tolerance` says how far the times of a temporal plan may be rounded; by default, 0.0001.

    A plan that is wrong for the task gives a verdict with the reason. Raises InputError if `plan`
    is no plan at all, and UnsupportedError if a number grows too large to compute with.
    """
    steps = as_plan(plan)
    task = with_tolerance(task, tolerance)
    if task.is_temporal:
        return _validate_temporal(task, steps)

    replay = Replay(task)
    try:
        for _ in apply_plan(replay, steps):
            pass
    except InvalidPlanError as fault:
        return Verdict(None, fault.cause, replay.steps_applied + 1)
    try:
        return Verdict(replay.finish())
    except InvalidPlanError as fault:
        return Verdict(None, fault.cause)


def with_tolerance(task: Task, tolerance: Number | float | None) -> Task:
    """Return the task with this tolerance, if one is given. Raises InputError for a bad one."""
    if tolerance is None:
        return task
    value = non_negative(tolerance)
    if value is None:
        raise InputError(f"the tolerance must be a number of at least 0, not {tolerance!r}")
    return replace(task, tolerance=value)


def _validate_temporal(task: Task, plan: Plan) -> Verdict:
    replay = TimedReplay(task)
    try:
        happenings = happenings_of(task, plan)
        for happening in happenings:
            replay.apply(happening)
        return Verdict(replay.finish(makespan_of(happenings)))
    except InvalidStepError as fault:
        return Verdict(None, fault.cause, fault.step, fault.time)
    except InvalidPlanError as fault:
        return Verdict(None, fault.cause)


def bound_steps(task: Task, plan: Plan) -> list[tuple[Action, Binding]]:
    """Return, for each step of a valid sequential plan, its action and its binding."""
    return [bind_step(task, step) for step in plan]
