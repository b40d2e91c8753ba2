"""Anytime local search: cycles of simulated annealing, from the best route or from nothing.

The kernels work in floats and choose works greedily; `kernels/routes.py` explains their terms.
Each route that they report is measured again in whole numbers and gets an exact knapsack, in
`Incumbent.offer`. So every tour is valid, though none is proven to be the best.
"""

from collections.abc import Sequence
from random import Random

import numpy as np

from museplan.families.museum.instance import Instance
from museplan.families.museum.solvers.incumbent import Incumbent, Send
from museplan.families.museum.solvers.kernels.annealing import anneal, new_candidates
from museplan.families.museum.solvers.kernels.routes import END_KEY, LONG_ROUTE, START_KEY, Route
from museplan.families.museum.solvers.key_rooms import problem_data
from museplan.runtime.jit import INTERPRETED
from museplan.runtime.result import Outcome, Status

_PATIENCE = 40
"""So many cycles in a row without a better tour end the search."""
_STEPS_PER_ROOM = 50
"""The length of a full cycle."""
_STEPS_GROWTH = 500
"""Early cycles are shorter, to give tours soon. Each has so many steps more than the last."""

_START_TEMPERATURES = (0.003, 0.01, 0.03)
"""As shares of the route's score. Each cycle draws one."""
_RESUME_EVERY = 3
"""One cycle in so many starts from the best tour, and the others from the stops alone."""

_SLICE = 5 if INTERPRETED else 500
"""The steps of one call of the kernel. A better tour is reported only between calls."""
_INTERPRETED_SLOWDOWN = 100
"""Until the kernels are compiled, cycles are shortened by this factor."""


def solve(send: Send, instance: Instance, seed: int, first_only: bool) -> Outcome:
    """Send ever better tours, until many cycles in a row bring nothing."""
    incumbent = Incumbent(instance, send)
    search = LocalSearch(incumbent, seed)
    full_cycle = _STEPS_PER_ROOM * len(instance.rooms)

    idle_cycles = 0
    while idle_cycles < _PATIENCE:
        points_before = incumbent.points
        search.cycle(min(full_cycle, _STEPS_GROWTH * (search.cycles + 2)))
        if first_only and incumbent.solution:
            break
        if incumbent.points > points_before:
            idle_cycles = 0
        else:
            idle_cycles += 1

    if incumbent.solution is None:
        message = "local search found no order of the required works that fits"
        return Outcome(Status.UNSUPPORTED, message)
    return Outcome(Status.SOLVED)


class LocalSearch:
    """Offers the walks that it finds to an incumbent. The same seed gives the same walks."""

    def __init__(self, incumbent: Incumbent, seed: int) -> None:
        self.cycles = 0
        self._incumbent = incumbent
        self._random = Random(seed)
        self._data = problem_data(incumbent)
        self._stops = sorted(incumbent.instance.stops)
        self._best = self._route_through(self._stops)
        self._offered_value = -np.inf

        # The kernel's work space.
        self._trial = self._route_through(())
        self._candidates = new_candidates(self._data)

    def cycle(self, steps: int, rooms: Sequence[int] | None = None) -> None:
        """Anneal once from hot to cold, starting from a route through `rooms` if they are given."""
        if rooms is None:
            rooms = self._starting_rooms()
        current = self._route_through([*rooms, *self._stops])
        start_temperature = self._random.choice(_START_TEMPERATURES)
        if INTERPRETED:
            steps = max(steps // _INTERPRETED_SLOWDOWN, _SLICE)
        self.cycles += 1

        done = 0.0
        while done < steps:
            # A step costs in proportion to the route's size, so long routes get fewer steps. They
            # also get less heat, because one step changes a smaller share of their score.
            step_cost = max(1, int(current.size[0]) / LONG_ROUTE)
            count = max(1, int(min(_SLICE, steps - done) / step_cost))
            heat = start_temperature / step_cost**2
            hot = _cooled(heat, done / steps)
            done += count * step_cost
            cold = _cooled(heat, done / steps)
            self._anneal(current, count, hot, cold)

        # An exact knapsack may rank the last route above the one that the kernel thinks best.
        if current.length[0] <= self._data.budget:
            self._incumbent.offer(self._walk_along(current))

    def _starting_rooms(self) -> Sequence[int]:
        best = self._incumbent.solution
        if best and (self.cycles + 1) % _RESUME_EVERY == 0:
            return best.walk
        return ()

    def _anneal(self, current: Route, steps: int, hot: float, cold: float) -> None:
        """Call the kernel once, and offer its best route if that has improved."""
        seed = self._random.getrandbits(31)
        value = anneal(
            self._data, current, self._best, self._trial, self._candidates, steps, hot, cold, seed
        )
        fits_budget = value >= 0
        if fits_budget and value > self._offered_value:
            self._offered_value = value
            self._incumbent.offer(self._walk_along(self._best))

    def _route_through(self, rooms: Sequence[int]) -> Route:
        """Return the route through the key rooms among `rooms`, each at its first occurrence."""
        data = self._data
        distinct_keys = dict.fromkeys(data.key[list(rooms)].tolist())
        # The start and the end have their own places, and a room without a key has -1.
        inner_keys = [key for key in distinct_keys if key > END_KEY]
        order = [START_KEY, *inner_keys, END_KEY]

        keys = np.zeros(len(data.room), np.int64)
        keys[: len(order)] = order
        contains = np.zeros(len(data.room), np.bool_)
        contains[order] = True
        legs = data.distance[order[:-1], order[1:]]
        return Route(
            keys=keys,
            contains=contains,
            prizes=data.prizes[order].sum(axis=0),
            size=np.array([len(order)]),
            length=legs.sum(keepdims=True),
        )

    def _walk_along(self, route: Route) -> list[int]:
        """Return every room that a route passes. Its shortest paths are read from the end."""
        data = self._data
        origins = route.keys[: route.size[0] - 1]
        backwards = [int(data.room[END_KEY])]
        for origin in origins[::-1]:
            while backwards[-1] != data.room[origin]:
                backwards.append(int(data.previous[origin, backwards[-1]]))
        return backwards[::-1]


def _cooled(temperature: float, progress: float) -> float:
    """Return what is left of a temperature after a share of the cycle."""
    return temperature * (1 - min(progress, 1)) ** 2
