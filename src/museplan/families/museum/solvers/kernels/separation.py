"""Maximum flows that find the rows which a fractional walk violates.

Both kernels augment along shortest paths (the Edmonds-Karp method), and search backwards from the
room that needs flow. When no path is left, the rooms that the search reached are a set whose
entering arcs are all full: a minimum cut.

They write their answers into an array `out` as counted lists: a length, then so many numbers.
"""

from typing import NamedTuple

import numpy as np

from museplan.families.museum.solvers.kernels.subroutine import subroutine
from museplan.runtime.jit import Flags, Floats, Ints, kernel

VIOLATION = 1e-3
"""A smaller lack of flow is not worth a row."""

_EMPTY = 1e-9
"""A smaller capacity or surplus counts as none."""
_NO_ROOM = -1


class Digraph(NamedTuple):
    """`incident[first[r]:first[r + 1]]` are the arcs into and out of room r."""

    first: Ints
    incident: Ints
    tails: Ints
    heads: Ints


class Residual(NamedTuple):
    """A flow under construction, and the work space of a search for an augmenting path."""

    spare: Floats
    """The unused capacity of each arc."""
    flow: Floats
    is_source: Flags
    reached_in: Ints
    """For each room, the number of the last search that reached it. This saves clearing marks."""
    next_arc: Ints
    """For each room that the search reached, its first arc towards the target."""
    queue: Ints
    """The rooms that the search reached, in order."""


def new_residual(capacity: Floats, room_count: int) -> Residual:
    """Return the residual graph of the empty flow. It serves for one call of a kernel."""
    return Residual(
        spare=capacity.copy(),
        flow=np.zeros(len(capacity)),
        is_source=np.zeros(room_count, np.bool_),
        reached_in=np.zeros(room_count, np.int64),
        next_arc=np.zeros(room_count, np.int64),
        queue=np.zeros(room_count, np.int64),
    )


@kernel
def violated_cuts(
    graph: Digraph,
    residual: Residual,
    capacity: Floats,
    visited: Floats,
    by_falling_visit: Ints,
    start: int,
    nesting: int,
    out: Ints,
) -> int:
    """Find sets of rooms, without the start, that are entered less than one of them is visited.

    Each list in `out` is that room, then the arcs into the set. Up to `nesting` sets are found
    around each room. Returns the length written.
    """
    residual.is_source[start] = True
    written = 0
    search = 0
    for target in by_falling_visit:
        if visited[target] <= VIOLATION:
            break
        if residual.is_source[target]:
            continue
        _clear_flow(residual, capacity)

        arrived = 0.0
        cuts = 0
        while arrived < visited[target] - VIOLATION and cuts < nesting:
            search += 1
            source, reached = _search_backwards(graph, residual, target, search)
            if source != _NO_ROOM:
                arrived += _augment(graph, residual, source, target, np.inf)
                continue
            if written + len(capacity) + 2 > len(out):  # The next cut might not fit.
                return written
            arc_count = _write_and_widen_cut(graph, residual, reached, search, out, written + 2)
            out[written] = 1 + arc_count
            out[written + 1] = target
            written += 2 + arc_count
            cuts += 1
            if arc_count == 0:  # Nothing leads into the set, so there is no cut further out.
                break

        # A set around this room is now entered at least as often as any later room is visited.
        # So later searches may stop here, which keeps them short.
        residual.is_source[target] = True
    return written


@kernel
def route_surplus(graph: Digraph, residual: Residual, surplus: Floats, out: Ints) -> int:
    """Send flow from rooms with a surplus to those with a shortage, changing `surplus` to match.

    Each list in `out` is a set of rooms that stays short. Returns the length written.
    """
    for room in range(len(surplus)):
        residual.is_source[room] = surplus[room] > _EMPTY

    written = 0
    search = 0
    for target in range(len(surplus)):
        while surplus[target] < -VIOLATION:
            search += 1
            source, reached = _search_backwards(graph, residual, target, search)
            if source == _NO_ROOM:
                if written + reached + 1 <= len(out):
                    out[written] = reached
                    for index in range(reached):
                        out[written + 1 + index] = residual.queue[index]
                    written += reached + 1
                break
            most = min(surplus[source], -surplus[target])
            amount = _augment(graph, residual, source, target, most)
            surplus[source] -= amount
            surplus[target] += amount
            residual.is_source[source] = surplus[source] > _EMPTY
    return written


@subroutine
def _clear_flow(residual: Residual, capacity: Floats) -> None:
    for arc in range(len(capacity)):
        residual.spare[arc] = capacity[arc]
        residual.flow[arc] = 0.0


@subroutine
def _search_backwards(
    graph: Digraph, residual: Residual, target: int, search: int
) -> tuple[int, int]:
    """Search breadth first for a source that can send more flow to the target.

    Returns the source, or _NO_ROOM if there is none, and the number of rooms in the queue.
    """
    residual.queue[0] = target
    residual.reached_in[target] = search
    reached = 1
    expanded = 0
    while expanded < reached:
        room = residual.queue[expanded]
        expanded += 1
        for index in range(graph.first[room], graph.first[room + 1]):
            # More can arrive over an arc that enters the room, or less can leave over another.
            arc = graph.incident[index]
            enters = graph.heads[arc] == room
            neighbour = graph.tails[arc] if enters else graph.heads[arc]
            if residual.reached_in[neighbour] == search:
                continue
            available = residual.spare[arc] if enters else residual.flow[arc]
            if available <= _EMPTY:
                continue
            residual.reached_in[neighbour] = search
            residual.next_arc[neighbour] = arc
            if residual.is_source[neighbour]:
                return neighbour, reached
            residual.queue[reached] = neighbour
            reached += 1
    return _NO_ROOM, reached


@subroutine
def _augment(graph: Digraph, residual: Residual, source: int, target: int, most: float) -> float:
    """Send as much as possible, up to `most`, along the path just found. Return the amount."""
    # Find the bottleneck.
    amount = most
    room = source
    while room != target:
        arc = residual.next_arc[room]
        if graph.tails[arc] == room:
            amount = min(amount, residual.spare[arc])
            room = graph.heads[arc]
        else:
            amount = min(amount, residual.flow[arc])
            room = graph.tails[arc]

    # Send the flow. Against an arc's direction, that cancels flow which was sent before.
    room = source
    while room != target:
        arc = residual.next_arc[room]
        forwards = graph.tails[arc] == room
        change = amount if forwards else -amount
        residual.spare[arc] -= change
        residual.flow[arc] += change
        room = graph.heads[arc] if forwards else graph.tails[arc]
    return amount


@subroutine
def _write_and_widen_cut(
    graph: Digraph, residual: Residual, reached: int, search: int, out: Ints, position: int
) -> int:
    """Write the arcs into the rooms of a failed search to `out[position:]`. Return their number.

    They also get a whole unit of spare capacity, so that the next cut lies further out.
    """
    arc_count = 0
    for member in range(reached):
        room = residual.queue[member]
        for index in range(graph.first[room], graph.first[room + 1]):
            arc = graph.incident[index]
            if residual.reached_in[graph.tails[arc]] != search:
                out[position + arc_count] = arc
                residual.spare[arc] = 1.0
                arc_count += 1
    return arc_count
