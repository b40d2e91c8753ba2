"""Shortest paths in exact numbers, by Dijkstra's algorithm.

networkx would take longer to import than these searches take to run.
"""

import heapq
from collections.abc import Iterable, Set
from typing import Generic, NamedTuple, TypeVar

from museplan.base.numbers import Number

RoomT = TypeVar("RoomT", str, int)
TimeT = TypeVar("TimeT", int, Number)


class Tree(NamedTuple, Generic[RoomT, TimeT]):
    """The shortest paths from one room, the source, to all rooms that it reaches."""

    distance: dict[RoomT, TimeT]
    previous: dict[RoomT, RoomT]
    """The room before each room on its path. The source has none."""

    def path(self, room: RoomT) -> list[RoomT]:
        """Return the rooms after the source, up to and including `room`."""
        backwards = []
        while room in self.previous:
            backwards.append(room)
            room = self.previous[room]
        return backwards[::-1]


class Graph(Generic[RoomT, TimeT]):
    """A directed graph, given as (tail, head, time) triples. No time may be negative."""

    def __init__(self, arcs: Iterable[tuple[RoomT, RoomT, TimeT]]) -> None:
        self.successors: dict[RoomT, list[tuple[RoomT, TimeT]]] = {}
        self._trees: dict[RoomT, Tree[RoomT, TimeT]] = {}
        for tail, head, time in arcs:
            self.successors.setdefault(tail, []).append((head, time))

    def reversed(self) -> "Graph[RoomT, TimeT]":
        """Return the graph with every arc turned round, whose trees give distances to a room."""
        return Graph(
            (head, tail, time)
            for tail, successors in self.successors.items()
            for head, time in successors
        )

    def tree(self, source: RoomT) -> Tree[RoomT, TimeT]:
        """Return the shortest paths from `source`. Each source is searched only once."""
        if source not in self._trees:
            self._trees[source] = self._dijkstra(source)
        return self._trees[source]

    def distance_to_nearest(self, source: RoomT, targets: Set[RoomT]) -> TimeT | None:
        """Return the time from `source` to the nearest target, or None if it reaches none."""
        distance = self._dijkstra(source, until=targets).distance
        return min((distance[room] for room in distance.keys() & targets), default=None)

    def _dijkstra(self, source: RoomT, until: Set[RoomT] = frozenset()) -> Tree[RoomT, TimeT]:
        """Search until a room of `until` is settled. Farther rooms then have no final distance."""
        distance: dict[RoomT, TimeT] = {source: 0}
        previous: dict[RoomT, RoomT] = {}
        queue: list[tuple[TimeT, RoomT]] = [(0, source)]
        while queue:
            reached, room = heapq.heappop(queue)
            if room in until:
                break
            if reached > distance[room]:  # A shorter path was found after this one was queued.
                continue
            for head, time in self.successors.get(room, ()):
                arrival = reached + time
                # Only a strict gain counts, so doors that take no time make no loop in the tree.
                if head not in distance or arrival < distance[head]:
                    distance[head] = arrival
                    previous[head] = room
                    heapq.heappush(queue, (arrival, head))
        return Tree(distance, previous)
