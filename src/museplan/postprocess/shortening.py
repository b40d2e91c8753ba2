"""Removes steps that a plan does not need.

Each step in turn is left out, together with every later step that then fails. The rest replaces
the plan if it reaches the goal with a metric no worse. This repeats until nothing more goes.
"""

from collections.abc import Callable

from museplan.base.numbers import Number
from museplan.pddl import Plan, Task
from museplan.pddl.formula import Binding
from museplan.pddl.state import Changes, State, UndefinedError
from museplan.pddl.task import Action
from museplan.pddl.validator import bound_steps
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run

_LONGEST = 10.0


def reserve_for(time_limit: float) -> float:
    """The seconds that planners should leave."""
    return min(time_limit / 20, 2)


def shorten_best(run: Run, outcome: Outcome) -> None:
    """The shorter plan stays under its planner's name, with the value that the planner reached."""
    best = run.best
    if best is None or (outcome.status is Status.OPTIMAL and run.task.metric is None):
        return
    until = min(run.elapsed + _LONGEST, run.settings.time_limit)
    plan = shortened(run.task, best.plan, lambda: run.elapsed > until or run.is_cancelled)
    if len(plan) < len(best.plan):
        run.offer_shortened(plan)


def shortened(task: Task, plan: Plan, stop: Callable[[], bool] = bool) -> Plan:
    """`plan` must be valid. When `stop()` is true, the shortest so far is returned."""
    steps, kept = bound_steps(task, plan), list(range(len(plan)))
    sign = -1 if task.maximises else 1

    def outcome(state: State, done: int, rest: list[int]) -> tuple[Number | None, list[int]]:
        state, taken = state.copy(), []
        for number in rest:
            if stop():
                return None, []
            if changes := _changes(state, *steps[number]):
                state.apply(changes)
                taken.append(number)
        try:
            reached = state.holds(task.goal, {})
            return sign * state.metric_value(done + len(taken)) if reached else None, taken
        except UndefinedError:
            return None, []

    start = State.initial(task)
    loss, before = outcome(start, 0, kept)[0], len(kept) + 1
    while loss is not None and len(kept) < before:
        state, place, before = start.copy(), 0, len(kept)
        while place < len(kept) and not stop():
            without, taken = outcome(state, place, kept[place + 1 :])
            if without is not None and without <= loss:
                loss, kept[place:] = without, taken
            else:
                state.apply(state.changes(*steps[kept[place]]))
                place += 1
    return tuple(plan[number] for number in kept)


def _changes(state: State, action: Action, binding: Binding) -> Changes | None:
    try:
        return state.changes(action, binding) if state.holds(action.precondition, binding) else None
    except (UndefinedError, OverflowError):
        return None
