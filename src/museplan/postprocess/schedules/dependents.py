"""Guesses quickly which steps must go if one step is left out of a plan.

It replays only the facts, as bit sets, and takes a step to need each fact that it read as it was.
Numbers are ignored. So the validator must check what is left, but it need not see the many
removals that plainly lose a goal.
"""

from collections.abc import Iterable, Set
from itertools import chain
from typing import NamedTuple

from museplan.pddl.temporal.events import EventKind
from museplan.pddl.temporal.footprints import Key, Use
from museplan.postprocess.schedules.execution import Execution, Record


class _Demand(NamedTuple):
    """The facts of `mask` must be true or false as in `facts`."""

    mask: int
    facts: int


class _Snap(NamedTuple):
    step: int
    """The step's number, or 0 for a timed initial literal."""
    is_end: bool
    before: _Demand
    after: _Demand
    """For a start, the conditions over all."""
    adds: int
    deletes: int


class Dependents:
    def __init__(self, execution: Execution) -> None:
        self._execution = execution
        self._bits: dict[Key, int] = {}
        self._initial_facts = 0
        by_happening: dict[int, list[Record]] = {}
        for record in execution.records:
            by_happening.setdefault(record.happening, []).append(record)
        goal_keys = execution.replay.reads.of(execution.task.goal, {})

        # All facts need their bits before the replay, which starts from the initial ones.
        happenings = [list(map(self._snap, records)) for records in by_happening.values()]
        goal_mask = self._mask(goal_keys)
        facts = self._initial_facts
        self._happenings = []
        for snaps in happenings:
            before, facts = facts, _applied(snaps, facts)
            self._happenings.append([_with_demands(snap, before, facts) for snap in snaps])
        self._goal = _Demand(goal_mask, facts & goal_mask)

    def closure(self, left_out: Set[int]) -> set[int] | None:
        """Return these steps with all that then cannot start, or None if the rest is no plan."""
        dropped = set(left_out)
        facts = self._initial_facts
        for snaps in self._happenings:
            successor = _applied_if_possible(snaps, facts, dropped)
            if successor is None:
                return None
            facts = successor
        return dropped if facts & self._goal.mask == self._goal.facts else None

    def _snap(self, record: Record) -> _Snap:
        event = record.event
        invariant: Iterable[Key] = ()
        if event.activity and event.kind is EventKind.START and event.activity.duration:
            invariant = chain.from_iterable(self._execution.spans[event.activity].invariants)
        uses = record.footprint.uses
        return _Snap(
            step=event.activity.number if event.activity else 0,
            is_end=event.kind is EventKind.END,
            before=_Demand(self._mask(record.needs), 0),
            after=_Demand(self._mask(invariant), 0),
            adds=self._mask(key for key in uses if Use.ADD in uses[key]),
            deletes=self._mask(key for key in uses if Use.DELETE in uses[key]),
        )

    def _mask(self, keys: Iterable[Key]) -> int:
        mask = 0
        for key in keys:
            if key.is_fluent:
                continue
            if key not in self._bits:
                self._bits[key] = 1 << len(self._bits)
                if key.args in self._execution.initial_state.facts[key.name]:
                    self._initial_facts |= self._bits[key]
            mask |= self._bits[key]
        return mask


def _with_demands(snap: _Snap, before: int, after: int) -> _Snap:
    return snap._replace(
        before=_Demand(snap.before.mask, before & snap.before.mask),
        after=_Demand(snap.after.mask, after & snap.after.mask),
    )


def _applied_if_possible(snaps: list[_Snap], facts: int, dropped: set[int]) -> int | None:
    """Return the facts after a happening, or None if an end fails. Failing starts are dropped."""
    while True:
        kept = [snap for snap in snaps if snap.step not in dropped]
        successor = _applied(kept, facts)
        failing = [snap for snap in kept if not _is_met(snap, facts, successor)]
        if not failing:
            return successor
        if any(snap.is_end for snap in failing):
            return None
        dropped.update(snap.step for snap in failing)


def _applied(snaps: list[_Snap], facts: int) -> int:
    for snap in snaps:
        facts = facts & ~snap.deletes | snap.adds
    return facts


def _is_met(snap: _Snap, before: int, after: int) -> bool:
    return (
        before & snap.before.mask == snap.before.facts
        and after & snap.after.mask == snap.after.facts
    )
