"""Executes a temporal plan happening by happening, and says why it fails if it does.

The validator, the trace and the post-processor are all built on this, so they cannot disagree.
"""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from museplan.base.errors import UnsupportedError
from museplan.base.numbers import Number, brief, exact, size
from museplan.pddl.durative import DurationConstraint, TimedEffect
from museplan.pddl.formula import Binding, Condition, Effect, substitute
from museplan.pddl.replay import failed_part, final_value, why_not
from museplan.pddl.state import Changes, UndefinedError, evaluate
from museplan.pddl.task import Action, Task
from museplan.pddl.temporal.crossings import next_crossing
from museplan.pddl.temporal.events import Activity, Event, EventKind, Happening
from museplan.pddl.temporal.flows import Clock, Flow, Flows, flows_of
from museplan.pddl.temporal.footprints import (
    Footprint,
    Key,
    Reads,
    Use,
    note_effects,
)
from museplan.pddl.temporal.interference import check_interference
from museplan.pddl.temporal.invariants import Invariant, Invariants, Owner, ground_parts
from museplan.pddl.temporal.state import TimedState
from museplan.pddl.writer import text

_ROUNDED_AT_MOST = 100
"""A duration that is off by up to so many tolerances looks rounded, rather than wrong."""


class _Start(NamedTuple):
    """What a step sets going, as the state before its start decides."""

    activity: Activity
    flows: list[Flow]
    delayed: list[tuple[TimedEffect, Binding]]


class TimedReplay:
    """A task's state after the happenings that were applied so far.

    Its methods raise InvalidStepError if the plan fails, and the replay is then of no further use.
    """

    def __init__(self, task: Task) -> None:
        self.task = task
        self.state = TimedState.initial(task)
        self.reads = Reads(task)
        self._clock = Clock()
        self._flows = Flows(self.state, self.reads, self._clock)
        self._invariants = Invariants(self.reads)
        self._delayed: dict[Activity, dict[int, Effect]] = {}
        """For each step under way, the ground effects that may still happen at its end."""

    @property
    def time(self) -> Number:
        """The time that `state` shows."""
        return self._clock.now

    @property
    def flows(self) -> dict[Activity, list[Flow]]:
        """The continuous effects of each step under way that has any."""
        return self._flows.under_way

    def apply(self, happening: Happening) -> Changes:
        """Let time pass until the happening, apply it, and return all that its events change."""
        self.advance(happening.time)
        events = happening.events
        ending = _ending(events)

        # A condition over all need not hold at its step's end. For steps that go on, it must hold
        # both before and after the happening.
        for activity in ending:
            self._invariants.release(activity)
        due = [invariant for _, invariant in self._invariants.due(self.time, inclusive=True)]
        self._test_now(due)

        if len(events) > 1:
            check_interference(events, [self.footprint(event) for event in events])
        changes = Changes()
        starts = []
        for event in events:
            self._merge(self._changes_of(event), changes)
            if event.kind is EventKind.START and event.activity not in ending:
                starts.append(self._start_of(event))

        self.state.apply(changes)
        changed = changed_keys(changes)
        affected = self._invariants.reading(changed)
        self._test_now(affected)

        # Then look ahead, with the steps that are under way from now on.
        turned = self._change_flows(ending, changed, starts)
        begun = self._change_owners(ending, starts)
        for invariant in dict.fromkeys(due + affected + self._invariants.reading(turned) + begun):
            self._test_ahead(invariant)
        return changes

    def advance(self, time: Number) -> None:
        """Let the fluents change continuously until this time, which no happening lies before."""
        for crossing, invariant in self._invariants.due(time, inclusive=False):
            self._clock.now = crossing
            self._test_now([invariant])
            self._test_ahead(invariant)
        self._clock.now = time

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
        return _Start(activity, flows_of(activity, self.state), delayed)

    def _change_flows(
        self, ending: Iterable[Activity], changed: list[Key], starts: list[_Start]
    ) -> list[Key]:
        """Bring the rates up to date, and return the fluents whose rates may have changed."""
        turned = []
        for activity in ending:
            turned += self._flows.stop(activity)
        turned += self._flows.follow(changed)
        for start in starts:
            turned += self._flows.start(start.activity, start.flows)
        return turned

    def _change_owners(self, ending: Iterable[Activity], starts: list[_Start]) -> list[Invariant]:
        """Note the delayed effects of the starting steps, and return their conditions over all."""
        for activity in ending:
            self._delayed.pop(activity, None)
        begun = []
        for activity, _, delayed in starts:
            self._delayed[activity] = dict(enumerate(_at_end(*each) for each in delayed))
            for owner, parts in _invariants_of(activity, delayed):
                begun += [self._invariants.watch(part, owner) for part in parts]
        return begun

    def _test_now(self, invariants: Iterable[Invariant]) -> None:
        for invariant in invariants:
            if not self.state.holds(invariant.condition, {}):
                self._violate(invariant, invariant.condition)

    def _test_ahead(self, invariant: Invariant) -> None:
        """Test a condition from just after now until its next crossing, and set its alarm."""
        if not invariant.owners:
            return
        if not any(map(self._flows.rate, invariant.keys)):
            self._invariants.set_alarm(invariant, None)
            self._test_now([invariant])
            return

        now = self.time
        crossing = next_crossing(invariant.condition, self.state, self._clock)
        self._invariants.set_alarm(invariant, crossing)
        self._clock.now = now + 1 if crossing is None else Fraction(now + crossing, 2)
        holds = self.state.holds(invariant.condition, {})
        failed = None if holds else failed_part(self.state, invariant.condition)
        self._clock.now = now
        if failed is not None:
            self._violate(invariant, failed)

    def _violate(self, invariant: Invariant, failed: Condition) -> None:
        """Fail a step that needs the condition. A delayed effect that needs it is cancelled."""
        for activity, effect in invariant.owners:
            if effect is None:
                raise activity.failure(self.time, f"the condition over all {self._why(failed)}")
            self._delayed[activity].pop(effect, None)
        self._invariants.forget(invariant)

    def _why(self, condition: Condition) -> str:
        """Describe a ground condition that fails now or from now on, with values and rates."""
        if self.state.holds(condition, {}):
            cause = why_not(self.state, condition, "stops holding")
        else:
            condition = failed_part(self.state, condition)
            cause = why_not(self.state, condition)
        for key in dict.fromkeys(self.reads.of(condition, {})):
            rate = self._flows.rate(key)
            if rate:
                direction = "rises" if rate > 0 else "falls"
                cause += f"; {key} {direction} by {brief(size(rate))} per unit of time"
        return cause


def _invariants_of(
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


def _ending(events: Iterable[Event]) -> dict[Activity, None]:
    """Return the steps that end, as a set with a fixed order."""
    ends = (event for event in events if event.kind is EventKind.END)
    return {event.activity: None for event in ends if event.activity}


def _constraints_at(event: Event) -> list[DurationConstraint]:
    if event.durative is None:
        return []
    return [each for each in event.durative.duration if each.moment is event.moment]


def _at_end(effect: TimedEffect, binding: Binding) -> Effect:
    """Return what is left of a delayed effect once the conditions before the end have held."""
    return Effect(substitute(effect.change, binding), substitute(effect.condition.at_end, binding))
