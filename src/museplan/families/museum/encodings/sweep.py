"""The sweep: a visit as a choice of hops and stays along rooms in a fixed order.

A place is a position in that order. The visitor hops by shortest paths to later places, and
chooses a stay at each. No room can pay twice, so a state is only a place and the time left.

Hops and stays cost the utility that they forgo, compared with the longest stay at every place.
These costs are never negative, and the cheapest plan has the most utility.

Time is counted as slack: what is left after reserving the shortest way to the end. A hop uses its
length plus the change in that reserve. Slack is counted in ticks. Whatever uses slack is rounded
up and the slack itself is rounded down, so every plan of a sweep is a valid tour. The converse
does not hold, and so a sweep proves nothing about the visit.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from museplan.families.museum.encodings.stays import StayOptions
from museplan.families.museum.instance import Instance, Solution

_MAX_TOTAL_COST = 5_000_000  # Far below where a planner's integers overflow.
_NEAREST_TARGETS = 5
_FAMILIAR_TARGETS = 2


class Stay(NamedTuple):
    place: int
    ticks: int
    cost: int
    items: tuple[int, ...]


class Hop(NamedTuple):
    origin: int
    target: int
    ticks: int
    cost: int


@dataclass(frozen=True)
class Sweep:
    """The first place, 0, is the start and the last is the end. Neither of these has a stay."""

    instance: Instance
    rooms: tuple[int, ...]
    """The room of each place."""
    hops: tuple[Hop, ...]
    stays: tuple[Stay, ...]
    slack: int
    """In ticks."""

    def solution(self, places: Sequence[int], stays: Sequence[int]) -> Solution:
        """Return the tour that hops to these places, and makes the stays with these numbers."""
        walk = [self.instance.start]
        for place in places:
            shortest_paths = self.instance.graph.tree(walk[-1])
            walk += shortest_paths.path(self.rooms[place])

        items: list[int] = []
        for number in stays:
            items += self.stays[number].items
        return Solution(tuple(walk), tuple(items))


def build_sweep(
    instance: Instance,
    order: Sequence[int],
    options: StayOptions,
    familiar: Collection[int],
    max_ticks: int,
) -> Sweep:
    """Return the sweep over the rooms in `order`, with a slack of at most `max_ticks`.

    `familiar` are the rooms of the best walk so far. Hops along them are always on offer.
    """
    rooms = (instance.start, *order, instance.end)

    slack = max(instance.budget - instance.to_end[instance.start], 0)
    tick = max(_divide_up(slack, max_ticks), 1)
    slack_ticks = slack // tick

    # The points of the longest stay at each place. A cost is points forgone, in units of `scale`.
    full_points = [instance.points(options[room][-1]) for room in order]
    full_points = [0, *full_points, 0]
    scale = max(_divide_up(sum(full_points), _MAX_TOTAL_COST), 1)

    stays = []
    for place, room in enumerate(order, 1):
        for items in options[room]:
            time = sum(instance.items[item].time for item in items)
            ticks = _divide_up(time, tick)
            missed = full_points[place] - instance.points(items)
            if ticks <= slack_ticks:
                stays.append(Stay(place, ticks, missed // scale, items))

    hops = []
    points_up_to = list(accumulate(full_points))
    for origin in range(len(rooms) - 1):
        for target in _hop_targets(instance, rooms, origin, familiar):
            time = _slack_used(instance, rooms[origin], rooms[target])
            ticks = _divide_up(time, tick)
            skipped = points_up_to[target - 1] - points_up_to[origin]
            if ticks <= slack_ticks:
                hops.append(Hop(origin, target, ticks, skipped // scale))

    return Sweep(instance, rooms, tuple(hops), tuple(stays), slack_ticks)


def _divide_up(amount: int, unit: int) -> int:
    return -(-amount // unit)  # Exact, where `ceil` of a float would not be.


def _slack_used(instance: Instance, room: int, next_room: int) -> int:
    """Return how much longer the way to the end becomes by going through `next_room`."""
    length = instance.graph.tree(room).distance[next_room]
    return length + instance.to_end[next_room] - instance.to_end[room]


def _hop_targets(
    instance: Instance, rooms: Sequence[int], origin: int, familiar: Collection[int]
) -> list[int]:
    """Return the few later places that get a hop from `origin`. All would slow the planner."""
    reachable = _places_ahead(instance, rooms, origin)

    nearest = _direct_places(instance, rooms, origin, reachable)
    if origin > 0:  # From the start, the tour may begin anywhere.
        nearest = nearest[:_NEAREST_TARGETS]
    targets = set(nearest)

    # With these two, the visitor can always go on in order, and skip to the next stop or the end.
    if reachable:
        targets.add(reachable[0])
        targets.add(reachable[-1])

    # With these, the visitor can follow the best walk so far, or leave out one room of it.
    on_the_walk = [place for place in reachable if rooms[place] in familiar]
    targets.update(on_the_walk[:_FAMILIAR_TARGETS])
    return sorted(targets)


def _places_ahead(instance: Instance, rooms: Sequence[int], origin: int) -> list[int]:
    """Return the later places that can be reached, up to the next stop."""
    distance = instance.graph.tree(rooms[origin]).distance
    places = []
    for place in range(origin + 1, len(rooms)):
        if rooms[place] in distance:
            places.append(place)
        if rooms[place] in instance.stops:
            break  # No hop may skip a required work.
    return places


def _direct_places(
    instance: Instance, rooms: Sequence[int], origin: int, places: list[int]
) -> list[int]:
    """Return the places, nearest first, without those that lie straight behind an earlier one.

    A hop to such a place is not needed: two hops and an empty stay take the same time.
    """
    distance = instance.graph.tree(rooms[origin]).distance

    def lies_on_the_way(via: int, target: int) -> bool:
        onward = instance.graph.tree(rooms[via]).distance.get(rooms[target])
        if onward is None:
            return False
        return distance[rooms[via]] + onward == distance[rooms[target]]

    direct: list[int] = []
    for place in sorted(places, key=lambda place: distance[rooms[place]]):
        if not any(via < place and lies_on_the_way(via, place) for via in direct):
            direct.append(place)
    return direct
