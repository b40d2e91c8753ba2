"""The routes that local search works on, and what they are worth.

The *key rooms* are the start, the end, the stops and the rooms with works. A room's *key* is its
number among them. A *route* is a sequence of distinct keys from the start to the end, joined by
shortest paths.

At a *price* p of time, a room's *prize* is the sum of `utility - p * time` over those of its works
for which that is positive. By duality, the fractional knapsack along a route is worth the least,
over all prices, of `p * (budget - length) + prizes`. A few dozen prices estimate this well, so a
move is judged without looking at any work. A price's position among them is its *level*.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from museplan.families.museum.solvers.kernels.subroutine import subroutine
from museplan.runtime.jit import Flags, Floats, Ints

START_KEY = 0
END_KEY = 1
NO_KEY = -1

LONG_ROUTE = 100
"""On routes with more keys than this, the search saves effort."""

# How many of a route's items `greedy_value` tries, after the first that does not fit.
_EXCHANGE_TRIES = 20
_TOP_UP_TRIES = 200


class ProblemData(NamedTuple):
    """An instance in terms of keys. The kernels never change it."""

    distance: Floats
    """The walking time from one key to another."""
    distance_to: Floats
    """The transpose, so that both directions are read along rows."""
    previous: NDArray[np.int32]
    """For each key and room, the room before it on the shortest path from the key, or -1."""
    room: Ints
    """The room of each key."""
    key: Ints
    """The key of each room, or NO_KEY."""
    required: Flags
    """Whether each key is a stop."""
    nearest: Ints
    """For each key, the keys closest to it, the closest first."""
    prices: Floats
    """Rising, from zero."""
    prizes: Floats
    """For each key and level."""
    item_key: Ints
    """The items come by falling utility per time."""
    item_utility: Floats
    item_time: Floats
    budget: float


class Route(NamedTuple):
    """`size` and `length` are arrays of one element, so that kernels can change them."""

    keys: Ints
    """The first `size[0]` entries are the route."""
    contains: Flags
    """Whether each key is on the route."""
    prizes: Floats
    """The sum over its keys, at each level."""
    size: Ints
    length: Floats
    """The walking time."""


@subroutine
def copy_route(source: Route, target: Route) -> None:
    for position in range(target.size[0]):
        target.contains[target.keys[position]] = False
    for position in range(source.size[0]):
        key = source.keys[position]
        target.keys[position] = key
        target.contains[key] = True
    for level in range(len(source.prizes)):
        target.prizes[level] = source.prizes[level]
    target.size[0] = source.size[0]
    target.length[0] = source.length[0]


@subroutine
def recompute(data: ProblemData, route: Route) -> None:
    """Compute the length and the prizes afresh, so that rounding errors do not add up."""
    for level in range(len(route.prizes)):
        route.prizes[level] = 0.0
    route.length[0] = 0.0
    for position in range(route.size[0]):
        key = route.keys[position]
        for level in range(len(route.prizes)):
            route.prizes[level] += data.prizes[key, level]
        if position > 0:
            route.length[0] += data.distance[route.keys[position - 1], key]


@subroutine
def insert(data: ProblemData, route: Route, key: int, position: int) -> None:
    """Put a key on the route, before the one that is at `position`."""
    keys = route.keys
    before = keys[position - 1]
    after = keys[position]
    via_key = data.distance[before, key] + data.distance[key, after]
    route.length[0] += via_key - data.distance[before, after]

    for later in range(route.size[0], position, -1):
        keys[later] = keys[later - 1]
    keys[position] = key
    route.size[0] += 1
    route.contains[key] = True
    for level in range(len(route.prizes)):
        route.prizes[level] += data.prizes[key, level]


@subroutine
def remove(data: ProblemData, route: Route, position: int) -> None:
    """Take the key at `position` off the route."""
    keys = route.keys
    before = keys[position - 1]
    key = keys[position]
    after = keys[position + 1]
    via_key = data.distance[before, key] + data.distance[key, after]
    route.length[0] -= via_key - data.distance[before, after]

    route.size[0] -= 1
    for later in range(position, route.size[0]):
        keys[later] = keys[later + 1]
    route.contains[key] = False
    for level in range(len(route.prizes)):
        route.prizes[level] -= data.prizes[key, level]


@subroutine
def cheapest_insertion(data: ProblemData, route: Route, key: int) -> tuple[float, int]:
    """Return the least detour that takes in the key, and the position for it."""
    least_detour = np.inf
    best_position = 1
    for position in range(1, route.size[0]):
        before = route.keys[position - 1]
        after = route.keys[position]
        via_key = data.distance_to[key, before] + data.distance[key, after]
        detour = via_key - data.distance[before, after]
        if detour < least_detour:
            least_detour = detour
            best_position = position
    return least_detour, best_position


@subroutine
def price_level(data: ProblemData, route: Route) -> tuple[int, float]:
    """Return the level at which the route's estimated value is least, and that estimate."""
    time_left = max(data.budget - route.length[0], 0.0)
    best_level = 0
    least_estimate = np.inf
    for level in range(len(data.prices)):
        estimate = data.prices[level] * time_left + route.prizes[level]
        if estimate < least_estimate:
            best_level = level
            least_estimate = estimate
    return best_level, least_estimate


@subroutine
def greedy_value(data: ProblemData, route: Route) -> tuple[float, float]:
    """Return the utility of a greedy choice of items, and the time to spare if it takes all."""
    time_left = data.budget - route.length[0]
    value = 0.0
    for item in range(len(data.item_key)):
        if not route.contains[data.item_key[item]]:
            continue
        if data.item_time[item] > time_left:
            # The item either replaces an earlier one, or leaves its place to later ones.
            exchanged = _value_after_exchange(data, route, item, value, time_left)
            topped_up = _value_after_top_up(data, route, item, value, time_left)
            return max(topped_up, exchanged), 0.0
        time_left -= data.item_time[item]
        value += data.item_utility[item]
    return value, time_left


@subroutine
def _value_after_exchange(
    data: ProblemData, route: Route, critical: int, value: float, time_left: float
) -> float:
    """Return the best value if the critical item replaces one that was taken shortly before it."""
    best = 0.0
    tries = _EXCHANGE_TRIES
    for item in range(critical - 1, -1, -1):
        if not route.contains[data.item_key[item]]:
            continue
        if time_left + data.item_time[item] >= data.item_time[critical]:
            best = max(best, value + data.item_utility[critical] - data.item_utility[item])
        tries -= 1
        if tries == 0:
            break
    return best


@subroutine
def _value_after_top_up(
    data: ProblemData, route: Route, critical: int, value: float, time_left: float
) -> float:
    """Return the value if the time that is left goes to items after the critical one."""
    tries = _TOP_UP_TRIES
    for item in range(critical, len(data.item_key)):
        if time_left <= 0 or tries == 0:
            break
        if not route.contains[data.item_key[item]]:
            continue
        tries -= 1
        if data.item_time[item] <= time_left:
            time_left -= data.item_time[item]
            value += data.item_utility[item]
    return value
