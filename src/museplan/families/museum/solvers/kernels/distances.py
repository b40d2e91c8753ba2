"""Shortest paths between the rooms that local search works with."""

import heapq

import numpy as np
from numpy.typing import NDArray

from museplan.runtime.jit import Floats, Ints, kernel


@kernel
def shortest_paths(
    first_arc: Ints,
    heads: Ints,
    times: Floats,
    sources: Ints,
    distance: Floats,
    previous: NDArray[np.int32],
) -> None:
    """Run Dijkstra's algorithm from each source, and fill a row of both tables for it.

    The arcs that leave room r are those from `first_arc[r]` up to `first_arc[r + 1]`. `distance`
    has a column for each source, and must hold the value for "unreachable" on entry. `previous`
    has a column for each room.
    """
    room_distance = np.empty(len(first_arc) - 1)
    for row in range(len(sources)):
        source = sources[row]
        room_distance[:] = np.inf
        room_distance[source] = 0.0

        queue = [(0.0, source)]
        while queue:
            reached, room = heapq.heappop(queue)
            if reached > room_distance[room]:  # A shorter path was found after this was queued.
                continue
            for arc in range(first_arc[room], first_arc[room + 1]):
                head = heads[arc]
                arrival = reached + times[arc]
                if arrival < room_distance[head]:
                    room_distance[head] = arrival
                    previous[row, head] = room
                    heapq.heappush(queue, (arrival, head))

        for column in range(len(sources)):
            found = room_distance[sources[column]]
            distance[row, column] = min(distance[row, column], found)
