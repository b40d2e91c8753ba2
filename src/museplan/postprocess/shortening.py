"""Removes the steps that a plan does not need, by greedy action elimination.

Each step in turn is left out, together with every later step that then fails. So a detour goes as
a whole: without the way there, the way back fails too. What is left replaces the plan if it reaches
the goal with a metric no worse. Passes over the plan repeat until one removes nothing.

Every candidate is replayed with the validator's semantics, so the result is valid for any task.
It need not be the shortest valid subsequence.
"""

import math
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

from museplan.base.numbers import Number
from museplan.pddl import Plan, Step, Task
from museplan.pddl.formula import Binding
from museplan.pddl.state import State, UndefinedError
from museplan.pddl.task import Action
from museplan.pddl.validator import bound_steps
from museplan.postprocess.schedules.elimination import improved
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run
from museplan.runtime.settings import Mode

_MAX_SECONDS = 10.0
"""The longest that a solve spends on shortening, however much of its time limit is left."""
_QUICK_SECONDS = 0.2
_QUICK_SHARE = 1 / 10
"""Where little is to be gained, shortening gets this share of the time so far, if that is more."""
_MAX_RESERVED_SECONDS = 2
_RESERVED_ONE_IN = 20


def reserve_for(time_limit: float) -> float:
    """Return the seconds of a solve's time limit that planners should leave for shortening."""
    return min(time_limit / _RESERVED_ONE_IN, _MAX_RESERVED_SECONDS)


def shorten_best(run: Run, outcome: Outcome) -> None:
    """Shorten the best plan of a solve, given how its last planner ended."""
    measures_steps = run.task.metric is None and not run.task.is_temporal
    if outcome.status is Status.OPTIMAL and measures_steps:
        return  # No plan is shorter.
    deadline = min(run.elapsed + min(_MAX_SECONDS, run.cpu_seconds_left), run.settings.time_limit)
    # The work grows with the square of the plan's length. It must not dwarf the search, if the
    # user wants any plan soon or the value cannot improve.
    cpu_seconds = math.inf
    if run.settings.mode is Mode.SATISFICING or run.is_optimal:
        cpu_seconds = max(_QUICK_SECONDS, run.elapsed * _QUICK_SHARE)
    shorten_until(run, deadline, cpu_seconds)


def shorten_until(run: Run, deadline: float, cpu_seconds: float = math.inf) -> None:
    """Offer the run a shorter form of its best plan.

    Stop when `run.elapsed` passes `deadline`, or after computing for `cpu_seconds`.
    """
    if run.best is None:
        return
    cpu_deadline = time.thread_time() + cpu_seconds

    def is_time_up() -> bool:
        return run.elapsed > deadline or run.is_cancelled or time.thread_time() > cpu_deadline

    if run.task.is_temporal:
        plan: Plan = improved(run.task, run.best.plan, is_time_up, lambda: run.is_out_of_time)
    else:
        plan = shortened(run.task, run.best.plan, is_time_up)
    if plan != run.best.plan:
        run.offer_shortened(plan)


def shortened(task: Task, plan: Plan, stop: Callable[[], bool] = lambda: False) -> Plan:
    """Return a subsequence of a valid plan that is valid too, and no worse.

    Once `stop()` is true, the shortest so far is returned.
    """
    steps = [
        _BoundStep(step, action, binding)
        for step, (action, binding) in zip(plan, bound_steps(task, plan), strict=True)
    ]
    initial_state = State.initial(task)
    best = _replay(initial_state, [], steps, stop)
    if best is None:
        return plan

    # Removing a step can make an earlier one needless, hence the further passes.
    while True:
        shorter = _eliminate_once(initial_state, best, stop)
        if len(shorter.steps) == len(best.steps):
            return tuple(bound.step for bound in best.steps)
        best = shorter


class _BoundStep(NamedTuple):
    """A step with its action and the objects for that action's parameters."""

    step: Step
    action: Action
    binding: Binding


class _Candidate(NamedTuple):
    """A valid plan."""

    steps: list[_BoundStep]
    loss: Number
    """Its metric, negated if the task maximises."""


def _eliminate_once(initial_state: State, best: _Candidate, stop: Callable[[], bool]) -> _Candidate:
    """Try to leave out each step, from first to last."""
    state = initial_state.copy()  # The state after the prefix, which is thus replayed only once.
    prefix: list[_BoundStep] = []
    while len(prefix) < len(best.steps) and not stop():
        position = len(prefix)
        candidate = _replay(state, prefix, best.steps[position + 1 :], stop)
        if candidate is not None and candidate.loss <= best.loss:
            best = candidate
        else:
            needed = best.steps[position]
            state.apply(state.changes(needed.action, needed.binding))
            prefix.append(needed)
    return best


def _replay(
    state: State, prefix: list[_BoundStep], rest: Sequence[_BoundStep], stop: Callable[[], bool]
) -> _Candidate | None:
    """Extend the prefix, which leads to `state`, by each applicable step of `rest`.

    Returns None if that is no valid plan, or if `stop()` became true.
    """
    task = state.task
    state = state.copy()
    steps = list(prefix)
    for step in rest:
        if stop():
            return None
        if _apply_if_possible(state, step):
            steps.append(step)

    if not state.holds(task.goal, {}):
        return None
    try:
        value = state.metric_value(len(steps))
    except UndefinedError:
        return None
    return _Candidate(steps, -value if task.maximises else value)


def _apply_if_possible(state: State, step: _BoundStep) -> bool:
    if not state.holds(step.action.precondition, step.binding):
        return False
    try:
        changes = state.changes(step.action, step.binding)
    except (UndefinedError, OverflowError):
        return False
    state.apply(changes)
    return True
