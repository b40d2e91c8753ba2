"""Cheapest ways home when visits are not demanded but rewarded."""

import numpy as np

from museplan.families.trips.solvers.kernels.graph import NEVER, Bounds, Graph
from museplan.runtime.jit import Floats, Ints, kernel


@kernel
def fill(graph: Graph, bounds: Bounds) -> None:
    """Compute `to_go` and `by_leg` for the rewards, backwards in time."""
    to_go, rewards = bounds.to_go, bounds.rewards
    for node in range(len(graph.wait) - 1, -1, -1):
        best = to_go[graph.wait[node]]  # The last entry, for -1, is NEVER.
        for leg in range(graph.first_leg[node], graph.first_leg[node + 1]):
            after = min(0 if graph.may_end[leg] else NEVER, to_go[graph.passing[leg]])
            if to_go[graph.staying[leg]] < NEVER:
                after = min(after, to_go[graph.staying[leg]] - rewards[graph.visits[leg]])
            bounds.by_leg[leg] = after + graph.cost[leg] if after < NEVER else NEVER
            best = min(best, bounds.by_leg[leg])
        to_go[node] = best


@kernel
def count_visits(graph: Graph, bounds: Bounds) -> Floats:
    """How often the cheapest way from the start visits each destination."""
    visits, node = np.zeros(graph.destinations), graph.start
    while node >= 0:
        leg, end = graph.first_leg[node], graph.first_leg[node + 1]
        while leg < end and bounds.by_leg[leg] != bounds.to_go[node]:
            leg += 1
        if leg == end:
            node = graph.wait[node]
            continue
        after, node = bounds.by_leg[leg] - graph.cost[leg], graph.staying[leg]
        if node >= 0 and after == bounds.to_go[node] - bounds.rewards[graph.visits[leg]]:
            visits[graph.visits[leg]] += 1
        else:
            node = -1 if graph.may_end[leg] and after == 0 else graph.passing[leg]
    return visits


@kernel
def room(graph: Graph) -> Ints:
    most = np.full(len(graph.wait) + 1, -NEVER)
    for node in range(len(graph.wait) - 1, -1, -1):
        best = most[graph.wait[node]]
        for leg in range(graph.first_leg[node], graph.first_leg[node + 1]):
            best = max(best, 0 if graph.may_end[leg] else -NEVER)
            best = max(best, most[graph.passing[leg]], most[graph.staying[leg]] + 1)
        most[node] = best
    return most
