"""Encodes the tours of at most so many moves as a pseudo-Boolean problem.

A tour is a fixed number of steps, and each step takes exactly one arc. A tour with fewer moves
spends the spare steps on a free loop at the end room. An item can be seen at a step that leaves
its room. So every solution is a tour, and every tour within the move bound is a solution.

The numbers in the comments are those of the formulas (1) to (8) in Le Berre, Marquis and Roussel
(2013). Unlike there, the first and the last step may take time and see items, so the start and
the end need not be virtual rooms.
"""

from collections.abc import Set

from museplan.base.errors import UnsupportedError
from museplan.families.museum.instance import Instance, Solution
from museplan.families.museum.solvers.boolean.model import Model

MAX_VARIABLES = 5_000_000


class VisitEncoding:
    """The model of an instance's tours of at most `moves` moves, and the way back from it.

    Raises UnsupportedError if the model would be too large.
    """

    def __init__(self, instance: Instance, moves: int) -> None:
        self._instance = instance
        self._arc_times = {**instance.arcs, (instance.end, instance.end): 0}
        self._arcs = list(self._arc_times)

        steps = _step_count(instance, moves)
        if steps * (len(self._arcs) + len(instance.items)) > MAX_VARIABLES:
            raise UnsupportedError(
                f"with {moves:,} moves it needs over {MAX_VARIABLES:,} variables"
            )

        self.model = Model()
        # seen[item]: the tour sees the item. taken[step][arc]: that step takes that arc.
        self._seen = self.model.new_variables(len(instance.items))
        self._taken = [self.model.new_variables(len(self._arcs)) for _ in range(steps)]
        self.tour_variable_count = self.model.variable_count
        """`decode` reads only so many variables, from the first. The rest are auxiliary."""

        # departures[step][room]: the variables of that step's arcs out of that room.
        self._departures = [self._group_by_tail(step) for step in self._taken]

        self._maximise_utility()
        self._keep_to_budget()
        self._form_a_walk()
        self._see_items_in_their_rooms()
        self._pass_the_stops()

    def decode(self, true_variables: Set[int]) -> Solution:
        """Return the tour that a solution of the model stands for."""
        walk = [self._instance.start]
        for step in self._taken:
            for variable, (tail, head) in zip(step, self._arcs, strict=True):
                if variable in true_variables and tail != head:  # Waiting at the end is no move.
                    walk.append(head)

        items = [item for item, seen in enumerate(self._seen) if seen in true_variables]
        return Solution(tuple(walk), tuple(items))

    def _group_by_tail(self, step: range) -> list[list[int]]:
        by_room: list[list[int]] = [[] for _ in self._instance.rooms]
        for variable, (tail, _) in zip(step, self._arcs, strict=True):
            by_room[tail].append(variable)
        return by_room

    def _maximise_utility(self) -> None:
        # (1) The objective is the utility of the items seen.
        for seen, item in zip(self._seen, self._instance.items, strict=True):
            self.model.objective[seen] = item.utility

    def _keep_to_budget(self) -> None:
        times: dict[int, int] = {}
        for step in self._taken:
            times.update(zip(step, self._arc_times.values(), strict=True))
        for seen, item in zip(self._seen, self._instance.items, strict=True):
            times[seen] = item.time

        # (2) Walking and looking fit the budget. Negating both sides turns it into "at least".
        weights = {variable: -time for variable, time in times.items() if time > 0}
        self.model.sum_at_least(weights, -self._instance.budget)

    def _form_a_walk(self) -> None:
        # (3) Each step takes one arc.
        for step in self._taken:
            self.model.exactly_one(step)

        # (4) The next step leaves the room that this step enters.
        for step, onward in zip(self._taken[:-1], self._departures[1:], strict=True):
            for variable, (_, head) in zip(step, self._arcs, strict=True):
                self.model.implies_some(variable, onward[head])

        # (6) The first step leaves the start.
        self.model.exactly_one(self._departures[0][self._instance.start])

        # (7) The last step enters the end.
        arrivals = []
        for variable, (_, head) in zip(self._taken[-1], self._arcs, strict=True):
            if head == self._instance.end:
                arrivals.append(variable)
        self.model.exactly_one(arrivals)

    def _see_items_in_their_rooms(self) -> None:
        for seen, item in zip(self._seen, self._instance.items, strict=True):
            seen_at = self.model.new_variables(len(self._taken))

            # (5) A step that sees the item leaves the item's room.
            for seen_now, departures in zip(seen_at, self._departures, strict=True):
                self.model.implies_some(seen_now, departures[item.room])

            # (8) An item that counts is seen at exactly one step.
            self.model.equals_sum(seen, seen_at)

    def _pass_the_stops(self) -> None:
        # Required works are our addition. Every walk reaches the end, so that needs no constraint.
        for room in sorted(self._instance.stops - {self._instance.end}):
            ways_out = []
            for departures in self._departures:
                ways_out.extend(departures[room])
            self.model.at_least_one(ways_out)


def _step_count(instance: Instance, moves: int) -> int:
    # Items are seen on leaving a room, so those of the end room need one more step, on its loop.
    if any(item.room == instance.end for item in instance.items):
        return moves + 1
    return max(moves, 1)
