"""Extends each label of a layer by one flight.

A label tries every node that it can wait for, and every leg from there. Its lower bound is the
relaxation's cost of getting home, plus what it is already *committed* to: its cost so far, the
rewards of its unvisited destinations, and the penalty for stays that are too long. The bound is
tested for the node, the leg and the new label, so most labels are pruned before they are built.

`extend` makes all those tests itself. In helpers they made the search twice as slow, because numba
counts references to each array in a tuple that a helper is given.
"""

from typing import NamedTuple

import numpy as np

from museplan.families.trips.solvers.kernels.graph import COST_SCALE, NONE, Bounds, Graph
from museplan.families.trips.solvers.kernels.pool import (
    Layer,
    Pool,
    clear,
    insert,
    keep_best,
    note_dropped,
)
from museplan.families.trips.solvers.kernels.states import (
    final_penalty,
    has_bit,
    land,
    leave,
    penalty_outlook,
)
from museplan.runtime.jit import Ints, inlined, kernel


class Incumbent(NamedTuple):
    """The best complete route so far: its cost, its last label, and the leg home from there."""

    cost: Ints
    parent: Ints
    leg: Ints


def new_incumbent(cost: int) -> Incumbent:
    """Return an incumbent that only a cheaper route will replace."""
    return Incumbent(np.full(1, cost), parent=np.full(1, NONE), leg=np.full(1, NONE))


@kernel
def extend(graph: Graph, bounds: Bounds, layer: Layer, pool: Pool, incumbent: Incumbent) -> None:
    """Fill the pool with the next layer, and update the incumbent if a better route ends here."""
    clear(pool)
    cutoff = np.inf  # The rank from which a new label is dropped at once.
    # Costs of routes are multiples of the scale, so a better one is cheaper by that much.
    highest_useful_bound = incumbent.cost[0] - COST_SCALE
    state = np.empty(layer.state.shape[1], np.int64)

    for label in range(len(layer.node)):
        unvisited, rewards_due = _still_to_visit(bounds.rewards, layer.state[label])

        # 1. Choose when to leave. Waiting helps with none of these tests, so a failure is final.
        node = layer.node[label]
        while node != NONE and bounds.most_visits[node] >= unvisited:
            state[:] = layer.state[label]
            if not leave(graph, state, node):
                break
            certain_penalty, guessed_penalty = penalty_outlook(graph, state)
            committed = layer.cost[label] + rewards_due + certain_penalty
            if committed + bounds.from_node[node] > highest_useful_bound:
                break

            # 2. Choose a flight.
            for leg in range(graph.first_leg[node], graph.first_leg[node + 1]):
                if committed + bounds.from_leg[leg] > highest_useful_bound:
                    continue
                if has_bit(state, graph.landing_bit[leg]):
                    continue  # The one landing that its airport allows has been made.
                cost = layer.cost[label] + graph.cost[leg]

                # 3. End the trip with it, if that gives a better route.
                if graph.may_end[leg] and unvisited == 0:
                    _offer_route(incumbent, cost + final_penalty(graph, state), label, leg)
                    highest_useful_bound = incumbent.cost[0] - COST_SCALE

                # 4. Or go on, after a mere connection or after a visit.
                can_visit = graph.after_visit[leg] != NONE
                can_visit = can_visit and not has_bit(state, graph.destination[leg])
                for is_visit in (False, True):
                    bound = committed + graph.cost[leg]
                    if is_visit:
                        if not can_visit:
                            continue
                        target = graph.after_visit[leg]
                        left_to_visit = unvisited - 1
                        bound -= bounds.rewards[graph.destination[leg]]
                    else:
                        target = graph.after_connection[leg]
                        left_to_visit = unvisited
                        if can_visit and target == graph.after_visit[leg]:
                            continue  # The visit takes no longer, so it is never worse.

                    # 5. Prune the new label, drop it for want of room, or keep it.
                    bound += bounds.from_node[target]
                    if bounds.most_visits[target] < left_to_visit or bound > highest_useful_bound:
                        continue
                    rank = bound + guessed_penalty
                    if rank >= cutoff:
                        note_dropped(pool.least_dropped, bound)
                        continue
                    row = pool.size[0]
                    _write_label(pool.labels, row, target, cost, state, label, leg, bound, rank)
                    land(graph, pool.labels.state[row], leg, target, is_visit)
                    insert(pool, row)
                    if pool.size[0] == len(pool.labels.node):
                        cutoff = keep_best(pool)
            node = graph.next_node[node]
    keep_best(pool)


@inlined
def _still_to_visit(rewards: Ints, state: Ints) -> tuple[int, int]:
    """Return the number of unvisited destinations, and the sum of their rewards."""
    count = 0
    total = 0
    for destination in range(len(rewards)):
        if not has_bit(state, destination):
            count += 1
            total += rewards[destination]
    return count, total


@inlined
def _offer_route(incumbent: Incumbent, cost: int, parent: int, leg: int) -> None:
    if cost < incumbent.cost[0]:
        incumbent.cost[0] = cost
        incumbent.parent[0] = parent
        incumbent.leg[0] = leg


@inlined
def _write_label(
    labels: Layer,
    row: int,
    node: int,
    cost: int,
    state: Ints,
    parent: int,
    leg: int,
    bound: int,
    rank: float,
) -> None:
    labels.node[row] = node
    labels.cost[row] = cost
    for word in range(len(state)):
        labels.state[row, word] = state[word]
    labels.parent[row] = parent
    labels.leg[row] = leg
    labels.bound[row] = bound
    labels.rank[row] = rank
