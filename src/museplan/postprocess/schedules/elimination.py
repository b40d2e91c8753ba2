"""Removes the steps that a temporal plan does not need, by greedy action elimination.

Each step in turn is left out, together with every later step that then cannot start. What is left
is tightened, and replaces the plan if it is valid and no worse.
"""

from collections.abc import Iterable
from typing import cast

from museplan.pddl import Plan, Task, TimedPlan, validate
from museplan.pddl.formula import Atom, conjuncts
from museplan.pddl.plan import with_times
from museplan.pddl.replay import InvalidPlanError
from museplan.pddl.temporal.events import (
    Activity,
    Event,
    EventKind,
    Happening,
    happenings_of,
)
from museplan.pddl.temporal.footprints import Key, Use, key_and_use
from museplan.pddl.temporal.replay import TimedReplay
from museplan.postprocess.schedules.durations import allowed_durations
from museplan.postprocess.schedules.execution import Execution
from museplan.postprocess.schedules.network import NoScheduleError
from museplan.postprocess.schedules.tightening import (
    Scheduled,
    Stop,
    is_no_worse,
    schedule,
    tightened,
)


def improved(task: Task, plan: Plan, stop: Stop) -> TimedPlan:
    """Return a valid plan tightened and without needless steps, or as it is if that is better.

    Once `stop()` is true, the best so far is returned.
    """
    value = validate(task, plan).value
    assert value is not None
    best = Scheduled(cast(TimedPlan, with_times(plan)), value)
    tight = tightened(task, plan, stop)
    if tight and is_no_worse(task, tight, best):
        best = tight

    # Removing a step can make an earlier one needless, hence the further passes.
    while True:
        shorter = _eliminate_once(task, best, stop)
        if shorter is best:
            return best.plan
        best = shorter


def _eliminate_once(task: Task, best: Scheduled, stop: Stop) -> Scheduled:
    essential = _sole_achievers(task, happenings_of(task, best.plan))
    number = 1
    while number <= len(best.plan) and not stop():
        candidate = None
        if number not in essential:
            candidate = _without(task, best, number, essential, stop)
        if candidate and is_no_worse(task, candidate, best):
            best = candidate
            essential = _sole_achievers(task, happenings_of(task, best.plan))
        else:
            number += 1
    return best


def _sole_achievers(task: Task, happenings: list[Happening]) -> set[int]:
    """Return the numbers of the steps without which nothing would add some fact of the goal."""
    achievers: dict[Key, set[int]] = {}
    for part in conjuncts(task.goal):
        if isinstance(part, Atom) and part.args not in task.facts.get(part.name, ()):
            achievers[Key(False, part.name, part.args)] = set()
    for happening in happenings:
        for event in happening.events:
            for key, use in _plain_changes([event]):
                if use is Use.ADD and key in achievers:
                    achievers[key].add(event.activity.number if event.activity else 0)
    return {min(numbers) for numbers in achievers.values() if len(numbers) == 1}


def _without(
    task: Task, best: Scheduled, number: int, essential: set[int], stop: Stop
) -> Scheduled | None:
    """Return the plan without the step of this number and those that need it, if that is valid."""
    replay = TimedReplay(task)
    dropped = {number}
    kept = []
    try:
        for time, events in happenings_of(task, best.plan):
            replay.advance(time)
            events = _remaining(events, dropped, replay)
            if not dropped.isdisjoint(essential) or stop():
                return None
            if events:
                kept.append(Happening(time, events))
                replay.apply(kept[-1])
        if not replay.state.holds(task.goal, {}):
            return None
        return schedule(Execution(task, kept), stop)
    except (InvalidPlanError, NoScheduleError):
        return None


def _remaining(events: list[Event], dropped: set[int], replay: TimedReplay) -> list[Event]:
    """Return the events of the steps that are left. Those that cannot start join `dropped`."""
    while True:
        events = [
            each for each in events if not each.activity or each.activity.number not in dropped
        ]
        starting = [each for each in events if each.kind in (EventKind.START, EventKind.INSTANT)]
        failing = [each.activity for each in starting if not _can_start(each, events, replay)]
        if not failing:
            return events
        dropped.update(activity.number for activity in failing if activity)


def _can_start(event: Event, simultaneous: list[Event], replay: TimedReplay) -> bool:
    activity, durative, state = event.activity, event.durative, replay.state
    assert isinstance(activity, Activity)
    if durative:
        # Fewer steps before it may change how long it takes.
        activity.duration = allowed_durations(activity, state).nearest(activity.duration)
        state.set_duration(activity.duration)
    if not state.holds(event.snap.precondition, activity.binding):
        return False
    if not durative or not activity.duration:
        return True

    # A condition over all must hold already, unless this very happening sees to it.
    for part in conjuncts(durative.condition.over_all):
        if not state.holds(part, activity.binding):
            changed = {key for key, _ in _plain_changes(simultaneous)}
            if changed.isdisjoint(replay.reads.of(part, activity.binding)):
                return False
    return True


def _plain_changes(events: Iterable[Event]) -> Iterable[tuple[Key, Use]]:
    """Yield what the events' effects may do, apart from the quantified ones."""
    for event in events:
        for effect in event.snap.effects:
            if not effect.variables:
                yield key_and_use(effect.change, event.binding)
