"""Anytime local search: cycles of annealing, from the best route or from nothing.

The kernels work in floats and choose works greedily. Each route that they report is measured
again in whole numbers and gets an exact knapsack, in `Incumbent.offer`.
"""

from collections.abc import Sequence
from random import Random

import numpy as np

from museplan.families.museum.instance import Instance
from museplan.families.museum.solvers.incumbent import Incumbent, Send
from museplan.families.museum.solvers.kernels.annealing import anneal
from museplan.families.museum.solvers.kernels.distances import shortest_paths
from museplan.families.museum.solvers.kernels.routes import LONG_ROUTE, Museum, Route
from museplan.runtime.jit import INTERPRETED, Floats, Ints
from museplan.runtime.result import Outcome, Status

_PRICES = 32
_NEAREST = 40
_MAX_KEYS = 60 if INTERPRETED else 2500
_MAX_PATH_ENTRIES = 30_000_000
_SLICE = 5 if INTERPRETED else 500
_PATIENCE = 40


def solve(send: Send, instance: Instance, seed: int, first_only: bool) -> Outcome:
    """Search until many cycles in a row bring nothing."""
    incumbent = Incumbent(instance, send)
    search, idle = LocalSearch(incumbent, seed), 0
    while idle < _PATIENCE and not (first_only and incumbent.solution):
        before = incumbent.points
        search.cycle(min(50 * len(instance.rooms), 500 * (2 + search.cycles)))
        idle = 0 if incumbent.points > before else idle + 1
    if incumbent.solution is None:
        return Outcome(
            Status.UNSUPPORTED, "local search found no order of the required works that fits"
        )
    return Outcome(Status.SOLVED)


class LocalSearch:
    def __init__(self, incumbent: Incumbent, seed: int) -> None:
        self.cycles = 0
        self._incumbent, self._random = incumbent, Random(seed)
        self._museum = _museum(incumbent)
        self._trial = self._route(())
        self._best = self._route(sorted(incumbent.instance.stops))
        self._offered = -np.inf

    def cycle(self, steps: int, walk: Sequence[int] | None = None) -> None:
        """Anneal once, starting from the walk if one is given."""
        random, known = self._random, self._incumbent.solution
        if walk is None:
            walk = known.walk if known and self.cycles % 3 == 2 else ()
        current = self._route([*walk, *sorted(self._incumbent.instance.stops)])
        heat = random.choice((0.003, 0.01, 0.03))
        steps = max(steps // 100, _SLICE) if INTERPRETED else steps
        self.cycles += 1
        done = 0.0
        while done < steps:
            # A step costs in proportion to the route's size, so long routes get fewer steps.
            weight = max(1, int(current.size[0]) / LONG_ROUTE)
            count = max(1, int(min(_SLICE, steps - done) / weight))
            hot, cold = (
                heat / weight**2 * (1 - min(at / steps, 1)) ** 2
                for at in (done, done + count * weight)
            )
            done += count * weight
            seed = random.getrandbits(31)
            worth = anneal(self._museum, current, self._best, self._trial, count, hot, cold, seed)
            if worth > self._offered and worth >= 0:
                self._offered = worth
                self._incumbent.offer(self._walk(self._best))
        if (
            current.length[0] <= self._museum.budget
        ):  # An exact knapsack may rank it above the best.
            self._incumbent.offer(self._walk(current))

    def _route(self, rooms: Sequence[int]) -> Route:
        museum = self._museum
        inner = [key for key in dict.fromkeys(museum.key[list(rooms)].tolist()) if key > 1]
        order = [0, *inner, 1]
        keys, inside = np.zeros(len(museum.room), np.int64), np.zeros(len(museum.room), np.bool_)
        keys[: len(order)], inside[order] = order, True
        length = museum.distance[order[:-1], order[1:]].sum(keepdims=True)
        return Route(keys, inside, museum.prizes[order].sum(axis=0), np.array([len(order)]), length)

    def _walk(self, route: Route) -> list[int]:
        museum = self._museum
        backwards = [int(museum.room[1])]
        for origin in route.keys[: route.size[0] - 1][::-1]:
            while backwards[-1] != museum.room[origin]:
                backwards.append(int(museum.previous[origin, backwards[-1]]))
        return backwards[::-1]


def _museum(incumbent: Incumbent) -> Museum:
    instance, rooms = incumbent.instance, len(incumbent.instance.rooms)
    utility, time = (
        incumbent.item_utility.astype(np.float64),
        incumbent.item_time.astype(np.float64),
    )
    prices = _prices(utility, time)
    gains = (np.maximum(utility - price * time, 0) for price in prices)
    prizes = np.column_stack([np.bincount(incumbent.item_room, gain, rooms) for gain in gains])
    room = _key_rooms(instance, prizes.sum(axis=1))
    key = np.full(rooms, -1, np.int64)
    key[room[::-1]] = np.arange(len(room))[::-1]
    arcs = np.array(sorted((*arc, t) for arc, t in instance.arcs.items()), np.int64).reshape(-1, 3)
    first = np.searchsorted(arcs[:, 0], np.arange(rooms + 1))
    distance = np.full((len(room), len(room)), 4.0 * instance.budget + 4)
    previous = np.full((len(room), rooms), -1, np.int32)
    shortest_paths(
        first, arcs[:, 1].copy(), arcs[:, 2].astype(np.float64), room, distance, previous
    )
    keyed = key[incumbent.item_room] >= 0
    return Museum(
        distance=distance,
        distance_to=distance.T.copy(),
        previous=previous,
        room=room,
        key=key,
        required=np.isin(room, list(instance.stops)),
        nearest=np.argsort(np.minimum(distance, distance.T), axis=1, kind="stable")[
            :, :_NEAREST
        ].copy(),
        prices=prices,
        prizes=(prizes[room] * (key[room] == np.arange(len(room)))[:, None]).astype(np.float64),
        item_key=key[incumbent.item_room][keyed],
        item_utility=utility[keyed],
        item_time=time[keyed],
        budget=float(instance.budget),
    )


def _prices(utility: Floats, time: Floats) -> Floats:
    """Zero, and the utilities per time of works at geometrically growing ranks."""
    rates = utility[time > 0] / time[time > 0]
    if len(np.unique(rates)) >= _PRICES:
        rates = rates[np.geomspace(1, len(rates), 4 * _PRICES).astype(np.int64) - 1]
        distinct = np.unique(rates)
        rates = distinct[np.linspace(0, len(distinct) - 1, _PRICES - 1).astype(np.int64)]
    return np.unique(np.append(rates, 0.0))


def _key_rooms(instance: Instance, promise: Floats) -> Ints:
    """The start, the end, the stops, and as many of the most promising rooms as memory allows."""
    most = min(_MAX_KEYS, _MAX_PATH_ENTRIES // len(instance.rooms))
    best = np.argsort(-promise, kind="stable")[:most]
    inner = {*best[promise[best] > 0].tolist(), *instance.stops} - {instance.start, instance.end}
    return np.array([instance.start, instance.end, *sorted(inner)], np.int64)
