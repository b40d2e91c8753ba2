"""Gives each step of a sequence the earliest start that the steps before it allow.

A step uses a slot only after it was last written, and writes one only after all earlier steps are
done with it. So every step sees what it sees in the sequence, and the schedule is a valid plan.
"""

from museplan.planners.lns.arrays import (
    FIRST_USE,
    FIRST_WRITE,
    GAP_AFTER,
    GAP_BEFORE,
    LAST_USE,
    LAST_WRITE,
    NEVER,
    Model,
    Timing,
)
from museplan.planners.lns.kernels.containers import positions
from museplan.planners.lns.kernels.states import apply, copy_state, evaluate
from museplan.planners.lns.workspace import Clock, Workspace
from museplan.runtime.jit import Ints, lean, lean_inlined

_LONG_AGO = -1e30
_SLIGHTLY = 1e-9


@lean
def restart(model: Model, work: Workspace) -> None:
    """Set the workspace's state and clock to those before any step."""
    copy_state(model.initial, work.state)
    for slot in range(model.timing.slot_count):
        work.clock.written[slot] = work.clock.released[slot] = _LONG_AGO


@lean_inlined
def earliest_start(timing: Timing, clock: Clock, action: int, duration: float) -> float:
    """Return when the action can start after the steps so far, whatever the timed literals say."""
    instants = timing.instants
    start = 0.0
    for use in positions(timing.slots, action):
        slot = timing.slots.items[use]
        readable = clock.written[slot] + instants[use, GAP_BEFORE]
        start = max(start, readable - instants[use, FIRST_USE] * duration)
        if instants[use, FIRST_WRITE] != NEVER:
            start = max(start, clock.released[slot] - instants[use, FIRST_WRITE] * duration)
    return start


@lean_inlined
def within_hours(timing: Timing, action: int, start: float, duration: float) -> tuple[float, float]:
    """Delay a start until the timed literals hold. Return it, and by how much it is too late."""
    spans, hours = timing.spans, timing.hours
    while True:
        tried = start
        lateness = 0.0
        for need in positions(timing.timetables, action):
            before = spans[need, FIRST_USE] * duration - spans[need, GAP_BEFORE]
            after = spans[need, LAST_USE] * duration + spans[need, GAP_AFTER]
            overrun = -_LONG_AGO
            fitted = start
            for window in positions(timing.windows, timing.timetables.items[need]):
                fitted = max(start, hours[window, 0] - before)
                overrun = fitted + after - hours[window, 1]
                if overrun <= _SLIGHTLY:
                    break
            start = fitted
            lateness += overrun if overrun > _SLIGHTLY else 0.0
        if start == tried:
            return start, lateness


@lean_inlined
def book(timing: Timing, clock: Clock, action: int, duration: float) -> tuple[float, float]:
    """Enter a step in the clock. Return its start and its lateness."""
    start = earliest_start(timing, clock, action, duration)
    start, lateness = within_hours(timing, action, start, duration)
    instants = timing.instants
    for use in positions(timing.slots, action):
        slot = timing.slots.items[use]
        done = start + instants[use, LAST_USE] * duration + instants[use, GAP_AFTER]
        clock.released[slot] = max(clock.released[slot], done)
        if instants[use, LAST_WRITE] != NEVER:
            clock.written[slot] = start + instants[use, LAST_WRITE] * duration
    return start, lateness


@lean
def schedule(model: Model, work: Workspace, plan: Ints) -> tuple[float, float]:
    """Schedule a sequence in which every step is applicable, into the workspace's times.

    Return its loss, and its *lateness*: by how much steps overrun the timed literals they need.
    """
    operators, state = model.operators, work.state
    restart(model, work)
    makespan = 0.0
    total_lateness = 0.0
    for place, action in enumerate(plan):
        duration = evaluate(operators.forms, operators.durations[action], state.values)
        start, lateness = book(model.timing, work.clock, action, duration)
        apply(operators, state, action)
        work.starts[place], work.durations[place] = start, duration
        makespan = max(makespan, start + duration)
        total_lateness += lateness
    loss = evaluate(operators.forms, model.loss, state.values) + model.makespan_weight * makespan
    return loss, total_lateness
