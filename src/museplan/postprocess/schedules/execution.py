"""Replays a plan's events in their order, and records what each of them depends on.

Only the order counts. The times may be stand-ins, as when steps are tried one after another, and
each duration is fitted to what the state at the step's start allows.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from museplan.base.numbers import Number
from museplan.pddl.formula import (
    TRUE,
    Binding,
    Comparison,
    Condition,
    Forall,
    Or,
    Update,
    conjuncts,
)
from museplan.pddl.state import UndefinedError
from museplan.pddl.task import Task
from museplan.pddl.temporal.events import Activity, Event, EventKind, Happening
from museplan.pddl.temporal.footprints import Footprint, Key, Use
from museplan.pddl.temporal.invariants import ground_parts
from museplan.pddl.temporal.replay import TimedReplay
from museplan.postprocess.schedules.durations import DurationRange, allowed_durations


@dataclass
class Record:
    """What one event read and changed. Its position among the records is its *node*."""

    event: Event
    happening: int
    time: Number
    """That of its happening."""
    footprint: Footprint
    needs: set[Key]
    """The facts and fluents that must keep their values, for the event to do what it did."""
    thresholds: list[tuple[Comparison, list[Key]]] = field(default_factory=list)
    """Its numeric conditions, with what they read. Any values that meet them will do."""
    increases: dict[Key, Number] = field(default_factory=dict)
    assignments: dict[Key, Number] = field(default_factory=dict)


@dataclass
class Span:
    """What a durative step depends on between its two nodes."""

    start: int
    allowed: DurationRange
    end: int = -1
    invariants: list[list[Key]] = field(default_factory=list)
    """What each part of its conditions over all reads."""
    flowing: set[Key] = field(default_factory=set)
    """The fluents that it changes continuously."""
    watched: set[Key] = field(default_factory=set)
    """What its rates read, and the conditions over all of its effects. Here, timing matters."""


class Execution:
    """Its methods raise InvalidPlanError if the plan fails."""

    def __init__(self, task: Task, happenings: Iterable[Happening] = ()) -> None:
        self.task = task
        self.replay = TimedReplay(task)
        self.initial_state = self.replay.state.copy()
        self.records: list[Record] = []
        self.spans: dict[Activity, Span] = {}
        self._happenings = 0
        self._irregular = _irregular_functions(task)
        for happening in happenings:
            self.apply(happening)

    def apply(self, happening: Happening) -> None:
        self.replay.advance(happening.time)
        first_node = len(self.records)
        for event in happening.events:
            self._note_span(event)
            self.records.append(self._record(event, happening.time))
        self.replay.apply(happening)
        self._happenings += 1

        for record in self.records[first_node:]:
            if record.event.kind is EventKind.START:
                assert record.event.activity is not None
                self._note_flows(record.event.activity)

    def _note_span(self, event: Event) -> None:
        activity, durative = event.activity, event.durative
        if activity is None or durative is None:
            return
        if event.kind is EventKind.END:
            self.spans[activity].end = len(self.records)
            return

        span = Span(len(self.records), allowed_durations(activity, self.replay.state))
        self.spans[activity] = span
        activity.duration = span.allowed.nearest(activity.duration)
        reads = self.replay.reads
        for clause, binding in self._clauses(durative.condition.over_all, activity.binding):
            span.invariants.append(reads.of(clause, binding))
        for effect in durative.delayed_effects:
            keys = reads.of(effect.condition.over_all, activity.binding, effect.variables)
            span.watched.update(keys)

    def _note_flows(self, activity: Activity) -> None:
        span = self.spans[activity]
        for key, update, binding in self.replay.flows.get(activity, ()):
            span.flowing.add(key)
            span.watched.update(self.replay.reads.of(update.amount, binding))

    def _record(self, event: Event, time: Number) -> Record:
        # What the effects and the duration read is needed as it is. The condition comes after.
        unconditional = event._replace(snap=replace(event.snap, precondition=TRUE))
        footprint = self.replay.footprint(unconditional)
        needs = {key for key, uses in footprint.uses.items() if Use.READ in uses}
        record = Record(event, self._happenings, time, footprint, needs)

        precondition = event.snap.precondition
        footprint.note(self.replay.reads.of(precondition, event.binding), Use.READ)
        for clause, binding in self._clauses(precondition, event.binding):
            self._note_clause(record, clause, binding)
        if any(key.is_fluent and uses != {Use.READ} for key, uses in footprint.uses.items()):
            self._note_updates(record)
        return record

    def _note_clause(self, record: Record, clause: Condition, binding: Binding) -> None:
        keys = self.replay.reads.of(clause, binding)
        is_regular = all(key.name not in self._irregular for key in keys)
        if not (keys and is_regular and isinstance(clause, Comparison)):
            record.needs.update(keys)
            return
        activity, durative = record.event.activity, record.event.durative
        duration = activity.duration if activity and durative and durative.reads_duration else None
        (ground,) = ground_parts(clause, binding, duration)
        assert isinstance(ground, Comparison)
        record.thresholds.append((ground, keys))

    def _note_updates(self, record: Record) -> None:
        state = self.replay.state
        try:
            changes = state.changes(record.event.snap, record.event.binding)
        except (UndefinedError, OverflowError):
            return  # The replay is about to say so.
        for (name, args), value in changes.values.items():
            key = Key(True, name, args)
            if name in self._irregular:
                continue
            if Use.SUM in record.footprint.uses[key]:
                record.increases[key] = value - state.values[name][args]
            else:
                record.assignments[key] = value

    def _clauses(
        self, condition: Condition, binding: Binding
    ) -> Iterator[tuple[Condition, Binding]]:
        """Yield the parts that must all hold, without those that a static fact settles."""
        for part in conjuncts(condition):
            if isinstance(part, Forall):
                for inner in self.task.bindings(part.variables):
                    yield from self._clauses(part.part, {**binding, **inner})
            elif not (isinstance(part, Or) and self._always_holds(part, binding)):
                yield part, binding

    def _always_holds(self, disjunction: Or, binding: Binding) -> bool:
        static = (part for part in disjunction.parts if not self.replay.reads.of(part, binding))
        return any(self.replay.state.holds(part, binding) for part in static)


def _irregular_functions(task: Task) -> set[str]:
    """Return the functions whose changes a single event does not account for."""
    names = set()
    for action in task.durative_actions:
        for effect in (*action.continuous_effects, *action.delayed_effects):
            if isinstance(effect.change, Update):
                names.add(effect.change.fluent.name)
    return names
