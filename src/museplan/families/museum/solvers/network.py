"""A directed graph in arrays, and the questions about it that maximum flows answer."""

import numpy as np

from museplan.families.museum.solvers.kernels.separation import (
    VIOLATION,
    Digraph,
    new_residual,
    route_surplus,
    violated_cuts,
)
from museplan.runtime.jit import Floats, Ints

_CREEP_SHARE = 0.01
"""The extra flow on every arc, as a share of a typical room's visit."""
_NESTED_CUTS = 3
"""How many cuts are sought around one room."""
_BUFFER_PER_ELEMENT = 40
"""The space for a kernel's answers, for each arc and room. Cuts that do not fit wait a round."""

Cut = tuple[int, list[int]]
"""A room, and arcs of which every walk from the start to that room uses one."""


class Network:
    """Arc number i leads from room `tails[i]` to room `heads[i]`."""

    def __init__(self, room_count: int, tails: Ints, heads: Ints) -> None:
        self.room_count = room_count
        self.tails = tails
        self.heads = heads

        # List each arc under both its rooms.
        arc_ends = np.concatenate((heads, tails))
        by_room = np.argsort(arc_ends, kind="stable")
        first = np.searchsorted(arc_ends[by_room], np.arange(room_count + 1))
        incident = by_room % max(len(tails), 1)
        self._graph = Digraph(first, incident, tails, heads)
        self._buffer = np.empty(_BUFFER_PER_ELEMENT * (len(tails) + room_count), np.int64)

    def arcs_at(self, room: int) -> Ints:
        """Return the arcs into and out of a room."""
        first = self._graph.first
        return self._graph.incident[first[room] : first[room + 1]]

    def connectivity_cuts(self, flow: Floats, visited: Floats, start: int) -> list[Cut]:
        """Return cuts whose arcs carry less flow than their room is visited."""
        by_falling_visit = np.argsort(-visited, kind="stable")
        visited_rooms = int((visited > VIOLATION).sum())
        median_visit = visited[by_falling_visit[visited_rooms // 2]]

        # A little extra "creep" flow on every arc favours cuts with few arcs, which a linear
        # program cannot evade through the next door. The true flow is tried if that finds few.
        for creep in (_CREEP_SHARE * median_visit, 0.0):
            capacity = flow + creep
            written = violated_cuts(
                self._graph,
                new_residual(capacity, self.room_count),
                capacity,
                visited,
                by_falling_visit,
                start,
                _NESTED_CUTS,
                self._buffer,
            )
            cuts = [(numbers[0], numbers[1:]) for numbers in self._read_lists(written)]
            if len(cuts) > _NESTED_CUTS:
                break
        return cuts

    def starved_sets(self, capacity: Floats, surplus: Floats) -> list[list[int]]:
        """Return sets of rooms whose shortage is more than the arcs into them can carry.

        A shortage is a negative surplus. `surplus` is used up.
        """
        residual = new_residual(capacity, self.room_count)
        written = route_surplus(self._graph, residual, surplus, self._buffer)
        return self._read_lists(written)

    def balancing_flow(self, capacity: Floats, surplus: Floats) -> Floats | None:
        """Return a flow that meets every shortage from the surpluses, or None if there is none.

        `surplus` is used up.
        """
        residual = new_residual(capacity, self.room_count)
        written = route_surplus(self._graph, residual, surplus, self._buffer)
        return None if written else residual.flow

    def _read_lists(self, written: int) -> list[list[int]]:
        """Decode the start of the buffer, where each list follows its own length."""
        numbers = self._buffer[:written].tolist()
        lists = []
        position = 0
        while position < written:
            first = position + 1
            position = first + numbers[position]
            lists.append(numbers[first:position])
        return lists
