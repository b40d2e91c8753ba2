"""Arcs that stand for several arcs of the instance, and the walk that counts of them describe."""

from collections.abc import Mapping, Set
from itertools import pairwise
from typing import NamedTuple

_MOST_BRIDGES = 25
"""A room with more pairs of a way in and a way out is not worth trying to contract."""

Arc = tuple[int, int]


class Passage(NamedTuple):
    """The path in the instance that an arc stands for."""

    time: int
    rooms: tuple[int, ...]
    """The rooms after the arc's tail, up to and including its head."""


Passages = dict[Arc, Passage]


def plain_passages(arcs: Mapping[Arc, int]) -> Passages:
    """Return the arcs as passages that each stand for just that arc."""
    return {(tail, head): Passage(time, (head,)) for (tail, head), time in arcs.items()}


def euler_walk(start: int, passes: Mapping[Arc, int], passages: Passages) -> list[int]:
    """Return a walk in the instance that passes each arc so many times (Hierholzer's algorithm).

    Each room but the walk's two ends must be entered as often as it is left. Loops that are not
    connected to the start are left out.
    """
    unused: dict[int, list[int]] = {}
    for (tail, head), count in passes.items():
        unused.setdefault(tail, []).extend([head] * count)

    # Follow unused arcs. A room with none left is the last of what remains of the trail.
    stack = [start]
    backwards = []
    while stack:
        heads = unused.get(stack[-1])
        if heads:
            stack.append(heads.pop())
        else:
            backwards.append(stack.pop())

    walk = [start]
    for arc in pairwise(reversed(backwards)):
        walk += passages[arc].rooms
    return walk


def contracted(passages: Passages, kept: Set[int]) -> Passages:
    """Remove rooms that are not `kept`, wherever that does not raise the number of arcs.

    Corridors, dead ends and forks go. Each way through a removed room becomes one arc, a *bridge*,
    so the distances between the remaining rooms stay as they are.
    """
    graph = _ShrinkingGraph(passages)
    # The rooms with the fewest ways in come last in the list, and so are tried first.
    waiting = sorted(graph.tails.keys() - kept, key=lambda room: -len(graph.tails[room]))
    while waiting:
        room = waiting.pop()
        if graph.can_contract(room):
            neighbours = graph.contract(room)
            waiting += neighbours - kept  # Their arcs have changed, so they get another try.
    return graph.passages


class _ShrinkingGraph:
    """Passages with the neighbours of each room, kept in step as rooms are contracted."""

    def __init__(self, passages: Passages) -> None:
        self.passages = dict(passages)
        self.tails: dict[int, set[int]] = {room: set() for arc in passages for room in arc}
        """For each room, the rooms with an arc into it."""
        self.heads: dict[int, set[int]] = {room: set() for room in self.tails}
        """For each room, the rooms that its arcs lead to."""
        for tail, head in passages:
            self.heads[tail].add(head)
            self.tails[head].add(tail)

    def can_contract(self, room: int) -> bool:
        """Whether the room's bridges would add no more arcs than its removal saves."""
        ways_in = len(self.tails[room])
        ways_out = len(self.heads[room])
        if ways_in * ways_out > _MOST_BRIDGES:
            return False
        new_arcs = sum(bridge not in self.passages for bridge in self._bridges(room))
        return new_arcs <= ways_in + ways_out

    def contract(self, room: int) -> set[int]:
        """Replace the room's arcs by bridges, and return the rooms that were its neighbours."""
        for tail, head in self._bridges(room):
            way_in = self.passages[tail, room]
            way_out = self.passages[room, head]
            bridge = Passage(way_in.time + way_out.time, way_in.rooms + way_out.rooms)
            existing = self.passages.get((tail, head))
            if existing is None or bridge.time < existing.time:
                self.passages[tail, head] = bridge
                self.heads[tail].add(head)
                self.tails[head].add(tail)

        for tail in self.tails[room]:
            del self.passages[tail, room]
            self.heads[tail].remove(room)
        for head in self.heads[room]:
            del self.passages[room, head]
            self.tails[head].remove(room)

        neighbours = self.tails[room] | self.heads[room]
        self.tails[room] = set()
        self.heads[room] = set()
        return neighbours

    def _bridges(self, room: int) -> list[Arc]:
        bridges = []
        for tail in self.tails[room]:
            for head in self.heads[room]:
                if tail != head:  # Stepping into an empty room and back out gains nothing.
                    bridges.append((tail, head))
        return bridges
