"""Extends a layer of labels by one flight, keeping the most promising of those not dominated.

While a label is at a metered airport, its meter holds the time spent there less the time of
landing. So two labels with equal states gain the same from any later flight, and one that is no
dearer and can wait for the other's node dominates it.
"""

from typing import NamedTuple

import numpy as np

from museplan.families.trips.solvers.kernels.graph import BITS, NEVER, Bounds, Graph, Layer
from museplan.runtime.jit import Ints, inlined, kernel

SIZE, LOST, BEST, BEST_PARENT, BEST_LEG = range(5)
_LEAST, _MOST, _WISHED_LEAST, _WISHED_MOST, _BIT = range(5)


class Pool(NamedTuple):
    """The next layer while it is built. It has room for twice as many labels as it keeps."""

    layer: Layer
    chain: Ints
    """For each node, the last node that it can wait for."""
    buckets: Ints
    links: Ints
    tally: Ints
    """The number of labels, the least bound of those lost, and the best route found."""


@kernel
def extend(graph: Graph, bounds: Bounds, old: Layer, pool: Pool, step: int) -> None:
    """Costs are multiples of `step`, so a label must promise to gain that much."""
    tally, state = pool.tally, np.empty(old.state.shape[1], np.int64)
    pool.buckets[:] = -1
    tally[SIZE], worst = 0, np.inf
    for label in range(len(old.node)):
        unseen, owed = 0, 0
        for bit in range(graph.destinations):
            if not _has(old.state[label], bit):
                unseen, owed = unseen + 1, owed + bounds.rewards[bit]
        node = old.node[label]
        while node >= 0 and bounds.room[node] >= unseen:
            state[:] = old.state[label]
            if not _leave(graph, state, node):
                break
            excess, lack = _outlook(graph, state)
            cost, debt = old.cost[label], owed + excess
            if cost + debt + bounds.to_go[node] > tally[BEST] - step:
                break
            for leg in range(graph.first_leg[node], graph.first_leg[node + 1]):
                hope = cost + debt + bounds.by_leg[leg]
                if hope > tally[BEST] - step or _has(state, graph.locks[leg]):
                    continue
                paid = cost + graph.cost[leg]
                if graph.may_end[leg] and unseen == 0:
                    total = paid + _shortfall(graph, state)
                    if total < tally[BEST]:
                        tally[BEST], tally[BEST_PARENT], tally[BEST_LEG] = total, label, leg
                is_new = graph.staying[leg] >= 0 and not _has(state, graph.visits[leg])
                for visits in range(
                    int(is_new and graph.staying[leg] == graph.passing[leg]), 1 + is_new
                ):
                    target = graph.staying[leg] if visits else graph.passing[leg]
                    if bounds.room[target] < unseen - visits:
                        continue
                    bound = paid + debt + bounds.to_go[target]
                    bound -= bounds.rewards[graph.visits[leg]] if visits else 0
                    if bound > tally[BEST] - step:
                        continue
                    if bound + lack >= worst:
                        tally[LOST] = min(tally[LOST], bound)
                        continue
                    new, at = pool.layer, tally[SIZE]
                    new.node[at], new.cost[at], new.parent[at], new.leg[at] = (
                        target,
                        paid,
                        label,
                        leg,
                    )
                    new.bound[at], new.rank[at] = bound, bound + lack
                    _land(graph, state, new.state[at], leg, target, visits)
                    if _insert(pool, at) and tally[SIZE] == len(new.node):
                        worst = thin(pool)
            node = graph.wait[node]
    thin(pool)


@kernel
def thin(pool: Pool) -> float:
    """Keep the better half of a full pool. Returns the rank from which labels are lost."""
    new, tally, width = pool.layer, pool.tally, len(pool.layer.node) // 2
    size = tally[SIZE]
    worst = np.partition(new.rank[:size], width)[width] if size > width else np.inf
    ties = width - np.sum(new.rank[:size] < worst)
    pool.buckets[:] = -1
    tally[SIZE] = 0
    for label in range(size):
        if new.node[label] < 0:
            continue
        ties -= new.rank[label] == worst
        if new.rank[label] > worst or (new.rank[label] == worst and ties < 0):
            tally[LOST] = min(tally[LOST], new.bound[label])
            continue
        at = tally[SIZE]
        new.node[at], new.cost[at] = new.node[label], new.cost[label]
        new.parent[at], new.leg[at] = new.parent[label], new.leg[label]
        new.bound[at], new.rank[at] = new.bound[label], new.rank[label]
        new.state[at] = new.state[label]
        _link(pool, at, _bucket(pool, at))
    return float(worst)


@inlined
def _insert(pool: Pool, at: int) -> bool:
    """Add the label that stands after the last, unless it is dominated."""
    new, bucket = pool.layer, _bucket(pool, at)
    other = pool.buckets[bucket]
    while other >= 0:
        same = new.node[other] >= 0 and pool.chain[new.node[other]] == pool.chain[new.node[at]]
        for word in range(new.state.shape[1]):
            same = same and new.state[other, word] == new.state[at, word]
        if same and new.node[other] <= new.node[at] and new.cost[other] <= new.cost[at]:
            return False
        if same and new.node[at] <= new.node[other] and new.cost[at] <= new.cost[other]:
            new.node[other], new.rank[other] = -1, np.inf
        other = pool.links[other]
    _link(pool, at, bucket)
    return True


@inlined
def _link(pool: Pool, at: int, bucket: int) -> None:
    pool.links[at], pool.buckets[bucket] = pool.buckets[bucket], at
    pool.tally[SIZE] = at + 1


@inlined
def _bucket(pool: Pool, at: int) -> int:
    code = pool.chain[pool.layer.node[at]]
    for word in pool.layer.state[at]:
        code = (code * 1_000_003 + word % 2_147_483_629) % 2_147_483_647
    return int(((code * 1_103_515_245) >> 20) & (len(pool.buckets) - 1))


@inlined
def _has(state: Ints, bit: int) -> bool:
    return bit >= 0 and bool((state[bit // BITS] >> (bit % BITS)) & 1)


@inlined
def _land(graph: Graph, before: Ints, state: Ints, leg: int, target: int, visits: int) -> None:
    for word in range(len(state)):
        state[word] = before[word]
    for bit in (graph.locks[leg], graph.visits[leg] if visits else -1):
        if bit >= 0:
            state[bit // BITS] |= 1 << (bit % BITS)
    if graph.meter[target] >= 0:
        state[graph.words + graph.meter[target]] -= graph.arrives[leg]


@inlined
def _leave(graph: Graph, state: Ints, node: int) -> bool:
    """Stop the meter, and say whether staying this long is allowed.

    Time beyond every limit that matters is not recorded, which makes more states equal.
    """
    meter = graph.meter[node]
    if meter < 0:
        return True
    limits, spent = graph.limits[meter], state[graph.words + meter] + graph.time[node]
    if limits[_MOST] == NEVER and limits[_WISHED_MOST] == NEVER:
        spent = min(spent, max(limits[_LEAST], limits[_WISHED_LEAST]))
    state[graph.words + meter] = spent
    return bool(spent <= limits[_MOST])


@inlined
def _shortfall(graph: Graph, state: Ints) -> int:
    """What the stays cost if the route ends now."""
    missed = 0
    for meter in range(len(graph.limits)):
        limits, spent = graph.limits[meter], state[graph.words + meter]
        if spent < limits[_LEAST]:
            return NEVER
        missed += max(limits[_WISHED_LEAST] - spent, 0) + max(spent - limits[_WISHED_MOST], 0)
    return missed * graph.penalty


@inlined
def _outlook(graph: Graph, state: Ints) -> tuple[int, float]:
    """What too long stays cost for certain, and a guess at what too short ones will."""
    excess, lack = 0, 0.0
    for meter in range(len(graph.limits)):
        limits, spent = graph.limits[meter], state[graph.words + meter]
        excess += max(spent - limits[_WISHED_MOST], 0) * graph.penalty
        if _has(state, limits[_BIT]):
            lack += max(limits[_WISHED_LEAST] - spent, 0) * graph.penalty
            lack += graph.detour * (spent < limits[_LEAST])
    return excess, lack
