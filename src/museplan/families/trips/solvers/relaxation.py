"""Lower bounds for `exact`: the Lagrangian relaxation of "visit every destination".

Visits are no longer required, but each visit to a destination earns that destination's *reward*,
which is at least 0. The cheapest way home, net of rewards, is then a shortest path in a network
without cycles. A real route from the same node earns at least the rewards of the destinations that
are still unvisited. So it costs no less than that shortest path plus those rewards.

This holds for any rewards, so the floats that search for good ones cannot make a bound wrong. The
search is a deflected subgradient method: it raises the reward of a destination that the shortest
path skips, and lowers that of one which the path visits more than once.
"""

import numpy as np

from museplan.families.trips.solvers.kernels.graph import INFINITY, Bounds, Graph
from museplan.families.trips.solvers.kernels.paths import (
    count_visits,
    fill_costs_to_go,
    most_visits,
)
from museplan.runtime.jit import INTERPRETED, Ints

_MAX_ROUNDS = 1500
_MAX_LEGS_SCANNED = 200_000 if INTERPRETED else 60_000_000
"""Over all rounds. Until they are compiled, the kernels are far slower."""
_PATIENCE = 25
"""After so many rounds without a better bound, the steps become shorter."""
_MOMENTUM = 0.7
"""The share of the last direction in the next one, which damps zigzagging."""


def lagrangian_bounds(graph: Graph, upper_bound: int) -> tuple[Bounds, int]:
    """Return the tables for the best rewards found, and their bound for the whole trip.

    `upper_bound` is more than any route can cost.
    """
    bounds = Bounds(
        rewards=np.zeros(graph.destination_count, np.int64),
        from_node=np.full(len(graph.next_node) + 1, INFINITY),
        from_leg=np.empty_like(graph.cost),
        most_visits=most_visits(graph),
    )
    rewards = _best_rewards(graph, bounds, upper_bound)
    return bounds, _evaluate(graph, bounds, rewards)


def _evaluate(graph: Graph, bounds: Bounds, rewards: Ints) -> int:
    """Fill the tables for these rewards, and return their bound for the whole trip."""
    bounds.rewards[:] = rewards
    fill_costs_to_go(graph, bounds)
    return int(bounds.from_node[graph.start] + rewards.sum())


def _best_rewards(graph: Graph, bounds: Bounds, upper_bound: int) -> Ints:
    """Search for the rewards with the highest bound, using `bounds` as scratch space."""
    best_rewards = np.zeros(graph.destination_count, np.int64)
    best_bound = _evaluate(graph, bounds, best_rewards)
    bound = best_bound
    multipliers = np.zeros(graph.destination_count)  # The rewards before rounding.
    direction = np.zeros(graph.destination_count)
    rounds_without_gain = 0

    # Each step aims this far above the best bound: at first, the cost of an average route.
    legs = len(graph.cost)
    mean_cost = graph.cost.sum() / max(legs, 1)
    target_gain = float(mean_cost + 1) * (graph.destination_count + 1)

    for _ in range(min(_MAX_ROUNDS, _MAX_LEGS_SCANNED // (legs + 1))):
        if best_bound > upper_bound or target_gain < 1:
            break  # There is no route, or the steps have become too short to matter.

        subgradient = 1 - count_visits(graph, bounds)
        # A reward that is already 0 cannot fall.
        subgradient[(multipliers <= 0) & (subgradient < 0)] = 0
        if not subgradient.any():
            break  # No other rewards give a higher bound.

        direction = _MOMENTUM * direction + (1 - _MOMENTUM) * subgradient
        squared_length = max(direction @ direction, subgradient @ subgradient)
        step = (best_bound + target_gain - bound) / squared_length
        # The upper limit keeps the rewards of any path within 64 bits.
        multipliers = np.clip(multipliers + step * direction, 0, upper_bound)
        rewards = multipliers.astype(np.int64)

        bound = _evaluate(graph, bounds, rewards)
        rounds_without_gain += 1
        if bound > best_bound:
            best_bound = bound
            best_rewards = rewards
            rounds_without_gain = 0
        elif rounds_without_gain == _PATIENCE:
            target_gain /= 2
            rounds_without_gain = 0
    return best_rewards
