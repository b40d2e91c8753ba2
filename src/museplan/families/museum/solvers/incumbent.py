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
    def __init__(self, instance: Instance, send: Send) -> None:
        self.instance = instance
        self.solution: Solution | None = None
        self.points = -1
        self.most_walking = instance.budget
        self.bound: int | None = None
        columns = np.array([item[:3] for item in instance.items], np.int64).reshape(-1, 3)
        self.item_room, self.item_utility, self.item_time = columns.T.copy()
        self._send = send

    def offer(self, walk: Sequence[int]) -> None:
        """Keep the walk, with the best works along it, if it is a tour and a better one."""
        instance = self.instance
        length = instance.length(walk)
        if length > self.most_walking or not instance.stops <= set(walk):
            return
        inside = np.zeros(len(instance.rooms), np.bool_)
        inside[list(walk)] = True
        items = np.flatnonzero(inside[self.item_room])
        items = items[
            knapsack(self.item_utility[items], self.item_time[items], instance.budget - length)
        ]
        points = int(self.item_utility[items].sum())
        if points > self.points:
            self.points, self.solution = points, Solution(tuple(walk), tuple(items.tolist()))
            self._send(self.solution)

    def prove(self, bound: float) -> None:
        """Record that no tour but perhaps the incumbent is worth more than `bound` points."""
        whole = max(int(bound), self.points, 0)
        if self.bound is None or whole < self.bound:
            self.bound = whole
            self._send(whole)
