"""Proves that a visit has no tour, and says how much time it would need.

Optional works can be left out. So a tour exists exactly if the shortest walk that passes the rooms
of the required works, together with looking at those works, fits the budget. All numbers are
exact, and no time is negative.
"""

from itertools import combinations

from museplan.base.numbers import Number, show
from museplan.families.museum.paths import Graph
from museplan.families.museum.visit import Visit, Work

EXACT_STOPS = 12
"""Up to so many rooms with required works, the time needed is exact. Beyond, it is a bound."""


def infeasibility(visit: Visit) -> str:
    """Return why the visit has no tour, or "".

    A reason is a proof. With more than EXACT_STOPS rooms of required works, "" is no proof that
    there is a tour.
    """
    graph: Graph[str, Number] = Graph((*arc, time) for arc, time in visit.arcs.items())
    from_start = graph.tree(visit.start).distance
    if visit.end not in from_start:
        return f"no walk leads from {visit.start} to {visit.end}, however long the visit"

    required = [work for work in visit.works if work.required]
    if required:
        return _required_works_infeasibility(visit, graph, required)

    needed = from_start[visit.end]
    if needed > visit.budget:
        return f"the shortest walk to an exit needs {_against_budget(needed, visit)}"
    return ""


def _required_works_infeasibility(
    visit: Visit, graph: Graph[str, Number], required: list[Work]
) -> str:
    from_start = graph.tree(visit.start).distance
    to_end = graph.reversed().tree(visit.end).distance

    shortest_via: dict[str, Number] = {}
    for work in required:
        room = work.room
        if room not in from_start or room not in to_end:
            return f"no walk to an exit passes {room}, the room of the required work {work.name}"
        shortest_via[room] = from_start[room] + to_end[room]

    # A walk through only some of the stops is a lower bound. The remotest give a good one, and
    # they make sure that each stop on its own is within reach, which `Instance` relies on.
    stops = sorted(shortest_via, key=lambda room: (-shortest_via[room], room))
    walking = shortest_through(graph, visit.start, stops[:EXACT_STOPS], visit.end)
    if walking is None:
        return "one-way doors let no walk pass the rooms of all the required works"

    needed = walking + sum(work.time for work in required)
    if needed <= visit.budget:
        return ""
    need = "need at least" if len(stops) > EXACT_STOPS else "need"
    return f"the required works and the walk to them {need} {_against_budget(needed, visit)}"


def _against_budget(needed: Number, visit: Visit) -> str:
    return f"{show(needed)} time units, and the budget is {show(visit.budget)}"


def shortest_through(
    graph: Graph[str, Number], start: str, stops: list[str], end: str
) -> Number | None:
    """Return the length of the shortest walk from start to end that passes all stops, or None.

    This is the Held-Karp dynamic programme over sets of stops, so its time doubles with each stop.
    """
    distances = {room: graph.tree(room).distance for room in (start, *stops)}

    # shortest[passed][last]: the length of the shortest walk that passes those stops, and ends at
    # the stop `last`. A stop at which no such walk can end is left out.
    shortest: dict[frozenset[str], dict[str, Number]] = {frozenset(): {start: 0}}

    def extend(passed: frozenset[str], room: str) -> Number | None:
        """Return the length of the shortest walk that passes those stops and then ends there."""
        lengths = [
            length + distances[last][room]
            for last, length in shortest[passed].items()
            if room in distances[last]
        ]
        return min(lengths, default=None)

    # Each set builds on the sets with one stop fewer.
    for size in range(1, len(stops) + 1):
        for subset in combinations(stops, size):
            passed = frozenset(subset)
            shortest[passed] = {}
            for last in subset:
                length = extend(passed - {last}, last)
                if length is not None:
                    shortest[passed][last] = length

    return extend(frozenset(stops), end)
