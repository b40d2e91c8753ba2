"""The stages of a solve: choose planners, run them, shorten the best plan and check it."""

from functools import partial

from museplan.base.errors import InputError
from museplan.pipeline.catalogue import AUTO, Catalogue
from museplan.pipeline.recognised import Recognised
from museplan.planners import portfolio
from museplan.postprocess.shortening import reserve_for, shorten_best
from museplan.runtime.encoded import solve_any
from museplan.runtime.planner import Planner
from museplan.runtime.process import limit_message
from museplan.runtime.result import Outcome, Result, Status
from museplan.runtime.run import Run


def solve(run: Run, name: str, recognised: Recognised | None, catalogue: Catalogue) -> Result:
    """Let the named planner, or those that `auto` chooses, work on the run's task.

    `recognised` is the task as a member of a family, if it is one. A limit or Ctrl-C gives the
    best plan so far. An unknown planner or bad options raise InputError.
    """
    run.begin(name)
    try:
        outcome = _plan(run, name, recognised, catalogue)
        if run.best and _is_worth_shortening(run, run.best.planner, recognised):
            shorten_best(run, outcome)
    except KeyboardInterrupt:
        # The command's timer interrupts in the same way as Ctrl-C, but only past the limit.
        if run.elapsed < run.settings.time_limit:
            run.cancel()
        outcome = Outcome(Status.TIMEOUT, limit_message(run, Status.TIMEOUT))
    except MemoryError:
        outcome = Outcome(Status.OUT_OF_MEMORY, "ran out of memory")

    if recognised and run.best:
        fault = recognised.independent_check(run.best.plan, run.best.value)
        if fault:
            run.discard_plans()
            message = f"the independent check rejects the plan: {fault}"
            outcome = Outcome(Status.INVALID_PLAN, message)
    return run.result(outcome)


def _plan(run: Run, name: str, recognised: Recognised | None, catalogue: Catalogue) -> Outcome:
    if name == AUTO:
        if run.settings.options:
            raise InputError("auto takes no options; name the planner that they are for")
        named = None
    else:
        named = catalogue.find(name, recognised)
        named.check_options(run.settings.options)

    if recognised and (reason := recognised.infeasibility()):
        return Outcome(Status.UNSOLVABLE, reason)

    solve_with = partial(_solve_with, run, recognised)
    if named:
        return portfolio.in_turn(run, [named], solve_with)
    if not recognised and (outcome := portfolio.settle_if_tiny(run)):
        return outcome
    return portfolio.in_turn(run, _candidates(run, recognised, catalogue), solve_with)


def _candidates(run: Run, recognised: Recognised | None, catalogue: Catalogue) -> list[Planner]:
    """The installed planners that `auto` tries, in order."""
    names = recognised.preferred if recognised else portfolio.preference(run.task)
    known = catalogue.by_name(recognised)
    return [known[name] for name in names if not known[name].missing()]


def _solve_with(run: Run, recognised: Recognised | None, planner: Planner) -> Outcome:
    if _is_worth_shortening(run, planner.name, recognised):
        run.reserve(reserve_for(run.settings.time_limit))
    else:
        run.reserve(0)
    if recognised:
        return recognised.solve(planner, run)
    return solve_any(planner, run)


def _is_worth_shortening(run: Run, planner: str, recognised: Recognised | None) -> bool:
    if recognised and any(solver.name == planner for solver in recognised.solvers):
        return False  # A family's own solvers make no idle steps.
    return run.settings.shorten
