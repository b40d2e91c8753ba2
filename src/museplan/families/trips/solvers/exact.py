"""`exact`: a labelling search of the time-expanded network, in ever wider beams.

A *label* is a partial route, summed up by its node, its cost and its state: the destinations that
it has visited, and the time that it has spent at them. A pass of the search builds one *layer* of
labels for each number of flights, each from the layer before. A label is *pruned* if another one
dominates it, or if its lower bound from `relaxation` shows that it cannot beat the best route.
Pruning never loses a better route.

A layer keeps only the most promising labels, as many as the beam is wide. The others are *dropped*,
which can lose a better route, so the pass notes the least lower bound among them. No route costs
less than both that bound and the best route. A pass that drops nothing below the best route has
thus proven it optimal, and one that drops nothing and finds nothing has proven that there is no
route. Otherwise the search starts again with a wider beam.

Costs and bounds are 64-bit integers. Floats only choose the rewards and rank the labels.
"""

import numpy as np
from numpy.typing import NDArray

from museplan.families.trips.model import Route
from museplan.families.trips.network import Network
from museplan.families.trips.scaling import ScaledTrip
from museplan.families.trips.solvers import Send
from museplan.families.trips.solvers.arrays import build_graph
from museplan.families.trips.solvers.kernels.graph import COST_SCALE, INFINITY
from museplan.families.trips.solvers.kernels.labels import Incumbent, extend, new_incumbent
from museplan.families.trips.solvers.kernels.pool import (
    Layer,
    labels_by_rank,
    new_layer,
    new_pool,
)
from museplan.families.trips.solvers.relaxation import lagrangian_bounds
from museplan.runtime.result import Outcome, Status

_FIRST_WIDTH = 16
_WIDTH_GROWTH = 4

BackPointers = NDArray[np.int32]
"""A row for each label of a layer: its parent in the layer before, and the leg from there."""


def solve(
    send: Send,
    scaled: ScaledTrip,
    seed: int,
    first_only: bool,
    max_width: int = INFINITY,
) -> Outcome:
    """Search until there is a proof, or the beam would be wider than `max_width`.

    Nothing is random, so the seed has no effect. The outcome's nodes are the labels extended.
    """
    search = _Search(scaled, send)
    width = _FIRST_WIDTH
    while not search.is_complete and width <= max_width:
        search.run_pass(width)
        if first_only and search.has_route:
            break
        width *= _WIDTH_GROWTH

    if search.is_complete:
        status = Status.OPTIMAL if search.has_route else Status.UNSOLVABLE
    else:
        status = Status.SOLVED if search.has_route else Status.TIMEOUT
    return Outcome(status, nodes=search.labels_extended)


class _Search:
    """What lasts from pass to pass. All its costs are multiplied by `COST_SCALE`."""

    def __init__(self, scaled: ScaledTrip, send: Send) -> None:
        self._send = send
        self._network = Network.of(scaled.trip)
        self._graph = build_graph(scaled, self._network)
        self.has_route = False
        self.labels_extended = 0

        # Until there is a route, this is more than any could cost. A lower bound that reaches it
        # then proves that there is none.
        self._upper_bound = COST_SCALE * (scaled.max_cost + 1)
        self._lower_bound = 0
        self._bounds, root_bound = lagrangian_bounds(self._graph, self._upper_bound)
        self._raise_lower_bound(root_bound)

    @property
    def is_complete(self) -> bool:
        return self._lower_bound >= self._upper_bound

    def run_pass(self, width: int) -> None:
        """Search from the start, keeping at most `width` labels in each layer."""
        graph = self._graph
        pool = new_pool(graph, width)
        incumbent = new_incumbent(self._upper_bound)
        layer = new_layer(graph, size=1)
        layer.node[0] = graph.start

        # Of the earlier layers, only what is needed to trace a route back is kept.
        history: list[BackPointers] = []
        while len(layer.node) > 0:
            self.labels_extended += len(layer.node)
            extend(graph, self._bounds, layer, pool, incumbent)
            if incumbent.cost[0] < self._upper_bound:
                self._upper_bound = int(incumbent.cost[0])
                self.has_route = True
                self._send(self._trace_back(incumbent, history))
            layer = labels_by_rank(pool)
            history.append(_back_pointers(layer))
        self._raise_lower_bound(int(pool.least_dropped[0]))

    def _raise_lower_bound(self, bound: int) -> None:
        """Take note that no route costs less than both this bound and the best route."""
        # Every route's cost is a multiple of the scale, so the bound may be rounded up to one.
        bound += -bound % COST_SCALE
        bound = min(bound, self._upper_bound)
        self._lower_bound = max(self._lower_bound, bound)
        if not self.is_complete:
            self._send(self._lower_bound // COST_SCALE)

    def _trace_back(self, incumbent: Incumbent, history: list[BackPointers]) -> Route:
        label = incumbent.parent[0]
        legs = [incumbent.leg[0]]
        for pointers in reversed(history):
            label, leg = pointers[label]
            legs.append(leg)
        legs.reverse()
        return tuple(self._network.legs[leg].flight for leg in legs)


def _back_pointers(layer: Layer) -> BackPointers:
    return np.stack([layer.parent, layer.leg], axis=1).astype(np.int32)
