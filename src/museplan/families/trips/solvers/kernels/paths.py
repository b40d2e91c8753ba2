"""Shortest and longest paths home, for the relaxation in which visits are rewarded.

Every wait and leg leads to a node with a higher number, so one sweep from the last node to the
first settles them all.
"""

import numpy as np

from museplan.families.trips.solvers.kernels.graph import INFINITY, NONE, Bounds, Graph
from museplan.runtime.jit import Floats, Ints, inlined, kernel


@kernel
def fill_costs_to_go(graph: Graph, bounds: Bounds) -> None:
    """Compute `bounds.from_node` and `bounds.from_leg` for `bounds.rewards`."""
    from_node = bounds.from_node
    for node in range(len(graph.next_node) - 1, -1, -1):
        cheapest = from_node[graph.next_node[node]]  # By waiting.
        for leg in range(graph.first_leg[node], graph.first_leg[node + 1]):
            # After landing, the traveller connects, ends the trip, or visits.
            rest = from_node[graph.after_connection[leg]]
            if graph.may_end[leg]:
                rest = min(rest, 0)
            after_visit = from_node[graph.after_visit[leg]]
            if after_visit < INFINITY:
                reward = bounds.rewards[graph.destination[leg]]
                rest = min(rest, after_visit - reward)

            total = graph.cost[leg] + rest if rest < INFINITY else INFINITY
            bounds.from_leg[leg] = total
            cheapest = min(cheapest, total)
        from_node[node] = cheapest


@kernel
def count_visits(graph: Graph, bounds: Bounds) -> Floats:
    """Return how often the cheapest path from the start visits each destination.

    The path is found again by following the choices that attain the costs in `bounds`.
    """
    visits = np.zeros(graph.destination_count)
    node = graph.start
    while node != NONE:
        leg = _cheapest_leg(graph, bounds, node)
        if leg == NONE:
            node = graph.next_node[node]
            continue

        rest = bounds.from_leg[leg] - graph.cost[leg]
        after_visit = graph.after_visit[leg]
        destination = graph.destination[leg]
        if after_visit != NONE:
            rest_by_visiting = bounds.from_node[after_visit] - bounds.rewards[destination]
            if rest == rest_by_visiting:
                visits[destination] += 1
                node = after_visit
                continue
        if graph.may_end[leg] and rest == 0:
            break
        node = graph.after_connection[leg]
    return visits


@kernel
def most_visits(graph: Graph) -> Ints:
    """Return the table `Bounds.most_visits`. Repeated visits count too, so it may overestimate."""
    node_count = len(graph.next_node)
    most = np.full(node_count + 1, -INFINITY)
    for node in range(node_count - 1, -1, -1):
        visits = most[graph.next_node[node]]  # By waiting.
        for leg in range(graph.first_leg[node], graph.first_leg[node + 1]):
            if graph.may_end[leg]:
                visits = max(visits, 0)
            visits = max(visits, most[graph.after_connection[leg]])
            visits = max(visits, most[graph.after_visit[leg]] + 1)
        most[node] = visits
    return most


@inlined
def _cheapest_leg(graph: Graph, bounds: Bounds, node: int) -> int:
    """Return the first leg that starts a cheapest path from the node; NONE if waiting is best."""
    for leg in range(graph.first_leg[node], graph.first_leg[node + 1]):
        if bounds.from_leg[leg] == bounds.from_node[node]:
            return leg
    return NONE
