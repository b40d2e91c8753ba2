"""Checks a plan against a task, in exact arithmetic."""

from dataclasses import dataclass

from museplan.base.numbers import Number
from museplan.pddl.formula import Binding
from museplan.pddl.plan import Plan, PlanLike, as_plan
from museplan.pddl.replay import InvalidPlanError, Replay, bind_step
from museplan.pddl.task import Action, Task


@dataclass(frozen=True)
class Verdict:
    """The value of a valid plan, or the reason why a plan is not valid."""

    value: Number | None
    """The metric, or without one the number of steps. None if the plan is not valid."""
    reason: str = ""
    step: int | None = None
    """The number of the step that cannot be applied, from 1. None if all can."""

    @property
    def valid(self) -> bool:
        return self.value is not None


def validate(task: Task, plan: PlanLike) -> Verdict:
    """Check a plan, in any form that `as_plan` takes, and return the verdict.

    A plan that is wrong for the task gives a verdict with the reason. Raises InputError if `plan`
    is no plan at all, and UnsupportedError if a number grows too large to compute with.
    """
    steps = as_plan(plan)
    replay = Replay(task)
    for number, step in enumerate(steps, 1):
        try:
            replay.apply(step)
        except InvalidPlanError as fault:
            return Verdict(None, fault.cause, number)
    try:
        return Verdict(replay.finish())
    except InvalidPlanError as fault:
        return Verdict(None, fault.cause)


def bound_steps(task: Task, plan: Plan) -> list[tuple[Action, Binding]]:
    """Return, for each step of a valid plan, its action and the objects for its parameters."""
    return [bind_step(task, step) for step in plan]
