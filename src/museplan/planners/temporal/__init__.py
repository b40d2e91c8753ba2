"""How planners take part in a temporal task.

`tightened` serves those that read durative actions, and `compressed` all others. No planner's
claim of proof is passed on: only `bound` proves anything about a temporal task.
"""

from museplan.planners.temporal.bound import NO_PLAN_FOUND, MakespanBound
from museplan.planners.temporal.compressed import solve_compressed
from museplan.planners.temporal.tightened import TightenedRun
from museplan.runtime.planner import Planner
from museplan.runtime.result import Outcome
from museplan.runtime.run import Run

__all__ = ["NO_PLAN_FOUND", "MakespanBound", "solve_temporal"]


def solve_temporal(planner: Planner, run: Run) -> Outcome:
    """Let any planner work on a temporal task."""
    if not planner.reads_time:
        return solve_compressed(planner, run)
    return planner.solve(TightenedRun(run) if run.settings.shorten else run)
