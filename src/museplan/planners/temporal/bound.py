"""The member of the portfolio that proves a bound, or that a temporal task has no plan."""

from collections.abc import Callable
from contextlib import suppress

from museplan.base.errors import UnsupportedError
from museplan.base.numbers import Number, exact
from museplan.ground.diagnosis.reach import Reach
from museplan.ground.reachability import OUT_OF_REACH
from museplan.pddl import Task
from museplan.pddl.formula import TOTAL_TIME
from museplan.pddl.metric import counts_steps, linear_loss
from museplan.planners.temporal.relaxation import least_makespan
from museplan.runtime.planner import Planner
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run
from museplan.runtime.worker import run_solver

NO_PLAN_FOUND = "no planner found a plan, which is no proof"

_NO_PLAN_OF_ITS_OWN = Outcome(Status.UNSUPPORTED, NO_PLAN_FOUND)


class MakespanBound(Planner):
    name = "makespan-bound"
    reads_time = True

    def solve(self, run: Run) -> Outcome:
        outcome = run_solver(run, f"{__name__}:prove_bound", (run.task,), run.prove)
        if outcome.status is not Status.UNSUPPORTED or run.best:
            return outcome

        # The bound ignores numbers and negations. This test sees them, and ends at the first plan.
        job = f"{__name__}:prove_out_of_reach"
        outcome = run_solver(run, job, (run.task,), run.prove, until=lambda: run.best is not None)
        return _NO_PLAN_OF_ITS_OWN if run.best else outcome


def prove_bound(send: Callable[[Number], object], task: Task) -> Outcome:
    """Send a bound on the metric, if that measures the makespan alone."""
    try:
        makespan = least_makespan(task)
    except UnsupportedError:
        return _NO_PLAN_OF_ITS_OWN
    if makespan is None:
        cause = OUT_OF_REACH
        if task.timed_initials:
            cause += " and every step starts as early as it can"
        return Outcome(Status.UNSOLVABLE, cause)

    loss = linear_loss(task) or {}
    weight = loss.pop(TOTAL_TIME, 0)
    constant = loss.pop(None, 0)
    if counts_steps(task) and weight > 0 and not loss:
        least_loss = exact(weight * makespan + constant)
        send(-least_loss if task.maximises else least_loss)
    return _NO_PLAN_OF_ITS_OWN


def prove_out_of_reach(send: Callable[[Number], object], task: Task) -> Outcome:
    """Prove that there is no plan, if relaxed reachability without time shows it."""
    with suppress(UnsupportedError):
        if not Reach(task).goal_is_reachable:
            return Outcome(Status.UNSOLVABLE, OUT_OF_REACH)
    return _NO_PLAN_OF_ITS_OWN
