"""Shortest paths in exact numbers. networkx would cost more to import than these take to run."""

import heapq
from collections.abc import Iterable
from typing import Generic, NamedTuple, TypeVar

from museplan.base.numbers import Number

R = TypeVar("R", str, int)
N = TypeVar("N", int, Number)


class Tree(NamedTuple, Generic[R, N]):
    """The shortest paths from one room to all that it reaches."""

    distance: dict[R, N]
    previous: dict[R, R]

    def path(self, room: R) -> list[R]:
        """The rooms after the source, up to and including `room`."""
        rooms = []
        while room in self.previous:
            rooms.append(room)
            room = self.previous[room]
        return rooms[::-1]


class Graph(Generic[R, N]):
    def __init__(self, arcs: Iterable[tuple[R, R, N]]) -> None:
        self.successors: dict[R, list[tuple[R, N]]] = {}
        self._trees: dict[R, Tree[R, N]] = {}
        for tail, head, time in arcs:
            self.successors.setdefault(tail, []).append((head, time))

    def reversed(self) -> "Graph[R, N]":
        return Graph((head, tail, t) for tail, arcs in self.successors.items() for head, t in arcs)

    def tree(self, source: R) -> Tree[R, N]:
        """Dijkstra's algorithm, remembered for each source."""
        if source not in self._trees:
            tree: Tree[R, N] = Tree({source: 0}, {})
            queue: list[tuple[N, R]] = [(0, source)]
            while queue:
                far, room = heapq.heappop(queue)
                if far > tree.distance[room]:
                    continue
                for head, time in self.successors.get(room, ()):
                    if head not in tree.distance or far + time < tree.distance[head]:
                        tree.distance[head], tree.previous[head] = far + time, room
                        heapq.heappush(queue, (far + time, head))
            self._trees[source] = tree
        return self._trees[source]
