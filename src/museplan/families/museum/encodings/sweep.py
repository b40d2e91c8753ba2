"""A visit as a choice of hops and stays along numbered rooms.

The visitor hops by shortest paths to rooms with higher numbers, and chooses a stay in each. Hops
and stays cost the utility they forgo, against the longest stay in every room. These costs are
never negative, and the cheapest plan has the most utility.

Time is counted as slack: what is left after reserving the way to the exit. A hop uses its length
plus the change in that reserve, so a state with any slack at all can still reach the exit.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from museplan.families.museum.instance import Instance, Solution

_MAX_COST = 5_000_000
_NEAREST = 5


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
    """Places are numbered from the start, 0, to the end. Neither of these two has a stay."""

    instance: Instance
    rooms: tuple[int, ...]
    """The room of each place."""
    hops: tuple[Hop, ...]
    stays: tuple[Stay, ...]
    slack: int

    def solution(self, places: Sequence[int], stays: Sequence[int]) -> Solution:
        """The tour that hops to these places and makes these stays."""
        walk = [self.instance.start]
        for place in places:
            walk += self.instance.graph.tree(walk[-1]).path(self.rooms[place])
        return Solution(
            tuple(walk), tuple(item for stay in stays for item in self.stays[stay].items)
        )


def sweep(
    instance: Instance,
    order: Sequence[int],
    options: dict[int, list[tuple[int, ...]]],
    familiar: Collection[int],
    resolution: int,
) -> Sweep:
    """`options` has the stays of each room in `order`, the longest last.

    Hops between successive `familiar` rooms are always on offer. Times are rounded up to ticks,
    of which the slack has at most `resolution`.
    """
    slack = max(instance.budget - instance.to_end[instance.start], 0)
    tick = max(1, -(-slack // resolution))
    rooms = (instance.start, *order, instance.end)
    most = [0, *(instance.points(options[room][-1]) for room in order), 0]
    scale = max(1, -(-sum(most) // _MAX_COST))
    stays = [
        Stay(place, ticks, (most[place] - instance.points(items)) // scale, items)
        for place, room in enumerate(order, 1)
        for items in options[room]
        if (ticks := -(-sum(instance.items[item].time for item in items) // tick)) <= slack // tick
    ]
    before = list(accumulate(most))
    hops = [
        Hop(origin, target, ticks, (before[target - 1] - before[origin]) // scale)
        for origin in range(len(rooms) - 1)
        for target, used in _targets(instance, rooms, origin, familiar).items()
        if (ticks := -(-used // tick)) <= slack // tick
    ]
    return Sweep(instance, rooms, tuple(hops), tuple(stays), slack // tick)


def _targets(
    instance: Instance, rooms: Sequence[int], origin: int, familiar: Collection[int]
) -> dict[int, int]:
    """The places worth a hop from `origin`, with the slack that each hop uses."""
    distance, to_end = instance.graph.tree(rooms[origin]).distance, instance.to_end
    ahead = []
    for place in range(origin + 1, len(rooms)):
        if rooms[place] in distance:
            ahead.append(place)
        if rooms[place] in instance.stops and place < len(rooms) - 1:
            break  # No hop skips a required work.
    direct: list[int] = []
    for place in sorted(ahead, key=lambda place: distance[rooms[place]]):
        far = distance[rooms[place]]
        # A hop past a place that lies on its way is two hops and an empty stay.
        on_the_way = (
            distance[rooms[via]]
            + instance.graph.tree(rooms[via]).distance.get(rooms[place], far + 1)
            == far
            for via in direct
            if via < place
        )
        if not any(on_the_way):
            direct.append(place)
    chosen = direct if origin == 0 else direct[:_NEAREST]
    chosen += [*ahead[:1], *ahead[-1:], *[place for place in ahead if rooms[place] in familiar][:2]]
    return {
        p: distance[rooms[p]] + to_end[rooms[p]] - to_end[rooms[origin]] for p in sorted(chosen)
    }
