"""The portfolio behind `auto`: chooses planners from a task's features, and runs them in turn."""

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

# A task counts as tiny, and gets a short exhaustive search first, within these limits.
_TINY_OBJECTS = 15
_TINY_STATES = 2000
_TINY_SECONDS = 1.5


def preference(task: Task) -> list[str]:
    """Return the names of the planners worth trying on the task, best first."""
    if read_functions(task) & task.changed_functions:  # A condition reads a number that changes.
        return ["enhsp", "lpg", "exhaustive"]
    if task.preferences:
        # The planners will see soft goals as action costs, so judge the task in that form.
        with suppress(UnsupportedError):
            task = compile_preferences(task).task
    if whole_costs(action_costs(task)) is None:  # Only ENHSP optimises such a metric.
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
