"""A visit as solvers see it: numbered rooms, whole numbers, and nothing that is out of reach."""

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

MAX_TICKS = 10**10
MAX_POINTS = 10**14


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
    """Required works are already paid for. What remains of them is that their rooms are stops."""

    rooms: tuple[str, ...]
    arcs: dict[tuple[int, int], int]
    start: int
    end: int
    budget: int
    items: tuple[Item, ...]
    """By falling utility per time."""
    stops: frozenset[int]
    required: tuple[Work, ...]
    utility_unit: Number
    rounded: bool
    """Whether numbers had to be rounded up. Tours stay valid, but proofs do not carry over."""

    @classmethod
    def of(cls, visit: Visit) -> "Instance":
        """The visit must have no infeasibility."""
        required = tuple(work for work in visit.works if work.required)
        budget = visit.budget - sum(work.time for work in required)
        graph: Graph[str, Number] = Graph((*arc, time) for arc, time in visit.arcs.items())
        ahead, behind = graph.tree(visit.start).distance, graph.reversed().tree(visit.end).distance

        def fits(one: str, time: Number, other: str) -> bool:
            return one in ahead and other in behind and ahead[one] + time + behind[other] <= budget

        number = {room: i for i, room in enumerate(r for r in visit.rooms if fits(r, 0, r))}
        arcs = {(a, b): time for (a, b), time in visit.arcs.items() if a != b and fits(a, time, b)}
        works = [
            w
            for w in visit.works
            if w.utility > 0 and not w.required and fits(w.room, w.time, w.room)
        ]
        times, utilities = (
            [*arcs.values(), *(work.time for work in works)],
            [work.utility for work in works],
        )
        # No tour needs more than a walk across the whole museum to each room, and all the works.
        budget = min(budget, (len(number) + 1) * sum(times))
        exact_units = _unit(times), _unit(utilities)
        tick = max(exact_units[0], Fraction(budget, MAX_TICKS))
        point = max(exact_units[1], Fraction(sum(utilities), MAX_POINTS))
        items = [
            Item(number[w.room], -(-w.utility // point), -(-w.time // tick), w.name) for w in works
        ]
        return cls(
            rooms=tuple(number),
            arcs={(number[a], number[b]): -(-time // tick) for (a, b), time in arcs.items()},
            start=number[visit.start],
            end=number[visit.end],
            budget=budget // tick,
            items=tuple(sorted(items, key=lambda item: item.time / item.utility)),
            stops=frozenset(number[work.room] for work in required),
            required=required,
            utility_unit=point,
            rounded=(tick, point) != exact_units,
        )

    @cached_property
    def graph(self) -> Graph[int, int]:
        return Graph((*arc, time) for arc, time in self.arcs.items())

    @cached_property
    def to_end(self) -> dict[int, int]:
        return self.graph.reversed().tree(self.end).distance

    def length(self, walk: Sequence[int]) -> int:
        return sum(self.arcs[arc] for arc in pairwise(walk))

    def points(self, items: Iterable[int]) -> int:
        return sum(self.items[item].utility for item in items)

    def utility(self, points: int) -> Number:
        """The visit's own utility of a tour whose items are worth so many points."""
        return exact(points * self.utility_unit + sum(work.utility for work in self.required))

    def tour(self, solution: Solution) -> Tour:
        works = (
            *(work.name for work in self.required),
            *(self.items[i].name for i in solution.items),
        )
        return Tour(tuple(self.rooms[room] for room in solution.walk), works)


def _unit(values: list[Number]) -> Number:
    """The largest number of which all the values are whole multiples."""
    scale = common_denominator(values)
    return exact(Fraction(gcd(*(int(value * scale) for value in values)) or 1, scale))
