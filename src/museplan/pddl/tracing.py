"""Steps through a plan, and shows each state in plain strings and numbers."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from museplan.base.numbers import Number
from museplan.pddl.formula import Args, Atom, Fluent
from museplan.pddl.plan import Plan, PlanLike, Step, as_plan, with_times
from museplan.pddl.replay import Replay
from museplan.pddl.simultaneity import apply_plan
from museplan.pddl.state import Changes, State
from museplan.pddl.task import Task
from museplan.pddl.temporal.events import Event, happenings_of
from museplan.pddl.temporal.replay import TimedReplay
from museplan.pddl.validator import with_tolerance
from museplan.pddl.writer import text


class FrozenValues(Mapping[str, Number]):
    """A read-only dictionary. Unlike MappingProxyType, it can be hashed, copied and pickled."""

    def __init__(self, values: Mapping[str, Number]) -> None:
        self._values = dict(values)

    def __getitem__(self, fluent: str) -> Number:
        return self._values[fluent]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __hash__(self) -> int:
        return hash(frozenset(self._values.items()))

    def __repr__(self) -> str:
        return repr(self._values)


class TracedEvent(NamedTuple):
    """One of the things that happen at a time in a temporal plan."""

    kind: str
    """One of `start`, `end`, `instant` (of an instantaneous action) and `timed initial`."""
    step: Step | None
    """The TimedStep. None for a timed initial literal or fluent."""
    number: int | None
    """The step's place in the plan, from 1."""


@dataclass(frozen=True)
class Snapshot:
    """The state after a step or a happening, and how it differs from the state before.

    Facts and fluents are written as in PDDL, in lower case: "(at a)" and "(fuel t1)". Numbers
    are exact: an int if whole, or else a Fraction.
    """

    number: int
    """The number of the step or the happening, from 1. It is 0 for the initial state."""
    step: Step | None
    """None for the initial state. For a happening, the first step in it, if there is one."""
    facts: frozenset[str] = field(repr=False)
    """All true facts, static and derived ones included."""
    values: Mapping[str, Number] = field(repr=False)
    """The value of every fluent that has one."""
    added: frozenset[str]
    """The facts that were false before the step and are true after it."""
    deleted: frozenset[str]
    """The facts that were true before the step and are false after it."""
    changed: Mapping[str, Number]
    """The new value of each fluent that had another one before the step, or none."""
    time: Number | None = None
    """When the happening takes place. None in a sequential plan."""
    events: tuple[TracedEvent, ...] = ()
    """All that happens at this time. Empty in a sequential plan."""


def trace(
    task: Task, plan: PlanLike, *, tolerance: Number | float | None = None
) -> Iterator[Snapshot]:
    """Yield a snapshot of the initial state, and then one after each step of the plan.

    For a temporal task, there is one after each happening instead, timed initials included.
    `tolerance` is that of `validate`.

    The plan may have any form that `as_plan` takes. It need not reach the goal. At a step that
    cannot be applied, the iteration raises InputError with the reason that `validate` gives.
    """
    # This function is no generator, so that a malformed plan is refused at the call.
    steps = as_plan(plan)
    task = with_tolerance(task, tolerance)
    return _timed_snapshots(task, steps) if task.is_temporal else _snapshots(task, steps)


def _snapshots(task: Task, plan: Plan) -> Iterator[Snapshot]:
    replay = Replay(task)
    snapshots = _Snapshots(replay.state)
    yield snapshots.last
    for step, changes in zip(plan, apply_plan(replay, plan), strict=True):
        yield snapshots.after(changes, step)


def _timed_snapshots(task: Task, plan: Plan) -> Iterator[Snapshot]:
    replay = TimedReplay(task)
    snapshots = _Snapshots(replay.state)
    yield replace(snapshots.last, time=0)

    steps = with_times(plan)
    for happening in happenings_of(task, steps):
        moving = replay.flowing()
        changes = replay.apply(happening)
        for key in moving:
            changes.values[key.name, key.args] = replay.state.values[key.name][key.args]

        events = tuple(_traced(event, steps) for event in happening.events)
        first_step = next((event.step for event in events if event.step), None)
        yield replace(snapshots.after(changes, first_step), time=happening.time, events=events)


def _traced(event: Event, plan: Plan) -> TracedEvent:
    if event.activity is None:
        return TracedEvent(event.kind.value, None, None)
    number = event.activity.number
    return TracedEvent(event.kind.value, plan[number - 1], number)


class _Snapshots:
    """Takes snapshots of a state that is being changed, each from the one before."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._derived_predicates = state.task.derived_predicates
        self._derived = _true_facts(state, self._derived_predicates)
        self._values = _all_values(state)
        self.last = Snapshot(
            number=0,
            step=None,
            facts=_true_facts(state, state.task.predicates),
            values=FrozenValues(self._values),
            added=frozenset(),
            deleted=frozenset(),
            changed=FrozenValues({}),
        )

    def after(self, changes: Changes, step: Step | None) -> Snapshot:
        """Return the next snapshot, once the changes have been applied to the state."""
        # An effect may change nothing, and an add wins over a delete of the same fact.
        # Derived facts are no effects, so they are compared as a whole.
        derived_before = self._derived
        self._derived = _true_facts(self._state, self._derived_predicates)
        made_true = _fact_texts(changes.added) | self._derived
        made_false = (_fact_texts(changes.deleted) | derived_before) - made_true
        added = made_true - self.last.facts
        deleted = made_false & self.last.facts

        changed = _new_values(changes, self._values)
        self._values.update(changed)
        self.last = Snapshot(
            number=self.last.number + 1,
            step=step,
            facts=(self.last.facts - deleted) | added,
            values=FrozenValues(self._values),
            added=added,
            deleted=deleted,
            changed=FrozenValues(changed),
        )
        return self.last


def _fact_texts(facts: Iterable[tuple[str, Args]]) -> frozenset[str]:
    return frozenset(text(Atom(name, args)) for name, args in facts)


def _true_facts(state: State, predicates: Iterable[str]) -> frozenset[str]:
    texts: set[str] = set()
    for name in predicates:
        for args in state.facts[name]:
            texts.add(text(Atom(name, args)))
    return frozenset(texts)


def _all_values(state: State) -> dict[str, Number]:
    values = {}
    for name, table in state.values.items():
        for args, value in table.items():
            values[text(Fluent(name, args))] = value
    return values


def _new_values(changes: Changes, before: Mapping[str, Number]) -> dict[str, Number]:
    """Return those of a step's numeric effects that give a fluent another value."""
    changed = {}
    for (name, args), value in changes.values.items():
        fluent = text(Fluent(name, args))
        if before.get(fluent) != value:
            changed[fluent] = value
    return changed
