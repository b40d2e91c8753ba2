"""The conditions over all of the steps that are under way.

A condition is tested again only when something that it reads has changed, and only once however
many steps need it. So the work does not grow with the number of steps that run side by side.

Under continuous change, both sides of each comparison are linear in time. A condition can then
change its truth only where two sides meet, so those times and one between each two decide it.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from museplan.base.numbers import Number
from museplan.pddl.formula import (
    DURATION,
    And,
    Binding,
    Comparison,
    Condition,
    Exists,
    Forall,
    Not,
    Or,
    conjuncts,
    rewrite,
    substitute,
)
from museplan.pddl.state import UndefinedError, evaluate
from museplan.pddl.task import Task
from museplan.pddl.temporal.events import Activity
from museplan.pddl.temporal.flows import move
from museplan.pddl.temporal.footprints import Key, Reads
from museplan.pddl.temporal.state import TimedState


class Owner(NamedTuple):
    """Who needs a condition: a step, or else the step's delayed effect with this number."""

    activity: Activity
    effect: int | None = None


class Invariants:
    def __init__(self, reads: Reads) -> None:
        self._reads = reads
        # Dictionaries serve as sets with a fixed order, so that a fault is always told alike.
        self._owners: dict[Condition, dict[Owner, None]] = {}
        self._keys: dict[Condition, list[Key]] = {}
        self._readers: dict[Key, dict[Condition, None]] = {}
        self._owned: dict[Activity, list[tuple[Condition, Owner]]] = {}

    def watch(self, parts: Iterable[Condition], owner: Owner) -> None:
        for part in parts:
            if part not in self._owners:
                self._owners[part] = {}
                self._keys[part] = self._reads.of(part, {})
                for key in self._keys[part]:
                    self._readers.setdefault(key, {})[part] = None
            self._owners[part][owner] = None
            self._owned.setdefault(owner.activity, []).append((part, owner))

    def release(self, activity: Activity) -> None:
        """Stop watching for a step that ends."""
        for part, owner in dict.fromkeys(self._owned.pop(activity, ())):
            owners = self._owners[part]
            del owners[owner]
            if not owners:
                del self._owners[part]
                for key in self._keys.pop(part):
                    self._readers[key].pop(part, None)

    def reading(self, keys: Iterable[Key]) -> list[Condition]:
        """Return the watched conditions that read any of the keys."""
        parts: dict[Condition, None] = {}
        for key in keys:
            parts.update(self._readers.get(key, {}))
        return list(parts)

    def owners(self, part: Condition) -> Iterable[Owner]:
        return self._owners[part]


def ground_parts(
    condition: Condition, binding: Binding, duration: Number | None
) -> list[Condition]:
    """Return the ground conjuncts of a condition, with `duration`, if given, for `?duration`."""
    parts = [substitute(part, binding) for part in conjuncts(condition)]
    if duration is None:
        return parts
    return [rewrite(part, lambda node: duration if node == DURATION else node) for part in parts]


def times_to_test(
    condition: Condition, state: TimedState, rates: Mapping[Key, Number], length: Number
) -> list[Number]:
    """Return times that decide a ground condition on the open interval from now to `length`."""
    comparisons = list(_ground_comparisons(state.task, condition))
    gaps_now = _gaps(comparisons, state)
    move(state, rates, length)
    gaps_then = _gaps(comparisons, state)
    move(state, rates, -length)

    tolerance = state.task.tolerance
    crossings: set[Number] = set()
    for comparison, gap in gaps_now.items():
        slope = Fraction(gaps_then[comparison] - gap, length)
        if slope:
            crossings.update((level - gap) / slope for level in (-tolerance, 0, tolerance))

    inside = sorted(time for time in crossings if 0 < time < length)
    bounds = pairwise([0, *inside, length])
    midpoints = [Fraction(earlier + later, 2) for earlier, later in bounds]
    return sorted([*inside, *midpoints])


def _gaps(comparisons: Iterable[Comparison], state: TimedState) -> dict[Comparison, Number]:
    """By how much each left side exceeds its right side. One that has no value is left out."""
    gaps = {}
    for comparison in comparisons:
        with suppress(UndefinedError):
            left = evaluate(comparison.left, {}, state.values)
            gaps[comparison] = left - evaluate(comparison.right, {}, state.values)
    return gaps


def _ground_comparisons(task: Task, condition: Condition) -> Iterator[Comparison]:
    match condition:
        case Comparison():
            yield condition
        case Not(part):
            yield from _ground_comparisons(task, part)
        case And(parts) | Or(parts):
            for part in parts:
                yield from _ground_comparisons(task, part)
        case Exists(variables, part) | Forall(variables, part):
            for binding in task.bindings(variables):
                yield from _ground_comparisons(task, substitute(part, binding))
