"""The best works along a given walk: an exact 0/1 knapsack.

Items come by falling utility per time. The *greedy choice* takes them in that order until one,
the critical item, does not fit. That item's utility per time is the *price* of time. The greedy
choice, with its unused time valued at that price, is the bound of the linear relaxation.

To *flip* an item is to treat it otherwise than the greedy choice does. Any choice that fits falls
short of the bound by at least the sum of its flipped items' reduced costs, which are
`|utility - price * time|`. So items are reconsidered by rising reduced cost, by dynamic programming
over the Pareto front of (time, utility), until no further flip can beat the best choice found.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from museplan.families.museum.instance import Instance, Solution

# runtime.jit has the same aliases, but importing it would load numba.
Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

_RELATIVE_SLACK = 1e-12
"""Bounds are floats, and must err towards keeping a state."""


class _Stage(NamedTuple):
    """How the Pareto front changed when one item was reconsidered."""

    item: int
    states_before: int
    parents: Ints
    """For each state, its position in the previous front, plus `states_before` if it flipped."""


def best_along(instance: Instance, walk: Sequence[int]) -> Solution:
    """Return the walk, which must fit the budget, with the best items in its rooms."""
    rooms = set(walk)
    numbers = [number for number, item in enumerate(instance.items) if item.room in rooms]
    utility = np.array([instance.items[number].utility for number in numbers], np.int64)
    time = np.array([instance.items[number].time for number in numbers], np.int64)
    taken = knapsack(utility, time, instance.budget - instance.length(walk))
    items = np.array(numbers, np.int64)[taken]
    return Solution(tuple(walk), tuple(items.tolist()))


def knapsack(utility: Ints, time: Ints, capacity: int) -> Flags:
    """Return a flag for each item: whether the best choice within the capacity takes it.

    The items must have positive utilities, and be sorted by falling utility per time.
    """
    taken = np.cumsum(time) <= capacity
    if taken.all():
        return taken

    # No choice can use the time beyond the last multiple of the common divisor.
    capacity -= capacity % int(np.gcd.reduce(time))
    critical = int(taken.sum())
    price = utility[critical] / time[critical]
    reduced_cost = np.abs(utility - price * time)
    flip_sign = np.where(taken, -1, 1)

    # The front starts with the greedy choice alone. Its states may exceed the capacity, because a
    # later flip can give time back.
    times = np.array([time[taken].sum()])
    values = np.array([utility[taken].sum()])
    bound = values[0] + price * (capacity - times[0])
    slack = _RELATIVE_SLACK * (bound + price * time.max())
    margin = slack - 1  # A better choice gains a whole point.

    stages: list[_Stage] = []
    best_value = int(values[0])
    best_depth = 0
    best_state = 0
    for item in _worth_reconsidering(reduced_cost, time, taken):
        if bound - reduced_cost[item] + margin < best_value or len(times) == 0:
            break

        # Each state appears twice: as it is, and with the item flipped.
        states_before = len(times)
        times = np.concatenate((times, times + flip_sign[item] * time[item]))
        values = np.concatenate((values, values + flip_sign[item] * utility[item]))
        order = np.lexsort((-values, times))
        times = times[order]
        values = values[order]

        # Keep the states that are worth more than all quicker ones, and could still beat the best.
        best_so_far = np.maximum.accumulate(values)
        keep = np.concatenate(([True], values[1:] > best_so_far[:-1]))
        keep &= values + price * (capacity - times) + margin >= best_value
        times = times[keep]
        values = values[keep]
        stages.append(_Stage(item, states_before, order[keep]))

        # Values rise with time along the front, so the last state that fits is the best.
        last_fitting = int(np.searchsorted(times, capacity, side="right")) - 1
        if last_fitting >= 0 and values[last_fitting] > best_value:
            best_value = int(values[last_fitting])
            best_depth = len(stages)
            best_state = last_fitting

    for item in _flipped_items(stages[:best_depth], best_state):
        taken[item] = not taken[item]
    return taken


def _flipped_items(stages: list[_Stage], state: int) -> list[int]:
    """Trace a state of the last stage back to the greedy choice, and return its flips."""
    items = []
    for stage in reversed(stages):
        flipped, state = divmod(int(stage.parents[state]), stage.states_before)
        if flipped:
            items.append(stage.item)
    return items


def _worth_reconsidering(reduced_cost: Floats, time: Ints, taken: Flags) -> list[int]:
    """Return the items that a best choice may have to flip, by rising reduced cost.

    Some best choice has fewer than 2 * (longest time) flips: among more, there would be additions
    and removals of equal total time, and undoing those loses nothing. Among items of one time on
    one side of the greedy choice it flips the cheapest first, so the rest can be left out.
    """
    most_flips = 2 * int(time.max())
    order = np.argsort(reduced_cost, kind="stable")
    kinds = zip(time[order].tolist(), taken[order].tolist(), strict=True)

    counts: dict[tuple[int, bool], int] = {}
    items = []
    for item, kind in zip(order.tolist(), kinds, strict=True):
        counts[kind] = counts.get(kind, 0) + 1
        takes_time = kind[0] > 0  # An item that takes none is always worth keeping.
        if takes_time and counts[kind] <= most_flips:
            items.append(item)
    return items
