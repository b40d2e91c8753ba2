"""The best tour and the best bound of a solver, reported as they change."""

from collections.abc import Callable, Sequence

import numpy as np

from museplan.families.museum.instance import Instance, Solution
from museplan.families.museum.knapsack import knapsack
from museplan.runtime.result import Outcome, Status

Send = Callable[[Solution | int], object]
"""Takes each better solution, and each better bound in points."""

NO_TOUR = Outcome(Status.UNSOLVABLE, "no walk passes all the required works within the budget")


class Incumbent:
    """Judges walks in whole numbers, so that no solver's floats decide what a tour is worth."""

    def __init__(self, instance: Instance, send: Send) -> None:
        self.instance = instance
        self.solution: Solution | None = None
        self.points = -1
        """What a tour must exceed to be kept. At first, even one that sees nothing does."""
        self.most_walking = instance.budget
        """The ticks that a walk may take."""
        self.bound: int | None = None
        self._send = send

        # The items as arrays, which the solvers share.
        self.item_room = np.array([item.room for item in instance.items], np.int64)
        self.item_utility = np.array([item.utility for item in instance.items], np.int64)
        self.item_time = np.array([item.time for item in instance.items], np.int64)

    @property
    def cutoff(self) -> int:
        """The points that a better tour has at least."""
        return self.points + 1

    def offer(self, walk: Sequence[int]) -> None:
        """Keep a walk from the start to the end, with the best items along it, if it is better.

        A walk that is too long or misses a stop is ignored.
        """
        instance = self.instance
        length = instance.length(walk)
        if length > self.most_walking or not instance.stops <= set(walk):
            return

        is_passed = np.zeros(len(instance.rooms), np.bool_)
        is_passed[list(walk)] = True
        on_offer = np.flatnonzero(is_passed[self.item_room])
        time_left = instance.budget - length
        taken = knapsack(self.item_utility[on_offer], self.item_time[on_offer], time_left)
        items = on_offer[taken]

        points = int(self.item_utility[items].sum())
        if points > self.points:
            self.points = points
            self.solution = Solution(tuple(walk), tuple(items.tolist()))
            self._send(self.solution)

    def prove(self, bound: float) -> None:
        """Record that no tour is worth more than both `bound` points and the incumbent."""
        whole_bound = max(int(bound), self.points, 0)
        if self.bound is None or whole_bound < self.bound:
            self.bound = whole_bound
            self._send(whole_bound)
