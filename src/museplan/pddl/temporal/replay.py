"""Executes a temporal plan happening by happening, and says why it fails if it does.

The validator, the trace and the post-processor are all built on this, so they cannot disagree.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from museplan.base.errors import UnsupportedError
from museplan.base.numbers import Number, brief, exact, size
from museplan.pddl.durative import DurationConstraint, TimedEffect
from museplan.pddl.formula import Binding, Condition, Effect, substitute
from museplan.pddl.replay import final_value, why_not
from museplan.pddl.state import Changes, UndefinedError, evaluate
from museplan.pddl.task import Action, Task
from museplan.pddl.temporal import flows
from museplan.pddl.temporal.events import Activity, Event, EventKind, Happening
from museplan.pddl.temporal.footprints import (
    Footprint,
    Key,
    Reads,
    Use,
    find_interference,
    note_effects,
)
from museplan.pddl.temporal.invariants import Invariants, Owner, ground_parts, times_to_test
from museplan.pddl.temporal.state import TimedState
from museplan.pddl.writer import text

_ROUNDED_AT_MOST = 100
"""A duration that is off by up to so many tolerances looks rounded, rather than wrong."""


class _Start(NamedTuple):
    """What a step sets going, as the state before its start decides."""

    activity: Activity
    flows: list[flows.Flow]
    delayed: list[tuple[TimedEffect, Binding]]


class TimedReplay:
    """A task's state after the happenings that were applied so far.

    Its methods raise InvalidStepError if the plan fails, and the replay is then of no further use.
    """

    def __init__(self, task: Task) -> None:
        self.task = task
        self.state = TimedState.initial(task)
        self.time: Number = 0
        self.reads = Reads(task)
        self.flows: dict[Activity, list[flows.Flow]] = {}
        self._invariants = Invariants(self.reads)
        self._delayed: dict[Activity, dict[int, Effect]] = {}
        """For each step under way, the ground effects that may still happen at its end."""

    def apply(self, happening: Happening) -> Changes:
        """Let time pass until the happening, apply it, and return all that its events change."""
        self.advance(happening.time)
        events = happening.events
        ending = {event.activity for event in events if event.kind is EventKind.END}
        for activity in filter(None, ending):
            self._invariants.release(activity)
        self._test(self._invariants.reading(self.flowing()))

        if len(events) > 1:
            self._check_interference(events)
        changes = Changes()
        starts = []
        for event in events:
            self._merge(self._changes_of(event), changes)
            if event.kind is EventKind.START and event.activity not in ending:
                starts.append(self._start_of(event))

        self.state.apply(changes)
        for activity in filter(None, ending):
            self.flows.pop(activity, None)
            self._delayed.pop(activity, None)
        self._test(self._invariants.reading(changed_keys(changes)))
        self._begin(starts)
        return changes

    def advance(self, time: Number) -> None:
        """Let the fluents change continuously until this time, which no happening lies before."""
        length = time - self.time
        if self.flows and length > 0:
            rates = flows.rates(self.flows, self.state, self.time)
            for part in self._invariants.reading(rates):
                self._test_meanwhile(part, rates, length)
            flows.move(self.state, rates, length)
        self.time = time

    def finish(self, makespan: Number) -> Number:
        """Return the value of the plan that ends here, or raise InvalidPlanError."""
        return final_value(self.state, makespan)

    def flowing(self) -> list[Key]:
        """Return the fluents that now change continuously."""
        return [flow.key for own in self.flows.values() for flow in own]

    def footprint(self, event: Event) -> Footprint:
        """Return how the event would use facts and fluents, if it happened now."""
        footprint = Footprint()
        reads, binding = self.reads, event.binding
        self._set_duration(event)
        footprint.note(reads.of(event.snap.precondition, binding), Use.READ)
        note_effects(footprint, self._snap(event).effects, binding, self.state, reads)
        for constraint in _constraints_at(event):
            footprint.note(reads.of(constraint.bound, binding), Use.READ)
        if event.durative and event.kind is EventKind.START:
            for effect in (*event.durative.delayed_effects, *event.durative.continuous_effects):
                keys = reads.of(effect.condition.at_start, binding, effect.variables)
                footprint.note(keys, Use.READ)
        return footprint

    # One event.

    def _changes_of(self, event: Event) -> Changes:
        self._set_duration(event)
        precondition = event.snap.precondition
        if not self.state.holds(precondition, event.binding):
            role = (
                "precondition" if event.kind is EventKind.INSTANT else f"condition {event.moment}"
            )
            cause = why_not(self.state, substitute(precondition, event.binding))
            raise event.failure(f"the {role} {cause}")
        try:
            for constraint in _constraints_at(event):
                self._check_duration(event, constraint)
            return self.state.changes(self._snap(event), event.binding)
        except UndefinedError as fault:
            raise event.failure(str(fault)) from None
        except OverflowError as error:
            raise UnsupportedError(event.failure(str(error)).cause) from None

    def _set_duration(self, event: Event) -> None:
        if event.activity:
            self.state.set_duration(event.activity.duration)

    def _check_duration(self, event: Event, constraint: DurationConstraint) -> None:
        assert event.activity is not None
        bound = evaluate(constraint.bound, event.binding, self.state.values)
        if self.state.holds(constraint.comparison, event.binding):
            return
        duration = event.activity.duration
        written = text(substitute(constraint.comparison, event.binding))
        cause = f"the duration {brief(duration)} breaks {written}"
        if bound != constraint.bound:
            cause += f", where the bound is {brief(bound)}"
        if self.task.tolerance < size(duration - bound) <= _ROUNDED_AT_MOST * self.task.tolerance:
            cause += "; if it is rounded, give a larger tolerance"
        raise event.failure(cause)

    def _snap(self, event: Event) -> Action:
        """Return the event's action, with those delayed effects whose conditions have held."""
        durative = event.durative
        if event.kind is not EventKind.END or not durative or not durative.delayed_effects:
            return event.snap
        assert event.activity is not None
        if event.activity in self._delayed:
            delayed = list(self._delayed[event.activity].values())
        else:  # The step starts in this very happening.
            delayed = [_at_end(*instance) for instance in self._start_of(event).delayed]
        return replace(event.snap, effects=(*event.snap.effects, *delayed))

    def _merge(self, own: Changes, changes: Changes) -> None:
        changes.added += own.added
        changes.deleted += own.deleted
        for (name, args), value in own.values.items():
            if (name, args) in changes.values:
                # The events do not interfere, so both increase or decrease the fluent.
                value = exact(changes.values[name, args] + value - self.state.values[name][args])
            changes.values[name, args] = value

    def _check_interference(self, events: list[Event]) -> None:
        footprints = [self.footprint(event) for event in events]
        found = find_interference(footprints)
        if found is None:
            return
        earlier_uses, later_uses = (
            " and ".join(use for use in Use if use in footprints[position].uses[found.key])
            for position in (found.first, found.second)
        )
        earlier, later = events[found.first], events[found.second]
        subject = f"its {later.kind}" if later.durative else "it"
        cause = f"{subject} {later_uses} {found.key}, which {earlier}, {earlier_uses}"
        raise later.failure(f"{cause} at the same time")

    # What goes on between a step's start and its end.

    def _start_of(self, event: Event) -> _Start:
        activity, durative = event.activity, event.durative
        assert activity is not None
        assert durative is not None
        delayed = []
        for effect in durative.delayed_effects:
            condition = effect.condition.at_start
            for inner in self.state.bindings(effect.variables, condition, activity.binding):
                delayed.append((effect, inner))
        return _Start(activity, flows.flows_of(activity, self.state), delayed)

    def _begin(self, starts: list[_Start]) -> None:
        parts: list[Condition] = []
        for activity, own_flows, delayed in starts:
            if own_flows:
                self.flows[activity] = own_flows
            self._delayed[activity] = dict(enumerate(_at_end(*each) for each in delayed))
            for owner, own_parts in invariants_of(activity, delayed):
                self._invariants.watch(own_parts, owner)
                parts += own_parts

        # A condition need not hold at the start itself, so `advance` tests those that are moving.
        moving = set(self._invariants.reading(self.flowing())) if parts else set()
        self._test(part for part in parts if part not in moving)

    def _test(self, parts: Iterable[Condition], delay: Number = 0) -> None:
        for part in parts:
            if self.state.holds(part, {}):
                continue
            for activity, effect in self._invariants.owners(part):
                if effect is None:
                    cause = f"the condition over all {why_not(self.state, part)}"
                    raise activity.failure(exact(self.time + delay), cause)
                self._delayed[activity].pop(effect, None)

    def _test_meanwhile(self, part: Condition, rates: dict[Key, Number], length: Number) -> None:
        for delay in times_to_test(part, self.state, rates, length):
            flows.move(self.state, rates, delay)
            self._test([part], delay)
            flows.move(self.state, rates, -delay)


def invariants_of(
    activity: Activity, delayed: Iterable[tuple[TimedEffect, Binding]]
) -> list[tuple[Owner, list[Condition]]]:
    """Return the ground conditions over all of a step, and of these of its delayed effects."""
    action = activity.action
    assert not isinstance(action, Action)
    duration = activity.duration if action.reads_duration else None
    found = [(Owner(activity), ground_parts(action.condition.over_all, activity.binding, duration))]
    for number, (effect, binding) in enumerate(delayed):
        parts = ground_parts(effect.condition.over_all, binding, duration)
        found.append((Owner(activity, number), parts))
    return found


def changed_keys(changes: Changes) -> list[Key]:
    keys = [Key(False, name, args) for name, args in (*changes.added, *changes.deleted)]
    keys += [Key(True, name, args) for name, args in changes.values]
    return keys


def _constraints_at(event: Event) -> list[DurationConstraint]:
    if event.durative is None:
        return []
    return [each for each in event.durative.duration if each.moment is event.moment]


def _at_end(effect: TimedEffect, binding: Binding) -> Effect:
    """Return what is left of a delayed effect once the conditions before the end have held."""
    return Effect(substitute(effect.change, binding), substitute(effect.condition.at_end, binding))
