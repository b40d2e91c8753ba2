"""Why a visit is impossible, and how much time it would need."""

from itertools import combinations

from museplan.base.numbers import Number, show
from museplan.families.museum.paths import Graph
from museplan.families.museum.visit import Visit

EXACT_STOPS = 12
"""Up to so many rooms with required works, the time needed is exact. Beyond, it is a bound."""


def infeasibility(visit: Visit) -> str:
    """A proof in words that no tour exists, or nothing."""
    graph: Graph[str, Number] = Graph((*arc, time) for arc, time in visit.arcs.items())
    ahead, behind = graph.tree(visit.start).distance, graph.reversed().tree(visit.end).distance
    if visit.end not in ahead:
        return f"no walk leads from {visit.start} to {visit.end}, however long the visit"
    budget = f"time units, and the budget is {show(visit.budget)}"
    required = [work for work in visit.works if work.required]
    if not required and ahead[visit.end] > visit.budget:
        return f"the shortest walk to an exit needs {show(ahead[visit.end])} {budget}"
    for work in required:
        if work.room not in ahead or work.room not in behind:
            return (
                f"no walk to an exit passes {work.room}, the room of the required work {work.name}"
            )
    stops = sorted({work.room for work in required}, key=lambda r: (-ahead[r] - behind[r], r))
    walking = shortest_through(graph, visit.start, stops[:EXACT_STOPS], visit.end)
    if walking is None:
        return "one-way doors let no walk pass the rooms of all the required works"
    needed = walking + sum(work.time for work in required)
    if needed > visit.budget:
        least = "at least " * (len(stops) > EXACT_STOPS)
        return f"the required works and the walk to them need {least}{show(needed)} {budget}"
    return ""


def shortest_through(
    graph: Graph[str, Number], start: str, stops: list[str], end: str
) -> Number | None:
    """The length of the shortest walk that passes all the stops (Held and Karp)."""
    distance = {room: graph.tree(room).distance for room in (start, *stops)}
    best: dict[frozenset[str], dict[str, Number]] = {frozenset(): {start: 0}}

    def onward(passed: frozenset[str], room: str) -> list[Number]:
        return [
            far + distance[last][room]
            for last, far in best[passed].items()
            if room in distance[last]
        ]

    for size in range(1, len(stops) + 1):
        for passed in map(frozenset, combinations(stops, size)):
            best[passed] = {
                room: min(ways) for room in passed if (ways := onward(passed - {room}, room))
            }
    return min(onward(frozenset(stops), end), default=None)
