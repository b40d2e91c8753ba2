"""Shortest paths between the rooms that local search works with."""

import heapq

import numpy as np
from numpy.typing import NDArray

from museplan.runtime.jit import Floats, Ints, kernel


@kernel
def shortest_paths(
    first: Ints,
    heads: Ints,
    times: Floats,
    sources: Ints,
    distance: Floats,
    previous: NDArray[np.int32],
) -> None:
    """Dijkstra from each source. The arcs of room r are those from `first[r]` to `first[r + 1]`.

    Fills `distance` between sources, which holds the value for "unreachable" on entry, and
    `previous` for every room.
    """
    far = np.empty(len(first) - 1)
    for row in range(len(sources)):
        far[:] = np.inf
        far[sources[row]] = 0.0
        queue = [(0.0, sources[row])]
        while queue:
            reached, room = heapq.heappop(queue)
            if reached > far[room]:
                continue
            for arc in range(first[room], first[room + 1]):
                head = heads[arc]
                if reached + times[arc] < far[head]:
                    far[head] = reached + times[arc]
                    previous[row, head] = room
                    heapq.heappush(queue, (reached + times[arc], head))
        for column in range(len(sources)):
            distance[row, column] = min(distance[row, column], far[sources[column]])
