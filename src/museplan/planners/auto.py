"""Chooses planners from the task's features, and moves on when one fails."""

from collections.abc import Callable, Iterable
from contextlib import suppress

from museplan.pddl import Task, UnsupportedError
from museplan.pddl.metric import action_costs, read_functions
from museplan.pddl.normaliser.costs import whole_costs
from museplan.pddl.normaliser.preferences import compile_preferences
from museplan.planners.exhaustive import Exhaustive
from museplan.planners.result import Ending, Status
from museplan.planners.run import Run
from museplan.planners.settings import Mode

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


def settle_if_tiny(run: Run) -> Ending | None:
    """A short exact search ends before an external planner would have started."""
    if len(run.task.objects) > _TINY_OBJECTS:
        return None
    run.planner = Exhaustive.name
    ending = Exhaustive().solve(run, min(_TINY_SECONDS, run.remaining / 4), _TINY_STATES)
    return ending if ending.status.is_proof or ending.status is Status.SOLVED else None


def in_turn(run: Run, names: Iterable[str], solve: Callable[[str], Ending]) -> Ending:
    """Run planners until one does all that was asked, or the time is up."""
    endings: list[Ending] = []
    for name in names:
        if endings and not endings[-1].status.has_plan:
            run.warn(f"{run.planner}: {endings[-1].message}; trying {name}")
        if run.best and name == "lpg" and run.settings.mode is Mode.OPTIMAL:
            continue  # It would use up the time, and can prove nothing.
        run.planner = name
        try:
            ending = solve(name)
        except UnsupportedError as error:
            ending = Ending(Status.UNSUPPORTED, f"{name} cannot take this task: {error}")
        enough = ending.status is Status.SOLVED and run.settings.mode is not Mode.OPTIMAL
        if ending.status.is_proof or enough or not run.remaining:
            return ending
        endings.append(ending)
    return endings[-1]
