"""Rides in a lift past several floors, for which the visitor waits only once.

A curator links each floor to the next. Taken one by one, each of these links has its own wait. So
every chain of them also becomes one ride. Links that meet in a room are taken to be one lift, as
long as the chain keeps reaching new floors.
"""

from collections.abc import Mapping
from typing import NamedTuple

from museplan.base.numbers import Number
from museplan.families.museum.model import Museum

# A curator's time includes a wait of unknown length. Whatever is deducted, a floor takes this long.
_LEAST_SECONDS_PER_FLOOR = 10

Arc = tuple[str, str]


class Ride(NamedTuple):
    seconds: Number
    passed: tuple[str, ...]
    """The rooms on the floors in between."""


def long_rides(museum: Museum, lifts: Mapping[Arc, Number], wait: int) -> dict[Arc, Ride]:
    """Return the rides over more than one link.

    `lifts` has the seconds of each link in each direction, including one `wait`.
    """
    onward: dict[str, dict[str, Number]] = {}
    for (origin, target), seconds in lifts.items():
        without_wait = max(seconds - wait, min(seconds, _LEAST_SECONDS_PER_FLOOR))
        onward.setdefault(origin, {})[target] = without_wait

    rides = {}
    for origin in onward:
        # Breadth first, so that each room is reached over the fewest links.
        reached = {target: Ride(lifts[origin, target], ()) for target in onward[origin]}
        queue = list(reached)
        for room in queue:
            passed = (*reached[room].passed, room)
            levels = {museum.rooms[each].level for each in (origin, *passed)}
            for target, seconds in onward.get(room, {}).items():
                if target in reached or museum.rooms[target].level in levels:
                    continue
                reached[target] = Ride(reached[room].seconds + seconds, passed)
                rides[origin, target] = reached[target]
                queue.append(target)
    return rides
