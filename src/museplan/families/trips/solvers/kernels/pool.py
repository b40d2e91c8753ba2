"""Collects the labels of the next layer, and keeps the most promising that are not dominated.

A label *dominates* another if their states are equal, it costs no more, and it can wait for the
other's node. It can then go on in every way that the other can, at no more cost. A hash table
finds the labels that might dominate each other.

The pool has room for twice the beam's width. When it is full, its worse half is dropped, which is
cheaper than keeping a heap in order.
"""

from typing import NamedTuple

import numpy as np

from museplan.families.trips.solvers.kernels.graph import INFINITY, NONE, Graph
from museplan.runtime.jit import Floats, Ints, inlined, kernel

# The hash is computed modulo primes below 2^31, so that no product overflows.
_WORD_MODULUS = 2_147_483_629
_HASH_MODULUS = 2_147_483_647
_HASH_BASE = 1_000_003
# A last multiplication mixes the hash's bits, and a shift discards the least mixed.
_MIXER = 1_103_515_245
_DISCARDED_BITS = 20


class Layer(NamedTuple):
    """Labels that have all taken the same number of flights. Each field has a row for each."""

    node: Ints
    """The first node from which it can leave. NONE marks a dominated label in a pool."""
    cost: Ints
    state: Ints
    parent: Ints
    """The label in the layer before, from which it was made."""
    leg: Ints
    """The leg that it took from there."""
    bound: Ints
    """No route through the label costs less."""
    rank: Floats
    """The bound plus a guess at further penalties. Lower is more promising."""


class Pool(NamedTuple):
    """The next layer while it is built."""

    labels: Layer
    size: Ints
    """The number of rows of `labels` that are in use."""
    least_dropped: Ints
    """The least bound of any label that was dropped in this pass."""
    last_node: Ints
    """For each node, the last that can be waited for. Nodes that share it lie on one line."""
    first_in_bucket: Ints
    next_in_bucket: Ints
    """For each label, the next one with the same hash."""


def new_layer(graph: Graph, size: int) -> Layer:
    """Return so many labels without cost, that have been nowhere."""
    state_words = graph.bit_words + len(graph.limits)
    return Layer(
        node=np.zeros(size, np.int64),
        cost=np.zeros(size, np.int64),
        state=np.zeros((size, state_words), np.int64),
        parent=np.zeros(size, np.int64),
        leg=np.zeros(size, np.int64),
        bound=np.zeros(size, np.int64),
        rank=np.zeros(size),
    )


def new_pool(graph: Graph, width: int) -> Pool:
    """Return the pool for one pass. The beam's width must be a power of two."""
    last_node = np.arange(len(graph.next_node))
    with_successor = np.flatnonzero(graph.next_node != NONE)
    for node in with_successor[::-1]:
        last_node[node] = last_node[graph.next_node[node]]

    capacity = 2 * width
    return Pool(
        labels=new_layer(graph, capacity),
        size=np.zeros(1, np.int64),
        least_dropped=np.full(1, INFINITY),
        last_node=last_node,
        first_in_bucket=np.empty(2 * capacity, np.int64),  # At most half full.
        next_in_bucket=np.zeros(capacity, np.int64),
    )


def labels_by_rank(pool: Pool) -> Layer:
    """Return a copy of the pool's labels, the most promising first."""
    ranks = pool.labels.rank[: pool.size[0]]
    order = np.argsort(ranks, kind="stable")
    return Layer._make(column[order] for column in pool.labels)


@inlined
def clear(pool: Pool) -> None:
    pool.first_in_bucket[:] = NONE
    pool.size[0] = 0


@inlined
def note_dropped(least_dropped: Ints, bound: int) -> None:
    """Every label that is neither kept nor pruned must pass here, or a proof would be false."""
    least_dropped[0] = min(least_dropped[0], bound)


@inlined
def insert(pool: Pool, label: int) -> None:
    """Add the label that has been written to the first free row, unless it is dominated."""
    labels = pool.labels
    bucket = _bucket(pool, label)
    other = pool.first_in_bucket[bucket]
    while other != NONE:
        if _are_comparable(pool, label, other):
            if _dominates(labels, other, label):
                return
            if _dominates(labels, label, other):
                # Its row stays in use until the next `keep_best`.
                labels.node[other] = NONE
                labels.rank[other] = np.inf
        other = pool.next_in_bucket[other]
    _append(pool, label, bucket)


@kernel
def keep_best(pool: Pool) -> float:
    """Keep as many labels as the beam is wide, and move them to the first rows.

    Returns the rank that a further label would have to beat.
    """
    labels = pool.labels
    size = pool.size[0]
    width = len(labels.node) // 2
    ranks = labels.rank[:size]
    cutoff = np.partition(ranks, width)[width] if size > width else np.inf
    # Labels that rank exactly at the cutoff share the places that the better ones leave.
    places_for_ties = width - np.sum(ranks < cutoff)

    clear(pool)
    for label in range(size):
        if labels.node[label] == NONE:
            continue
        is_kept = labels.rank[label] < cutoff
        if labels.rank[label] == cutoff and places_for_ties > 0:
            places_for_ties -= 1
            is_kept = True
        if is_kept:
            row = pool.size[0]
            _move(labels, label, row)
            _append(pool, row, _bucket(pool, row))
        else:
            note_dropped(pool.least_dropped, labels.bound[label])
    return float(cutoff)


@inlined
def _are_comparable(pool: Pool, label: int, other: int) -> bool:
    """Whether both have the same state, and one can wait for the other."""
    labels = pool.labels
    if labels.node[other] == NONE:
        return False
    same = pool.last_node[labels.node[label]] == pool.last_node[labels.node[other]]
    for word in range(labels.state.shape[1]):
        same = same and labels.state[label, word] == labels.state[other, word]
    return bool(same)


@inlined
def _dominates(labels: Layer, label: int, other: int) -> bool:
    """For comparable labels: whether the first is neither later nor dearer."""
    is_no_later = labels.node[label] <= labels.node[other]
    is_no_dearer = labels.cost[label] <= labels.cost[other]
    return bool(is_no_later and is_no_dearer)


@inlined
def _move(labels: Layer, source: int, target: int) -> None:
    labels.node[target] = labels.node[source]
    labels.cost[target] = labels.cost[source]
    labels.state[target] = labels.state[source]
    labels.parent[target] = labels.parent[source]
    labels.leg[target] = labels.leg[source]
    labels.bound[target] = labels.bound[source]
    labels.rank[target] = labels.rank[source]


@inlined
def _append(pool: Pool, label: int, bucket: int) -> None:
    """Take the first free row into use, and enter it in the hash table."""
    pool.next_in_bucket[label] = pool.first_in_bucket[bucket]
    pool.first_in_bucket[bucket] = label
    pool.size[0] = label + 1


@inlined
def _bucket(pool: Pool, label: int) -> int:
    """Hash what comparable labels have in common."""
    code = pool.last_node[pool.labels.node[label]]
    for word in pool.labels.state[label]:
        code = (code * _HASH_BASE + word % _WORD_MODULUS) % _HASH_MODULUS
    mixed = (code * _MIXER) >> _DISCARDED_BITS
    mask = len(pool.first_in_bucket) - 1
    return int(mixed & mask)
