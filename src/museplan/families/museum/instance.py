"""A visit as solvers see it: numbered rooms, whole numbers, and nothing that is out of reach.

Time is counted in *ticks* and utility in *points*. Each is the largest unit of which all the
visit's numbers are whole multiples, so a better tour gains at least one point.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from math import gcd
from typing import NamedTuple

from museplan.base.numbers import Number, common_denominator, exact
from museplan.families.museum.paths import Graph
from museplan.families.museum.visit import Tour, Visit, Work

# Within these limits, sums of ticks and of points are exact in float64 and in int64.
MAX_TICKS = 10**10
"""The largest budget."""
MAX_POINTS = 10**14
"""The largest utility of all items together."""


class Item(NamedTuple):
    """An optional work with a positive utility."""

    room: int
    utility: int
    time: int
    name: str


class Solution(NamedTuple):
    """A walk, and the numbers of the items seen along it."""

    walk: tuple[int, ...]
    items: tuple[int, ...]


@dataclass(frozen=True)
class Instance:
    """A visit in ticks and points. A room's number is its position in `rooms`."""

    rooms: tuple[str, ...]
    arcs: dict[tuple[int, int], int]
    start: int
    end: int
    budget: int
    """The ticks for walking and for items. The time of the required works is already deducted."""
    items: tuple[Item, ...]
    """Sorted by falling utility per time."""
    stops: frozenset[int]
    """The rooms of the required works, which every walk must pass."""
    required: tuple[Work, ...]
    utility_unit: Number
    """The utility of one point."""
    rounded: bool
    """Whether numbers had to be rounded up. Tours stay valid, but proofs do not carry over."""

    @classmethod
    def of(cls, visit: Visit) -> "Instance":
        """Reduce and scale a visit. `infeasibility(visit)` must have found nothing."""
        required = tuple(work for work in visit.works if work.required)
        budget = visit.budget - sum(work.time for work in required)

        # Drop what no tour can use.
        reach = _Reach(visit, budget)
        rooms = reach.rooms()
        arcs = reach.arcs()
        works = reach.optional_works()
        number = {room: position for position, room in enumerate(rooms)}

        # No tour needs more time than a walk across the whole museum to each room, and all the
        # works. Cutting a generous budget down to that saves it from being rounded.
        times = [*arcs.values(), *(work.time for work in works)]
        budget = min(budget, (len(rooms) + 1) * sum(times))

        # Choose the units. They are coarser than the exact ones only to stay within the limits.
        utilities = [work.utility for work in works]
        exact_tick = _common_unit(times)
        exact_point = _common_unit(utilities)
        tick = max(exact_tick, Fraction(budget, MAX_TICKS))
        point = max(exact_point, Fraction(sum(utilities), MAX_POINTS))

        # Times round up and the budget rounds down, so whatever fits here fits the visit.
        arc_ticks = {}
        for (tail, head), time in arcs.items():
            arc_ticks[number[tail], number[head]] = _units_in(time, tick)
        items = []
        for work in works:
            points = _units_in(work.utility, point)
            ticks = _units_in(work.time, tick)
            items.append(Item(number[work.room], points, ticks, work.name))
        items.sort(key=lambda item: item.time / item.utility)

        return cls(
            rooms=tuple(rooms),
            arcs=arc_ticks,
            start=number[visit.start],
            end=number[visit.end],
            budget=budget // tick,
            items=tuple(items),
            stops=frozenset(number[work.room] for work in required),
            required=required,
            utility_unit=point,
            rounded=tick != exact_tick or point != exact_point,
        )

    @cached_property
    def graph(self) -> Graph[int, int]:
        return Graph((*arc, time) for arc, time in self.arcs.items())

    @cached_property
    def to_end(self) -> dict[int, int]:
        """The ticks of the shortest walk from each room to the end."""
        return self.graph.reversed().tree(self.end).distance

    def length(self, walk: Sequence[int]) -> int:
        """Return the ticks that a walk takes."""
        return sum(self.arcs[arc] for arc in pairwise(walk))

    def points(self, items: Iterable[int]) -> int:
        """Return the points of the items with these numbers."""
        return sum(self.items[item].utility for item in items)

    def utility(self, points: int) -> Number:
        """Return the visit's own utility of a tour whose items are worth so many points."""
        required_utility = sum(work.utility for work in self.required)
        return exact(points * self.utility_unit + required_utility)

    def tour(self, solution: Solution) -> Tour:
        """Return the solution in the visit's own names, with the required works added."""
        rooms = [self.rooms[room] for room in solution.walk]
        works = [work.name for work in self.required]
        works += [self.items[item].name for item in solution.items]
        return Tour(tuple(rooms), tuple(works))


class _Reach:
    """The parts of a visit that some walk from the start to the end can use within a budget."""

    def __init__(self, visit: Visit, budget: Number) -> None:
        graph: Graph[str, Number] = Graph((*arc, time) for arc, time in visit.arcs.items())
        self._visit = visit
        self._budget = budget
        self._from_start = graph.tree(visit.start).distance
        self._to_end = graph.reversed().tree(visit.end).distance

    def rooms(self) -> list[str]:
        return [room for room in self._visit.rooms if self._fits(room, 0, room)]

    def arcs(self) -> dict[tuple[str, str], Number]:
        arcs = {}
        for (tail, head), time in self._visit.arcs.items():
            if tail != head and self._fits(tail, time, head):
                arcs[tail, head] = time
        return arcs

    def optional_works(self) -> list[Work]:
        works = []
        for work in self._visit.works:
            if work.required or work.utility <= 0:
                continue
            if self._fits(work.room, work.time, work.room):
                works.append(work)
        return works

    def _fits(self, arrival: str, time: Number, departure: str) -> bool:
        """Whether one can walk to `arrival`, spend `time`, and reach the end from `departure`."""
        if arrival not in self._from_start or departure not in self._to_end:
            return False
        return self._from_start[arrival] + time + self._to_end[departure] <= self._budget


def _common_unit(values: list[Number]) -> Number:
    """Return the largest number of which all the values are whole multiples."""
    scale = common_denominator(values)
    divisor = gcd(*(int(value * scale) for value in values))
    if divisor == 0:  # There are only zeros, so any unit will do.
        return 1
    return exact(Fraction(divisor, scale))


def _units_in(value: Number, unit: Number) -> int:
    """Return `value / unit`, rounded up, in exact arithmetic."""
    return -(-value // unit)
