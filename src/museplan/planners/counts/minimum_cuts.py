"""Finds sets of nodes into which less can flow from the root than one of them demands.

Flow is sent along shortest paths (the Edmonds-Karp method), found backwards from the node. When no
path is left, the nodes that the search met are a minimum cut. Its arcs are then widened, so that
the next cut lies further out: Koch and Martin's nested cuts, which save many rounds.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping

ROOT = -1

VIOLATION = 0.01
"""A smaller lack of flow is not worth a row."""
_EMPTY = 1e-9
_NESTED_CUTS = 12

_Residual = dict[int, dict[int, float]]
"""For each node, how much more can arrive from each of its neighbours."""


def violated_sets(
    capacities: Mapping[tuple[int, int], float], demands: Mapping[int, float]
) -> Iterator[tuple[set[int], int]]:
    """Yield sets without the root, each with a member whose demand its entering arcs miss."""
    empty: _Residual = defaultdict(dict)
    for (tail, head), capacity in capacities.items():
        empty[head][tail] = capacity

    sources = {ROOT}
    for target in sorted(demands, key=demands.__getitem__, reverse=True):
        if demands[target] <= VIOLATION:
            break
        residual = defaultdict(dict, {node: dict(arcs) for node, arcs in empty.items()})
        for inside in _nested_cuts(residual, sources, target, demands[target]):
            yield inside, target
        # Any set around this node is now entered as much as a later one demands.
        sources.add(target)


def _nested_cuts(
    residual: _Residual, sources: set[int], target: int, demand: float
) -> Iterator[set[int]]:
    cuts = 0
    while demand > VIOLATION and cuts < _NESTED_CUTS:
        source, onward = _search_backwards(residual, sources, target)
        if source is not None:
            demand -= _augment(residual, onward, source, target)
            continue

        yield set(onward)
        cuts += 1
        entering = [
            (head, tail) for head in onward for tail in residual[head] if tail not in onward
        ]
        if not entering:
            return
        for head, tail in entering:
            residual[head][tail] = 1


def _search_backwards(
    residual: _Residual, sources: set[int], target: int
) -> tuple[int | None, dict[int, int]]:
    """Return a source that can send more, if any, and each met node's next one on the way."""
    onward = {target: target}
    queue = [target]
    for node in queue:
        for neighbour, spare in residual[node].items():
            if spare > _EMPTY and neighbour not in onward:
                onward[neighbour] = node
                if neighbour in sources:
                    return neighbour, onward
                queue.append(neighbour)
    return None, onward


def _augment(residual: _Residual, onward: dict[int, int], source: int, target: int) -> float:
    path = []
    node = source
    while node != target:
        path.append((node, onward[node]))
        node = onward[node]
    amount = min(residual[head][tail] for tail, head in path)
    for tail, head in path:
        residual[head][tail] -= amount
        residual[tail][head] = residual[tail].get(head, 0) + amount
    return amount
