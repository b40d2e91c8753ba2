"""The moves that improve a route. `routes.py` explains keys, prices and prizes."""

from typing import NamedTuple

import numpy as np

from museplan.families.museum.solvers.kernels.routes import (
    LONG_ROUTE,
    NO_KEY,
    ProblemData,
    Route,
    cheapest_insertion,
    insert,
    price_level,
    remove,
)
from museplan.families.museum.solvers.kernels.subroutine import subroutine
from museplan.runtime.jit import Floats, Ints

_SHORT_REVERSAL = 8
"""The most keys that 2-opt reverses, when it makes no full scan."""
_LONGEST_DROP = 10
"""The most keys that `trim` drops at once."""
_TINY = 1e-9


class Candidates(NamedTuple):
    """Work space for the keys that `fill` may insert. Their number is passed along with it."""

    keys: Ints
    costs: Floats


@subroutine
def add_passed_rooms(data: ProblemData, route: Route) -> None:
    """Add the key rooms that the route's shortest paths pass anyway."""
    # Going backwards keeps the positions that are still to come unchanged.
    for position in range(route.size[0] - 1, 0, -1):
        origin = route.keys[position - 1]
        destination = data.room[route.keys[position]]
        room = data.previous[origin, destination]
        while room >= 0:
            key = data.key[room]
            if key != NO_KEY and not route.contains[key]:
                insert(data, route, key, position)
            room = data.previous[origin, room]


@subroutine
def two_opt(data: ProblemData, route: Route) -> None:
    """Reverse segments of the route while that shortens it."""
    keys = route.keys
    distance = data.distance
    size = route.size[0]
    least_gain = _TINY * (1 + route.length[0])

    # On a long route, a full scan would dwarf the rest of a step, so it is made only now and then.
    full_scan = np.random.random() * size**2 < LONG_ROUTE**2
    longest_segment = size if full_scan else _SHORT_REVERSAL

    improved = True
    while improved:
        improved = False
        for begin in range(1, size - 2):
            before = keys[begin - 1]
            first = keys[begin]
            # Doors may be one-way, so the legs inside a reversed segment change their length too.
            inner_change = -distance[before, first]
            for end in range(begin + 1, min(begin + longest_segment, size - 1)):
                last = keys[end]
                after = keys[end + 1]
                inner_change += distance[last, keys[end - 1]] - distance[keys[end - 1], last]
                change = inner_change + distance[before, last] + distance[first, after]
                change -= distance[last, after]
                if change < -least_gain:
                    _reverse(keys, begin, end)
                    route.length[0] += change
                    improved = True
                    break


@subroutine
def _reverse(keys: Ints, begin: int, end: int) -> None:
    """Reverse the keys from position `begin` up to and including `end`."""
    while begin < end:
        keys[begin], keys[end] = keys[end], keys[begin]
        begin += 1
        end -= 1


@subroutine
def fill(data: ProblemData, route: Route, candidates: Candidates, count: int) -> None:
    """Insert those of the first `count` candidates that fit and raise the route's estimate."""
    level, estimate = price_level(data, route)
    promising = _rank_candidates(data, route, candidates, count, level)
    for index in range(promising):
        key = candidates.keys[index]
        if route.contains[key]:  # It was a candidate twice.
            continue
        detour, position = cheapest_insertion(data, route, key)
        time_left = data.budget - route.length[0] - detour
        new_estimate = np.inf
        for other_level in range(len(data.prices)):
            value = data.prices[other_level] * time_left + route.prizes[other_level]
            new_estimate = min(new_estimate, value + data.prizes[key, other_level])
        if time_left >= 0 and new_estimate > estimate:
            insert(data, route, key, position)
            estimate = new_estimate


@subroutine
def _rank_candidates(
    data: ProblemData, route: Route, candidates: Candidates, count: int, level: int
) -> int:
    """Move the promising candidates to the front, roughly the best first. Return their number."""
    costs = candidates.costs
    promising = 0
    for index in range(count):
        key = candidates.keys[index]
        prize = data.prizes[key, level]
        if route.contains[key] or prize <= 0:
            continue
        # Half the detour is enough to pay for, since other insertions may shorten it.
        detour, _ = cheapest_insertion(data, route, key)
        if 2 * prize <= data.prices[level] * detour:
            continue

        # Insertion sort, by detour per prize. The noise varies the order from step to step.
        noise = 0.5 + np.random.random()
        cost = (detour + _TINY) / prize * noise
        place = promising
        while place > 0 and costs[place - 1] > cost:
            costs[place] = costs[place - 1]
            candidates.keys[place] = candidates.keys[place - 1]
            place -= 1
        costs[place] = cost
        candidates.keys[place] = key
        promising += 1
    return promising


@subroutine
def trim(data: ProblemData, route: Route, spared: int) -> None:
    """Drop segments while the route is too long, or while one is not worth its walk.

    The stops stay, and so does the key `spared`.
    """
    while True:
        level, estimate = price_level(data, route)
        excess = route.length[0] - data.budget
        if excess > 0:
            level = 0  # With no time left to price, compare rooms by their whole utility.

        begin, end, loss_per_time, time_saved = _weakest_segment(data, route, spared, level, excess)
        if begin == 0:
            return
        if excess <= 0:
            # The route fits, so the segment goes only if its time is better spent on works.
            if loss_per_time >= data.prices[level]:
                return
            if _estimate_without(data, route, begin, end, time_saved - excess) <= estimate:
                return
        for position in range(end, begin - 1, -1):
            remove(data, route, position)


@subroutine
def _weakest_segment(
    data: ProblemData, route: Route, spared: int, level: int, excess: float
) -> tuple[int, int, float, float]:
    """Find the segment whose removal loses the least prize for the walking that it saves.

    Returns its first and last position, that ratio, and the time saved. The positions are 0 if
    nothing can be dropped.
    """
    keys = route.keys
    distance = data.distance
    best_begin = 0
    best_end = 0
    best_ratio = np.inf
    best_saving = 0.0
    for begin in range(1, route.size[0] - 1):
        before = keys[begin - 1]
        walked = distance[before, keys[begin]]
        lost = 0.0
        for end in range(begin, min(begin + _LONGEST_DROP, route.size[0] - 1)):
            last = keys[end]
            after = keys[end + 1]
            if data.required[last] or last == spared:
                break
            walked += distance[last, after]
            lost += data.prizes[last, level]
            saving = walked - distance[before, after]
            # To mend a route that is too long, saving far more than the excess is no merit.
            useful_saving = min(saving, 2 * excess) if excess > 0 else saving
            if lost < best_ratio * (useful_saving + _TINY):
                best_begin = begin
                best_end = end
                best_ratio = lost / (useful_saving + _TINY)
                best_saving = saving
    return best_begin, best_end, best_ratio, best_saving


@subroutine
def _estimate_without(
    data: ProblemData, route: Route, begin: int, end: int, time_left: float
) -> float:
    """Return the route's estimate without a segment, given the time that is then left for works."""
    estimate = np.inf
    for level in range(len(data.prices)):
        value = data.prices[level] * time_left + route.prizes[level]
        for position in range(begin, end + 1):
            value -= data.prizes[route.keys[position], level]
        estimate = min(estimate, value)
    return estimate
