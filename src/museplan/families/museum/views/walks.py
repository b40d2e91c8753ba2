"""The line along which a visitor walks on one floor, for maps and directions.

It leads from door to door through the rooms that have an outline, and from centre to centre through
the others.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import shapely

from museplan.families.museum.model import Museum
from museplan.families.museum.views.crossings import bends, door_between
from museplan.families.museum.views.layout import Layout, Point
from museplan.families.museum.views.passages import Passage


class Waypoint(NamedTuple):
    point: Point
    passage: Passage
    """The room that the visitor has crossed, or is crossing, to get here."""
    metres: float | None
    """From the waypoint before, if that is known."""


class Walk(NamedTuple):
    """From one room's centre to another's, with no stairs or lift in between."""

    passages: Sequence[Passage]
    waypoints: list[Waypoint]


class Tracer:
    """Finds the lines of walks in one layout."""

    def __init__(self, museum: Museum, layout: Layout) -> None:
        self._layout = layout
        self._link_metres: dict[frozenset[str], float] = {}
        for link in museum.links:
            if link.metres is not None:
                rooms = frozenset((link.origin, link.target))
                shortest = min(float(link.metres), self._link_metres.get(rooms, math.inf))
                self._link_metres[rooms] = shortest

    def walk(self, passages: Sequence[Passage]) -> Walk:
        """Return the walk through these rooms."""
        doors = [self._door(one.room.id, other.room.id) for one, other in pairwise(passages)]
        ways_in = [None, *doors]
        ways_out = [*doors, None]

        first = passages[0]
        waypoints = [Waypoint(self._layout.centres[first.room.id], first, 0)]
        for passage, way_in, way_out in zip(passages, ways_in, ways_out, strict=True):
            if passage is not first and way_in is None:
                waypoints.append(self._by_link(waypoints[-1], passage))
            for point in self._crossing(passage.room.id, waypoints[-1].point, way_out):
                waypoints.append(Waypoint(point, passage, self._metres(waypoints[-1].point, point)))
        return Walk(passages, waypoints)

    def _door(self, one: str, other: str) -> Point | None:
        outlines = self._layout.outlines
        if one not in outlines and other not in outlines:
            return None
        # In a fixed order, so that the way back passes the same door.
        first, second = (
            outlines.get(room) or shapely.Point(self._layout.centres[room])
            for room in sorted((one, other))
        )
        return door_between(first, second)

    def _by_link(self, previous: Waypoint, passage: Passage) -> Waypoint:
        """Return the step from one room's centre to the next, where no door is known."""
        centre = self._layout.centres[passage.room.id]
        rooms = frozenset((previous.passage.room.id, passage.room.id))
        if rooms in self._link_metres:  # A corridor may wind, and the curator knows.
            return Waypoint(centre, passage, self._link_metres[rooms])
        return Waypoint(centre, passage, self._metres(previous.point, centre))

    def _crossing(self, room: str, start: Point, way_out: Point | None) -> list[Point]:
        """Return the points after `start` that lead to the door, or without one to the centre."""
        centre = self._layout.centres[room]
        end = way_out or centre
        outline = self._layout.outlines.get(room)
        between = [centre] if outline is None else bends(outline, start, end)
        return [point for point in dict.fromkeys([*between, end]) if point != start]

    def _metres(self, start: Point, end: Point) -> float | None:
        return math.dist(start, end) if self._layout.in_metres else None
