"""The arcs of a visit as arrays, their connectivity cuts, and the walk that arc counts describe."""

from collections.abc import Iterator, Mapping, Set

import numpy as np

from museplan.families.museum.solvers.kernels.separation import route_surplus, violated_cuts
from museplan.runtime.jit import Floats, Ints

_CREEP = 0.01
_NESTING = 3

Paths = dict[tuple[int, int], tuple[int, tuple[int, ...]]]
"""For each arc, its time and the rooms after its tail that it stands for."""


class Network:
    """A directed graph for maximum flows. Rooms keep their numbers in the instance."""

    def __init__(self, rooms: int, tails: Ints, heads: Ints) -> None:
        self.rooms, self.tails, self.heads = rooms, tails, heads
        touched = np.concatenate((heads, tails))
        order = np.argsort(touched, kind="stable")
        self._first = np.searchsorted(touched[order], np.arange(rooms + 1))
        self._incident = order % max(len(tails), 1)
        self._graph = self._first, self._incident, tails, heads
        self._buffer = np.empty(40 * (len(tails) + rooms), np.int64)

    def arcs_at(self, room: int) -> Ints:
        """The arcs into and out of a room."""
        return self._incident[self._first[room] : self._first[room + 1]]

    def cuts(self, flow: Floats, visited: Floats, start: int) -> list[list[int]]:
        """Each is a room, then arcs that every walk to it uses but that carry less than its visit.

        A little extra flow on every arc favours cuts with few arcs, which a linear program cannot
        evade through the next door. Only if that finds few is the true flow tried.
        """
        order = np.argsort(-visited, kind="stable")
        typical = visited[order[int((visited > 1e-3).sum()) // 2]]
        for extra in (_CREEP * typical, 0.0):
            written = violated_cuts(
                *self._graph, flow + extra, visited, order, start, _NESTING, self._buffer
            )
            if len(cuts := list(self._lists(written))) > _NESTING:
                break
        return cuts

    def starved(self, capacity: Floats, surplus: Floats) -> Iterator[list[int]]:
        """Sets of rooms whose shortage the arcs into them cannot carry."""
        written = route_surplus(
            *self._graph, capacity, np.zeros(len(capacity)), surplus, self._buffer
        )
        return self._lists(written)

    def routed(self, capacity: Floats, surplus: Floats) -> Floats | None:
        """A flow that carries all surplus to the rooms that are short, if there is one."""
        sent = np.zeros(len(capacity))
        return None if route_surplus(*self._graph, capacity, sent, surplus, self._buffer) else sent

    def _lists(self, length: int) -> Iterator[list[int]]:
        written, at = self._buffer[:length].tolist(), 0
        while at < length:
            yield written[at + 1 : at + 1 + written[at]]
            at += 1 + written[at]


def euler_walk(start: int, passes: Mapping[tuple[int, int], int], paths: Paths) -> list[int]:
    """A trail over balanced counts of arcs (Hierholzer). Loops that it never meets are lost."""
    unused: dict[int, list[int]] = {}
    for (tail, head), count in passes.items():
        unused.setdefault(tail, []).extend([head] * count)
    stack, trail = [start], []
    while stack:
        if unused.get(stack[-1]):
            stack.append(unused[stack[-1]].pop())
        else:
            trail.append(stack.pop())
    walk = [trail.pop()]
    while trail:
        walk += paths[walk[-1], trail.pop()][1]
    return walk


def plain_paths(arcs: Mapping[tuple[int, int], int]) -> Paths:
    return {arc: (time, arc[1:]) for arc, time in arcs.items()}


def contracted(paths: Paths, kept: Set[int]) -> Paths:
    """Bridge rooms that are not `kept` where that adds no arcs: corridors, dead ends and forks."""
    paths = dict(paths)
    before: dict[int, set[int]] = {room: set() for arc in paths for room in arc}
    after: dict[int, set[int]] = {room: set() for room in before}
    for tail, head in paths:
        after[tail].add(head)
        before[head].add(tail)
    waiting = sorted(before.keys() - kept, key=lambda room: -len(before[room]))
    while waiting:
        room = waiting.pop()
        tails, heads = before[room], after[room]
        if len(tails) * len(heads) > 25:
            continue
        bridges = [(tail, head) for tail in tails for head in heads if tail != head]
        if sum(bridge not in paths for bridge in bridges) > len(tails) + len(heads):
            continue
        for tail, head in bridges:
            (one, into), (other, out) = paths[tail, room], paths[room, head]
            if (tail, head) not in paths or one + other < paths[tail, head][0]:
                paths[tail, head] = one + other, into + out
                after[tail].add(head)
                before[head].add(tail)
        for tail in tails:
            del paths[tail, room]
            after[tail].remove(room)
        for head in heads:
            del paths[room, head]
            before[head].remove(room)
        waiting += (tails | heads) - kept
        before[room], after[room] = set(), set()
    return paths
