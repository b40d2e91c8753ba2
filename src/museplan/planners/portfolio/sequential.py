"""Runs planners one after another, each with all the time that is left."""

from collections.abc import Callable, Sequence

from museplan.base.errors import UnsupportedError
from museplan.runtime.planner import Planner
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run
from museplan.runtime.settings import Mode


def in_turn(run: Run, planners: Sequence[Planner], solve: Callable[[Planner], Outcome]) -> Outcome:
    """Run the planners one after another, until one does all that was asked or time is up."""
    first, *others = planners
    outcome = take_turn(run, first, solve)
    for planner in others:
        if _is_final(run, outcome):
            break
        if run.best and run.settings.mode is Mode.OPTIMAL and not planner.proves:
            continue  # Only a proof is still wanted, and this planner would use up the time.
        if not outcome.status.has_plan:
            run.warn(f"{run.planner}: {outcome.message}; trying {planner.name}")
        outcome = take_turn(run, planner, solve)
    return outcome


def take_turn(run: Run, planner: Planner, solve: Callable[[Planner], Outcome]) -> Outcome:
    """Let one planner work, and return its outcome as the run accepts it."""
    run.begin(planner.name)
    try:
        outcome = solve(planner)
    except UnsupportedError as error:
        outcome = Outcome(Status.UNSUPPORTED, f"{planner.name} cannot take this task: {error}")
    return run.conclude(outcome)


def _is_final(run: Run, outcome: Outcome) -> bool:
    """Whether no further planner needs a turn, or can have one."""
    if outcome.status.is_proof or not run.remaining:
        return True
    return outcome.status is Status.SOLVED and run.settings.mode is not Mode.OPTIMAL
