"""The Lagrangian relaxation of "visit every destination".

With a reward r(d) >= 0 for each visit to d, the cheapest way home, plus the rewards of the
destinations that are still to be seen, costs no more than any route that sees them all. That holds
for any rewards, so the floats that search for good ones cannot make a bound wrong.
"""

import numpy as np

from museplan.families.trips.solvers.kernels.bounds import count_visits, fill, room
from museplan.families.trips.solvers.kernels.graph import NEVER, Bounds, Graph
from museplan.runtime.jit import INTERPRETED

_WORK = 200_000 if INTERPRETED else 60_000_000
"""The number of legs to look at, over all rounds."""
_ROUNDS, _PATIENCE, _MEMORY = 1500, 25, 0.7


def relax(graph: Graph, ceiling: int) -> tuple[Bounds, int]:
    """The best rewards that a deflected subgradient search finds, and their bound at the start."""
    to_go = np.full(len(graph.wait) + 1, NEVER)
    rewards = np.zeros(graph.destinations, np.int64)
    bounds = Bounds(rewards, to_go, np.empty_like(graph.cost), room(graph))

    def bound() -> int:
        fill(graph, bounds)
        return int(to_go[graph.start] + rewards.sum())

    best, best_rewards = bound(), rewards.copy()
    current, direction = np.zeros(len(rewards)), np.zeros(len(rewards))
    value, stalled = best, 0
    ambition = float(graph.cost.sum() / max(len(graph.cost), 1) + 1) * (len(rewards) + 1)
    for _ in range(min(_ROUNDS, _WORK // (len(graph.cost) + 1))):
        if best > ceiling or ambition < 1:
            break
        slope = 1 - count_visits(graph, bounds)
        slope[(current <= 0) & (slope < 0)] = 0
        if not slope.any():
            break
        direction = _MEMORY * direction + (1 - _MEMORY) * slope
        length = (best + ambition - value) / max(direction @ direction, slope @ slope)
        current = np.clip(current + length * direction, 0, ceiling)
        rewards[:] = current
        value, stalled = bound(), stalled + 1
        if value > best:
            best, best_rewards, stalled = value, rewards.copy(), 0
        elif stalled == _PATIENCE:
            ambition, stalled = ambition / 2, 0
    rewards[:] = best_rewards
    return bounds, bound()
