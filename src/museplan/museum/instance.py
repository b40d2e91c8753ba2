"""A visit as solvers see it: numbered rooms, whole numbers, and nothing that is out of reach."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from math import gcd
from typing import NamedTuple

from museplan.museum.paths import Graph
from museplan.museum.visit import Tour, Visit, Work
from museplan.pddl import UnsupportedError
from museplan.pddl.numbers import Number, common_denominator, exact

MAX_WHOLE = 2**62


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

    @classmethod
    def of(cls, visit: Visit) -> "Instance":
        """The visit must have no obstacle."""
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
        tick = _unit([*arcs.values(), *(work.time for work in works)])
        point = _unit([work.utility for work in works])
        items = [Item(number[w.room], w.utility // point, w.time // tick, w.name) for w in works]
        whole_arcs = {(number[a], number[b]): time // tick for (a, b), time in arcs.items()}
        # No tour needs more than a walk across the whole museum to each room, and all the works.
        enough = (len(number) + 1) * sum(whole_arcs.values()) + sum(item.time for item in items)
        ticks = min(budget // tick, enough)
        if (
            max(ticks * (len(items) + len(number)), sum(item.utility for item in items))
            >= MAX_WHOLE
        ):
            raise UnsupportedError("its times or utilities have too many digits; round them")
        return cls(
            rooms=tuple(number),
            arcs=whole_arcs,
            start=number[visit.start],
            end=number[visit.end],
            budget=ticks,
            items=tuple(sorted(items, key=lambda item: item.time / item.utility)),
            stops=frozenset(number[work.room] for work in required),
            required=required,
            utility_unit=point,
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
