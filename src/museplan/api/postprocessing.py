"""Working on a plan that is already there."""

from museplan.api.planners import AUTO
from museplan.base.errors import InputError
from museplan.pddl import Plan, Task
from museplan.postprocess.relaxation import Aim, Relaxation, relax_plan
from museplan.runtime.run import Run
from museplan.runtime.settings import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT, Settings


def relax(
    task: Task,
    plan: Plan,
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
        return relax_plan(run, plan, Aim(mode), planner)
