"""Routes over key rooms, and the moves that improve them.

A route is a sequence of key rooms joined by shortest paths, from key 0, the start, to key 1, the
end. At a price p of time, a room's prize is the sum of `utility - p * time` over its works where
that is positive. By duality the fractional knapsack along a route is worth the least, over all
prices, of `p * (budget - length) + prizes`. A few dozen prices estimate this well, so a move is
judged without looking at any work.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from museplan.runtime.jit import Flags, Floats, Ints, kernel

LONG_ROUTE = 100

_LONGEST_DROP = 10
_TINY = 1e-9


class Museum(NamedTuple):
    distance: Floats
    distance_to: Floats
    """The transpose, so that both directions are read along rows."""
    previous: NDArray[np.int32]
    """For each key and room, the room before it on the shortest path from the key."""
    room: Ints
    key: Ints
    """The key of each room, or -1."""
    required: Flags
    nearest: Ints
    prices: Floats
    prizes: Floats
    item_key: Ints
    item_utility: Floats
    item_time: Floats
    budget: float


class Route(NamedTuple):
    keys: Ints
    inside: Flags
    prizes: Floats
    """The sum over its rooms, at each price."""
    size: Ints
    length: Floats
    """Size and length are arrays of one element, so that kernels can change them."""


@kernel
def copy(source: Route, target: Route) -> None:
    for i in range(target.size[0]):
        target.inside[target.keys[i]] = False
    for i in range(source.size[0]):
        target.keys[i] = source.keys[i]
        target.inside[source.keys[i]] = True
    for level in range(len(source.prizes)):
        target.prizes[level] = source.prizes[level]
    target.size[0], target.length[0] = source.size[0], source.length[0]


@kernel
def measure(museum: Museum, route: Route) -> None:
    """Compute the length and the prizes afresh."""
    route.prizes[:] = 0.0
    route.length[0] = 0.0
    for i in range(route.size[0]):
        key = route.keys[i]
        for level in range(len(route.prizes)):
            route.prizes[level] += museum.prizes[key, level]
        if i:
            route.length[0] += museum.distance[route.keys[i - 1], key]


@kernel
def insert(museum: Museum, route: Route, key: int, position: int) -> None:
    keys, distance = route.keys, museum.distance
    before, after = keys[position - 1], keys[position]
    route.length[0] += distance[before, key] + distance[key, after] - distance[before, after]
    for i in range(route.size[0], position, -1):
        keys[i] = keys[i - 1]
    keys[position] = key
    route.size[0] += 1
    route.inside[key] = True
    for level in range(len(route.prizes)):
        route.prizes[level] += museum.prizes[key, level]


@kernel
def remove(museum: Museum, route: Route, position: int) -> None:
    keys, distance = route.keys, museum.distance
    before, key, after = keys[position - 1], keys[position], keys[position + 1]
    route.length[0] -= distance[before, key] + distance[key, after] - distance[before, after]
    route.size[0] -= 1
    for i in range(position, route.size[0]):
        keys[i] = keys[i + 1]
    route.inside[key] = False
    for level in range(len(route.prizes)):
        route.prizes[level] -= museum.prizes[key, level]


@kernel
def cheapest_insertion(museum: Museum, route: Route, key: int) -> tuple[float, int]:
    """The least detour that takes in the key, and the position for it."""
    best, position = np.inf, 1
    for i in range(1, route.size[0]):
        before, after = route.keys[i - 1], route.keys[i]
        detour = museum.distance_to[key, before] + museum.distance[key, after]
        detour -= museum.distance[before, after]
        if detour < best:
            best, position = detour, i
    return best, position


@kernel
def price_level(museum: Museum, route: Route) -> tuple[int, float]:
    """The price at which the route's estimate is least, and that estimate."""
    left = max(museum.budget - route.length[0], 0.0)
    best, least = 0, np.inf
    for level in range(len(museum.prices)):
        value = museum.prices[level] * left + route.prizes[level]
        if value < least:
            best, least = level, value
    return best, least


@kernel
def absorb(museum: Museum, route: Route) -> None:
    """Add the key rooms that the route passes anyway."""
    for position in range(route.size[0] - 1, 0, -1):
        origin = route.keys[position - 1]
        room = museum.previous[origin, museum.room[route.keys[position]]]
        while room >= 0:
            key = museum.key[room]
            if key >= 0 and not route.inside[key]:
                insert(museum, route, key, position)
            room = museum.previous[origin, room]


@kernel
def untangle(museum: Museum, route: Route) -> None:
    """2-opt: reverse stretches while that shortens the route. Arcs may be one-way."""
    keys, distance, improved = route.keys, museum.distance, True
    least = _TINY * (1 + route.length[0])
    # On a long route, a full scan would dwarf the rest of a step, so it is made only now and then.
    reach = route.size[0] if np.random.random() * route.size[0] ** 2 < LONG_ROUTE**2 else 8
    while improved:
        improved = False
        for i in range(1, route.size[0] - 2):
            before, first = keys[i - 1], keys[i]
            turned = -distance[before, first]
            for j in range(i + 1, min(i + reach, route.size[0] - 1)):
                last, after = keys[j], keys[j + 1]
                turned += distance[last, keys[j - 1]] - distance[keys[j - 1], last]
                change = (
                    turned + distance[before, last] + distance[first, after] - distance[last, after]
                )
                if change < -least:
                    for step in range((j - i + 1) // 2):
                        keys[i + step], keys[j - step] = keys[j - step], keys[i + step]
                    route.length[0] += change
                    improved = True
                    break


@kernel
def fill(museum: Museum, route: Route, candidates: Ints, count: int) -> None:
    """Insert those of the first `count` candidates that pay, roughly the most rewarding first."""
    level, estimate = price_level(museum, route)
    ranks, waiting = np.empty(count), 0
    for i in range(count):
        key = candidates[i]
        if not route.inside[key] and museum.prizes[key, level] > 0:
            detour = cheapest_insertion(museum, route, key)[0]
            if 2 * museum.prizes[key, level] > museum.prices[level] * detour:
                rank = (detour + _TINY) / museum.prizes[key, level] * (0.5 + np.random.random())
                at = waiting
                while at and ranks[at - 1] > rank:
                    ranks[at], candidates[at] = ranks[at - 1], candidates[at - 1]
                    at -= 1
                ranks[at], candidates[at] = rank, key
                waiting += 1
    for i in range(waiting):
        key = candidates[i]
        if route.inside[key]:
            continue
        detour, position = cheapest_insertion(museum, route, key)
        left, value = museum.budget - route.length[0] - detour, np.inf
        for at in range(len(museum.prices)):
            value = min(value, museum.prices[at] * left + route.prizes[at] + museum.prizes[key, at])
        if left >= 0 and value > estimate:
            insert(museum, route, key, position)
            estimate = value


@kernel
def trim(museum: Museum, route: Route, spared: int) -> None:
    """Drop stretches while the route is too long, or while one is not worth its walk."""
    keys, distance = route.keys, museum.distance
    while True:
        level, estimate = price_level(museum, route)
        excess = route.length[0] - museum.budget
        if excess > 0:
            level = 0
        worst, first, last, saving = np.inf, 0, 0, 0.0
        for i in range(1, route.size[0] - 1):
            walked, lost = distance[keys[i - 1], keys[i]], 0.0
            for j in range(i, min(i + _LONGEST_DROP, route.size[0] - 1)):
                if museum.required[keys[j]] or keys[j] == spared:
                    break
                walked += distance[keys[j], keys[j + 1]]
                lost += museum.prizes[keys[j], level]
                saved = walked - distance[keys[i - 1], keys[j + 1]]
                useful = min(saved, 2 * excess) if excess > 0 else saved
                if lost < worst * (useful + _TINY):
                    worst, first, last, saving = lost / (useful + _TINY), i, j, saved
        if not first or (excess <= 0 and worst >= museum.prices[level]):
            return
        if excess <= 0:
            left, value = saving - excess, np.inf
            for at in range(len(museum.prices)):
                total = museum.prices[at] * left + route.prizes[at]
                for j in range(first, last + 1):
                    total -= museum.prizes[keys[j], at]
                value = min(value, total)
            if value <= estimate:
                return
        for j in range(last, first - 1, -1):
            remove(museum, route, j)


@kernel
def worth(museum: Museum, route: Route) -> tuple[float, float]:
    """The utility of a greedy choice of works, and the time to spare if it takes them all."""
    left, value, item = museum.budget - route.length[0], 0.0, 0
    keys, utility, time = museum.item_key, museum.item_utility, museum.item_time
    while item < len(keys) and not (route.inside[keys[item]] and time[item] > left):
        if route.inside[keys[item]]:
            left, value = left - time[item], value + utility[item]
        item += 1
    if item == len(keys):
        return value, left
    # The work that no longer fits either replaces an earlier one, or leaves room for later ones.
    exchanged, tries = 0.0, 20
    for earlier in range(item - 1, -1, -1):
        if route.inside[keys[earlier]]:
            if left + time[earlier] >= time[item]:
                exchanged = max(exchanged, value + utility[item] - utility[earlier])
            tries -= 1
            if not tries:
                break
    tries = 200
    while item < len(keys) and left > 0 and tries:
        if route.inside[keys[item]]:
            tries -= 1
            if time[item] <= left:
                left, value = left - time[item], value + utility[item]
        item += 1
    return max(value, exchanged), 0.0
