"""`exact`: labels over (airport, time, destinations seen), in ever wider beams.

A label is dropped if another dominates it, or if the relaxation shows that it cannot beat the best
route. Each pass keeps the most promising labels for each number of flights, and notes the least
bound of those that it had no room for. No better route costs less than that. So a pass that loses
nothing below the best route has proven it optimal.
"""

from collections.abc import Callable

import numpy as np

from museplan.families.trips.model import Route
from museplan.families.trips.network import Network
from museplan.families.trips.solvers.arrays import STEP, graph_of
from museplan.families.trips.solvers.kernels.graph import NEVER, Layer
from museplan.families.trips.solvers.kernels.labels import (
    BEST,
    BEST_LEG,
    BEST_PARENT,
    LOST,
    SIZE,
    Pool,
    extend,
)
from museplan.families.trips.solvers.relaxation import relax
from museplan.families.trips.whole import Whole
from museplan.runtime.result import Outcome, Status

_FIRST_WIDTH, _GROWTH = 16, 4

Send = Callable[[Route | int], object]


def solve(send: Send, whole: Whole, seed: int, first_only: bool, widest: int = NEVER) -> Outcome:
    search = _Search(whole, send)
    width = _FIRST_WIDTH
    while search.bound < search.best and not (first_only and search.found) and width <= widest:
        search.sweep(width)
        width *= _GROWTH
    if search.bound < search.best:
        return Outcome(Status.SOLVED if search.found else Status.TIMEOUT, nodes=search.labels)
    return Outcome(Status.OPTIMAL if search.found else Status.UNSOLVABLE, nodes=search.labels)


class _Search:
    def __init__(self, whole: Whole, send: Send) -> None:
        self._network, self._send = Network.of(whole.trip), send
        self._graph = graph = graph_of(whole, self._network)
        self._chain = np.arange(len(graph.wait))
        for node in np.flatnonzero(graph.wait >= 0)[::-1]:
            self._chain[node] = self._chain[graph.wait[node]]
        self.best, self.bound, self.found, self.labels = STEP * (whole.ceiling + 1), 0, False, 0
        self._bounds, bound = relax(graph, self.best)
        self._prove(bound)

    def sweep(self, width: int) -> None:
        graph, tally = self._graph, np.zeros(5, np.int64)
        tally[LOST], tally[BEST] = NEVER, self.best
        spare = self._blank(2 * width)
        pool = Pool(spare, self._chain, np.empty(4 * width, np.int64), spare.leg.copy(), tally)
        layer, history = self._blank(1), list[np.ndarray]()
        layer.node[0] = graph.start
        while len(layer.node):
            self.labels += len(layer.node)
            extend(graph, self._bounds, layer, pool, STEP)
            if tally[BEST] < self.best:
                self.best, self.found = int(tally[BEST]), True
                self._send(self._route(history, tally[BEST_PARENT], tally[BEST_LEG]))
            order = np.argsort(spare.rank[: tally[SIZE]], kind="stable")
            layer = Layer._make(column[order] for column in spare)
            history.append(np.stack([layer.parent, layer.leg], axis=1).astype(np.int32))
        self._prove(int(tally[LOST]))

    def _prove(self, bound: int) -> None:
        self.bound = max(self.bound, min(-(-bound // STEP) * STEP, self.best))
        if self.bound < self.best:
            self._send(self.bound // STEP)

    def _blank(self, size: int) -> Layer:
        node, cost, parent, leg, bound = (np.zeros(size, np.int64) for _ in range(5))
        state = np.zeros((size, self._graph.words + len(self._graph.limits)), np.int64)
        return Layer(node, cost, state, parent, leg, bound, np.zeros(size))

    def _route(self, history: list[np.ndarray], label: int, leg: int) -> Route:
        legs = [leg]
        for layer in reversed(history):
            label, leg = layer[label]
            legs.append(leg)
        return tuple(self._network.legs[leg].flight for leg in reversed(legs))
