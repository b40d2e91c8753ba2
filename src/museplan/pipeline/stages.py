"""The stages of a solve: choose planners, run them, and shorten the plan or explain its lack."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from museplan.base.errors import InputError
from museplan.pipeline.catalogue import AUTO, Catalogue
from museplan.pipeline.diagnosing import diagnosed
from museplan.pipeline.recognised import Recognised
from museplan.planners import portfolio
from museplan.planners.temporal import NO_PLAN_FOUND, MakespanBound, solve_temporal
from museplan.postprocess.shortening import reserve_for, shorten_best
from museplan.runtime.encoded import solve_any
from museplan.runtime.planner import Planner
from museplan.runtime.process import limit_message
from museplan.runtime.result import Outcome, Result, Status
from museplan.runtime.run import Run

_GIVING_UP = (Status.UNSUPPORTED, Status.INVALID_PLAN, Status.ERROR)
"""LPG, for one, may crash on a temporal task that has no plan."""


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
    if _is_worth_diagnosing(run, name, recognised, outcome):
        # A family has already given the cause in its own terms.
        outcome = diagnosed(run, outcome, keep_message=recognised is not None)
    return run.result(outcome)


def _plan(run: Run, name: str, recognised: Recognised | None, catalogue: Catalogue) -> Outcome:
    if name == AUTO:
        if run.settings.options:
            raise InputError("auto takes no options; name the planner that they are for")
        named = None
    else:
        named = catalogue.find(name, recognised)
        named.check_options(run.settings.options)
        if named.needs_task_as_written:
            recognised = None

    if recognised and (reason := recognised.infeasibility()):
        return Outcome(Status.UNSOLVABLE, reason)

    if named:
        return portfolio.in_turn(run, [named], partial(_solve_with, recognised, run))
    return _auto(run, recognised, catalogue)


def _auto(run: Run, recognised: Recognised | None, catalogue: Catalogue) -> Outcome:
    """Run a family's preferred solvers in turn, or for any other task the portfolio."""
    solve_with = partial(_solve_with, recognised)
    known = catalogue.by_name(recognised)
    if recognised:
        solvers = [known[name] for name in recognised.preferred if _is_ready(name, known)]
        return portfolio.in_turn(run, solvers, partial(solve_with, run))
    known[MakespanBound.name] = MakespanBound()  # It finds no plans, so no user can name it.
    schedule = portfolio.members_for(run.task, run.settings.mode)
    members = [(each, known[each.planner]) for each in schedule if _is_ready(each.planner, known)]
    outcome = portfolio.in_parallel(run, members, solve_with)
    if run.task.is_temporal and not run.best and outcome.status in _GIVING_UP:
        # What one member says as it gives up would only distract. A failure has had its warning.
        return replace(outcome, status=Status.UNSUPPORTED, message=NO_PLAN_FOUND)
    return outcome


def _is_ready(name: str, known: Mapping[str, Planner]) -> bool:
    return name in known and not known[name].missing()


def _solve_with(recognised: Recognised | None, run: Run, planner: Planner) -> Outcome:
    if _is_worth_shortening(run, planner.name, recognised):
        run.reserve(reserve_for(run.settings.time_budget))
    else:
        run.reserve(0)
    if recognised:
        return recognised.solve(planner, run)
    if run.task.is_temporal:
        return solve_temporal(planner, run)
    return solve_any(planner, run)


def _is_worth_shortening(run: Run, planner: str, recognised: Recognised | None) -> bool:
    if recognised and any(solver.name == planner for solver in recognised.solvers):
        return False  # A family's own solvers make no idle steps.
    return run.settings.shorten


def _is_worth_diagnosing(
    run: Run, name: str, recognised: Recognised | None, outcome: Outcome
) -> bool:
    if run.best or not run.settings.explain:
        return False
    if recognised and run.task.problem_file is None:
        return False  # The user has asked for a tour or a trip, and has never seen the PDDL.
    if outcome.status is Status.UNSOLVABLE:
        return True
    # Few temporal tasks without a plan get a proof, but a repair helps without one.
    return name == AUTO and run.task.is_temporal and outcome.status is Status.UNSUPPORTED
