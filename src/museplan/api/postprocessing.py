"""Working on a plan that is already there."""

from museplan.api.planners import AUTO
from museplan.base.errors import InputError
from museplan.pddl import Plan, PlanLike, Task, as_plan
from museplan.postprocess.relaxation import Aim, Relaxation, relax_plan
from museplan.postprocess.shortening import shorten_until
from museplan.runtime.run import Run
from museplan.runtime.settings import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT, Settings


def shorten(task: Task, plan: PlanLike, *, time_limit: float = DEFAULT_TIME_LIMIT) -> Plan:
    """Return a valid plan without the steps that it does not need.

    The plan may be given as Steps, as the text of a plan file, or as the strings of a JSON result.
    The result keeps their order, has been validated, and has a metric no worse. After `time_limit`
    seconds, the shortest so far is returned.

    Raises InputError, with the validator's reason, if the given plan is not valid.
    """
    with Run(task, Settings(time_limit=time_limit)) as run:
        verdict = run.offer(as_plan(plan))
        if not verdict.valid:
            raise InputError(f"the plan is not valid: {verdict.reason}")
        shorten_until(run, time_limit)
        assert run.best is not None
        return run.best.plan


def relax(
    task: Task,
    plan: PlanLike,
    *,
    mode: str = "deorder",
    planner: str = AUTO,
    time_limit: float = DEFAULT_TIME_LIMIT,
    memory_limit: int = DEFAULT_MEMORY_LIMIT,
    seed: int = 0,
) -> Relaxation:
    """Turn a plan into a partial order. A limit or Ctrl-C returns the smallest so far."""
    if mode not in list(Aim):
        raise InputError(f"unknown mode '{mode}'; the modes are {', '.join(Aim)}")
    with Run(task, Settings(time_limit=time_limit, memory_limit=memory_limit, seed=seed)) as run:
        return relax_plan(run, as_plan(plan), Aim(mode), planner)
