"""Chooses planners from the task's features, and moves on when one fails."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from museplan.base.errors import UnsupportedError
from museplan.pddl import Task
from museplan.pddl.metric import action_costs, read_functions
from museplan.pddl.normaliser.costs import whole_costs
from museplan.pddl.normaliser.preferences import compile_preferences
from museplan.planners.exhaustive import Exhaustive
from museplan.runtime.planner import Planner
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run
from museplan.runtime.settings import Mode

_TINY_OBJECTS, _TINY_STATES, _TINY_SECONDS = 15, 2000, 1.5


def preference(task: Task) -> list[str]:
    """The planners worth trying, best first."""
    if read_functions(task) & task.changed_functions:
        return ["enhsp", "lpg", "exhaustive"]
    with suppress(UnsupportedError):
        task = compile_preferences(task).task if task.preferences else task
    if whole_costs(action_costs(task)) is None:
        return ["enhsp", "fast-downward", "exhaustive"]
    return ["fast-downward", "symk", "enhsp", "exhaustive"]


def settle_if_tiny(run: Run) -> Outcome | None:
    """Try a short exact search, which ends before an external planner would have started."""
    if len(run.task.objects) > _TINY_OBJECTS:
        return None
    run.begin(Exhaustive.name)
    seconds = min(_TINY_SECONDS, run.remaining / 4)
    outcome = run.conclude(Exhaustive().solve(run, seconds, _TINY_STATES))
    if outcome.status.is_proof or outcome.status is Status.SOLVED:
        return outcome
    return None


def in_turn(run: Run, planners: Sequence[Planner], solve: Callable[[Planner], Outcome]) -> Outcome:
    """Run the planners one after another, until one does all that was asked or time is up."""
    first, *others = planners
    outcome = _turn(run, first, solve)
    for planner in others:
        if _is_final(run, outcome):
            break
        if run.best and run.settings.mode is Mode.OPTIMAL and not planner.proves:
            continue  # Only a proof is still wanted, and this planner would use up the time.
        if not outcome.status.has_plan:
            run.warn(f"{run.planner}: {outcome.message}; trying {planner.name}")
        outcome = _turn(run, planner, solve)
    return outcome


def _turn(run: Run, planner: Planner, solve: Callable[[Planner], Outcome]) -> Outcome:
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
