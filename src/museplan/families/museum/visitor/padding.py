"""Decides which works would only pad a tour.

A solver fills every spare minute, with a wall light if nothing else lies on the way. A person would
rather keep the minute. So the best works are taken in turn until they would fill the visit. These
are the *highlights*, and a work that is rated far below the least of them is padding. A longer
visit has more highlights, and so a lower bar.
"""

from collections.abc import Iterable
from typing import NamedTuple

from museplan.base.numbers import Number
from museplan.families.museum.visitor.profile import TOP_RATING
from museplan.families.museum.visitor.walking import WalkingNetwork

_PADDING_SHARE = 1 / 3


class Candidate(NamedTuple):
    """A work that may be a highlight."""

    rating: float
    room: str
    seconds: Number
    """The time to look at it."""


def padding_bar(best_first: Iterable[Candidate], network: WalkingNetwork, budget: Number) -> float:
    """Return the rating below which a work is padding, for a visit of `budget` seconds."""
    rooms: set[str] = set()
    used: Number = 0
    for rating, room, seconds in best_first:
        # A masterpiece that is too far away does not make the works nearby padding.
        if network.shortest_through[room] + seconds > budget:
            continue

        # The walk grows like a tree, which is near enough to the length of a tour.
        if rooms:
            used += network.graph.distance_to_nearest(room, rooms) or 0
        else:
            used += network.shortest_through[room]
        rooms.add(room)

        used += seconds
        if used >= budget:
            # Likes lift ratings past the top, and must not turn masterpieces into padding.
            return _PADDING_SHARE * min(rating, TOP_RATING)
    return 0
