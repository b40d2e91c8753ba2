"""The greedy baseline: take works by falling utility while they still fit.

Le Berre, Marquis and Roussel (2013) describe it in their introduction. Here, a work in a new room
puts that room where it lengthens the walk least. The tour is valid, and may be far from the best.
"""

from collections.abc import Callable
from itertools import pairwise

from museplan.families.museum.instance import Instance, Solution
from museplan.runtime.result import Outcome, Status


def solve(send: Callable[[Solution], object], instance: Instance, *_: object) -> Outcome:
    """Send one tour. The outcome is UNSUPPORTED if the stops do not fit in the order tried."""
    route = _Route(instance)
    for room in sorted(instance.stops):
        if not route.try_to_add(room, viewing_time=0):
            message = "greedy found no order of the required works that fits"
            return Outcome(Status.UNSUPPORTED, message)

    seen = []
    by_falling_utility = sorted(enumerate(instance.items), key=lambda pair: -pair[1].utility)
    for number, item in by_falling_utility:
        if route.try_to_add(item.room, item.time):
            seen.append(number)

    send(Solution(route.walk(), tuple(seen)))
    return Outcome(Status.SOLVED)


class _Route:
    """Rooms from the start to the end, joined by shortest paths."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._rooms = [instance.start, instance.end]
        self._time_left = instance.budget - instance.to_end[instance.start]

    def try_to_add(self, room: int, viewing_time: int) -> bool:
        """Spend the viewing time in the room if that fits, and return whether it does."""
        if viewing_time > self._time_left:
            return False
        if room not in self._rooms:
            detour, position = self._cheapest_insertion(room)
            if detour + viewing_time > self._time_left:
                return False
            self._rooms.insert(position, room)
            self._time_left -= detour
        self._time_left -= viewing_time
        return True

    def walk(self) -> tuple[int, ...]:
        """Return every room that the route passes, in order."""
        walk = [self._instance.start]
        for origin, destination in pairwise(self._rooms):
            walk += self._instance.graph.tree(origin).path(destination)
        return tuple(walk)

    def _cheapest_insertion(self, room: int) -> tuple[int, int]:
        """Return the least detour that takes in the room, and the position for it."""
        options = []
        for position, (before, after) in enumerate(pairwise(self._rooms), start=1):
            via_room = self._distance(before, room) + self._distance(room, after)
            options.append((via_room - self._distance(before, after), position))
        return min(options)

    def _distance(self, origin: int, destination: int) -> int:
        # A detour replaces a leg of at most the budget, so with this length it can never fit.
        unreachable = 2 * self._instance.budget + 1
        return self._instance.graph.tree(origin).distance.get(destination, unreachable)
