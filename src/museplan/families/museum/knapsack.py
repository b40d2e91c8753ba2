"""The best works along a given walk: an exact 0/1 knapsack.

Items come by falling utility per time. Taking them in that order until one does not fit sets a
price of time and, with it, an upper bound. Any other choice falls short of that bound by the sum
of |utility - price * time| over the items it treats differently. So items are reconsidered by
rising shortfall, keeping the Pareto front of (time, utility), until none can pay any more.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from museplan.families.museum.instance import Instance, Solution

Ints = NDArray[np.int64]

_SLACK = 1e-12
"""Relative. Bounds are floats and must err towards keeping a state."""


def best_along(instance: Instance, walk: Sequence[int]) -> Solution:
    """The walk, which must fit the budget, with the best items in its rooms."""
    rooms = set(walk)
    numbers = np.array([i for i, item in enumerate(instance.items) if item.room in rooms], np.int64)
    utility = np.array([instance.items[i].utility for i in numbers], np.int64)
    time = np.array([instance.items[i].time for i in numbers], np.int64)
    taken = knapsack(utility, time, instance.budget - instance.length(walk))
    return Solution(tuple(walk), tuple(numbers[taken].tolist()))


def knapsack(utility: Ints, time: Ints, capacity: int) -> NDArray[np.bool_]:
    """Which items to take."""
    taken = np.cumsum(time) <= capacity
    if taken.all():
        return taken
    capacity -= capacity % int(np.gcd.reduce(time))
    critical = int(taken.sum())
    price = utility[critical] / time[critical]
    shortfall = np.abs(utility - price * time)
    sign = np.where(taken, -1, 1)
    times, values = np.array([time[taken].sum()]), np.array([utility[taken].sum()])
    bound = values[0] + price * (capacity - times[0])
    margin = _SLACK * (bound + price * time.max()) - 1  # A better choice gains a whole point.
    best, best_at = int(values[0]), (0, 0)
    history: list[tuple[int, Ints, int]] = []
    for item in _worth_reconsidering(shortfall, time, taken):
        if bound - shortfall[item] + margin < best or not len(times):
            break
        before = len(times)
        times = np.concatenate((times, times + sign[item] * time[item]))
        values = np.concatenate((values, values + sign[item] * utility[item]))
        order = np.lexsort((-values, times))
        times, values = times[order], values[order]
        keep = np.concatenate(([True], values[1:] > np.maximum.accumulate(values)[:-1]))
        keep &= values + price * (capacity - times) + margin >= best
        times, values = times[keep], values[keep]
        history.append((item, order[keep], before))
        last = int(np.searchsorted(times, capacity, side="right")) - 1
        if last >= 0 and values[last] > best:
            best, best_at = int(values[last]), (len(history), last)
    depth, state = best_at
    for item, parents, before in reversed(history[:depth]):
        flipped, state = divmod(int(parents[state]), before)
        taken[item] ^= bool(flipped)
    return taken


def _worth_reconsidering(
    shortfall: NDArray[np.float64], time: Ints, taken: NDArray[np.bool_]
) -> list[int]:
    """Some best choice differs from the greedy one in fewer than 2 * (longest time) items.

    Among items of one time and one side it flips the cheapest first, so the rest can be left out.
    """
    most, counts, found = 2 * int(time.max()), dict[tuple[int, bool], int](), []
    order = np.argsort(shortfall, kind="stable")
    for item, kind in zip(
        order.tolist(), zip(time[order].tolist(), taken[order].tolist(), strict=True), strict=True
    ):
        counts[kind] = counts.get(kind, 0) + 1
        if counts[kind] <= most and kind[0]:
            found.append(item)
    return found
