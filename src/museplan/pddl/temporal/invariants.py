"""The conditions over all of the steps that are under way.

A condition is tested again only when something that it reads has changed, or when continuous
change brings it to a crossing. It is tested once, however many steps need it. So the work does not
grow with the number of steps that run side by side.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from museplan.base.numbers import Number
from museplan.pddl.formula import DURATION, Binding, Condition, conjuncts, rewrite, substitute
from museplan.pddl.temporal.events import Activity
from museplan.pddl.temporal.footprints import Key, Reads


class Owner(NamedTuple):
    """Who needs a condition: a step, or else the step's delayed effect with this number."""

    activity: Activity
    effect: int | None = None


@dataclass(eq=False)
class Invariant:
    """A ground condition that is being watched."""

    condition: Condition
    keys: list[Key]
    """The facts and fluents that it reads."""
    owners: dict[Owner, None] = field(default_factory=dict)
    alarm: int | None = None
    """The serial number of its alarm. Earlier alarms for it are void."""


class Invariants:
    """The watched conditions, by what they read and by when they are due for a test."""

    def __init__(self, reads: Reads) -> None:
        self._reads = reads
        # Dictionaries serve as sets with a fixed order, so that a fault is always told alike.
        self._watched: dict[Condition, Invariant] = {}
        self._readers: dict[Key, dict[Invariant, None]] = {}
        self._owned: dict[Activity, dict[tuple[Invariant, Owner], None]] = {}
        self._alarms: list[tuple[Number, int, Invariant]] = []  # A heap.
        self._serial_numbers = count()

    def watch(self, condition: Condition, owner: Owner) -> Invariant:
        """Watch a ground condition until its owner's step ends."""
        invariant = self._watched.get(condition)
        if invariant is None:
            invariant = Invariant(condition, self._reads.of(condition, {}))
            self._watched[condition] = invariant
            for key in invariant.keys:
                self._readers.setdefault(key, {})[invariant] = None
        invariant.owners[owner] = None
        self._owned.setdefault(owner.activity, {})[invariant, owner] = None
        return invariant

    def release(self, activity: Activity) -> None:
        """Stop watching for a step that ends."""
        for invariant, owner in self._owned.pop(activity, {}):
            invariant.owners.pop(owner, None)
            if not invariant.owners and self._watched.get(invariant.condition) is invariant:
                self.forget(invariant)

    def forget(self, invariant: Invariant) -> None:
        """Stop watching a condition for all its present owners."""
        del self._watched[invariant.condition]
        for key in invariant.keys:
            self._readers[key].pop(invariant, None)
        invariant.owners.clear()
        invariant.alarm = None

    def reading(self, keys: Iterable[Key]) -> list[Invariant]:
        """Return the watched conditions that read any of the keys."""
        found: dict[Invariant, None] = {}
        for key in dict.fromkeys(keys):
            found.update(self._readers.get(key, {}))
        return list(found)

    def set_alarm(self, invariant: Invariant, time: Number | None) -> None:
        """Say when a condition is next due for a test. None is never."""
        invariant.alarm = next(self._serial_numbers)
        if time is not None:
            heappush(self._alarms, (time, invariant.alarm, invariant))

    def due(self, limit: Number, *, inclusive: bool) -> Iterator[tuple[Number, Invariant]]:
        """Take out and yield the alarms up to a time, in order. More may be set meanwhile."""
        alarms = self._alarms
        while alarms and (alarms[0][0] <= limit if inclusive else alarms[0][0] < limit):
            time, serial_number, invariant = heappop(alarms)
            if invariant.alarm == serial_number:
                yield time, invariant


def ground_parts(
    condition: Condition, binding: Binding, duration: Number | None
) -> list[Condition]:
    """Return the ground conjuncts of a condition, with `duration`, if given, for `?duration`."""
    parts = [substitute(part, binding) for part in conjuncts(condition)]
    if duration is None:
        return parts
    return [rewrite(part, lambda node: duration if node == DURATION else node) for part in parts]
