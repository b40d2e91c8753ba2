"""The links that one visitor can use, how long each takes, and which rooms they reach."""

import math
from collections.abc import Iterable, Iterator, Set
from fractions import Fraction
from typing import NamedTuple

from museplan.base.numbers import Number, exact
from museplan.families.museum.kinds import is_step_free, link_kind
from museplan.families.museum.model import SECONDS_PER_MINUTE, Link, Museum, as_exact
from museplan.families.museum.paths import Graph
from museplan.families.museum.visitor.lifts import Arc, long_rides
from museplan.families.museum.visitor.profile import GAITS, PACES, Visitor

# A link that is given as a time was timed for this visitor, the wait for a lift included.
_REFERENCE_GAIT = GAITS["individual"]

# Two virtual rooms: before every start, and after every end. No file can hold a zero byte,
# so no room has these ids.
SOURCE = "\0source"
SINK = "\0sink"


class Way(NamedTuple):
    """The quickest usable link from one room to the next, or a lift ride over several links."""

    seconds: Number
    kind: str
    """`stairs`, `lift`, or any other kind as the curator wrote it."""


Ways = dict[Arc, Way]
"""By the ids of origin and target. A two-way link is there twice."""


class WalkingNetwork:
    """Where one visitor can walk, from any of `starts` to any of `ends`.

    The rooms in `closed` are never entered, and with `step_free` no stairs are used.
    """

    def __init__(
        self,
        museum: Museum,
        visitor: Visitor,
        starts: Iterable[str],
        ends: Iterable[str],
        *,
        closed: Set[str],
        step_free: bool,
    ) -> None:
        self._museum = museum
        self._visitor = visitor
        self._all_starts = list(starts)
        self._all_ends = list(ends)
        self.closed = closed
        self.step_free = step_free

        self.starts = [room for room in self._all_starts if room not in closed]
        self.ends = [room for room in self._all_ends if room not in closed]
        usable = list(_usable_ways(museum, visitor, closed, step_free))
        self.ways = _quickest(usable)
        self.passed_in_lift: dict[Arc, tuple[str, ...]] = {}
        """For each way that is a ride over several links, the rooms in between."""
        self._add_long_rides(usable)

        arcs = [(*rooms, way.seconds) for rooms, way in self.ways.items()]
        arcs += [(SOURCE, room, 0) for room in self.starts]
        arcs += [(room, SINK, 0) for room in self.ends]
        self.graph: Graph[str, Number] = Graph(arcs)

        # The seconds from the start to each room that can be reached at all.
        self.from_start = self.graph.tree(SOURCE).distance
        # With one-way doors, a room that can be reached may still be a dead end.
        to_end = self.graph.reversed().tree(SINK).distance
        self.visitable = self.from_start.keys() & to_end.keys()
        # The seconds of the shortest walk from the start to the end that passes each of those.
        self.shortest_through = {
            room: self.from_start[room] + to_end[room] for room in self.visitable
        }

    def changed(self, *, closed: Set[str], step_free: bool) -> "WalkingNetwork":
        """Return the same visitor's network under other restrictions."""
        return WalkingNetwork(
            self._museum,
            self._visitor,
            self._all_starts,
            self._all_ends,
            closed=closed,
            step_free=step_free,
        )

    def _add_long_rides(self, usable: list[tuple[Arc, Way]]) -> None:
        # A lift counts even where stairs beside it are quicker for a single floor.
        lifts = _quickest((arc, way) for arc, way in usable if way.kind == "lift")
        seconds = {arc: way.seconds for arc, way in lifts.items()}
        wait = GAITS[self._visitor.type].lift_wait
        for arc, ride in long_rides(self._museum, seconds, wait).items():
            if arc not in self.ways or ride.seconds < self.ways[arc].seconds:
                self.ways[arc] = Way(ride.seconds, "lift")
                self.passed_in_lift[arc] = ride.passed


def _usable_ways(
    museum: Museum, visitor: Visitor, closed: Set[str], step_free: bool
) -> Iterator[tuple[Arc, Way]]:
    for link in museum.links:
        if link.origin in closed or link.target in closed:
            continue
        if step_free and not is_step_free(museum, link):
            continue

        kind = link_kind(museum, link)
        way = Way(_seconds(link, kind, visitor), kind)
        yield (link.origin, link.target), way
        if not link.one_way:
            yield (link.target, link.origin), way


def _quickest(usable: Iterable[tuple[Arc, Way]]) -> Ways:
    """Choose among the ways that join the same two rooms, such as stairs and a lift."""
    ways: Ways = {}
    for arc, way in usable:
        if arc not in ways or way < ways[arc]:
            ways[arc] = way
    return ways


def _seconds(link: Link, kind: str, visitor: Visitor) -> Number:
    """Return the visitor's time for a link. A computed time is rounded up to whole seconds."""
    gait = GAITS[visitor.type]
    given = _given_seconds(link)

    # The link has only a length.
    if given is None:
        wait = gait.lift_wait if kind == "lift" else 0
        return math.ceil((link.metres or 0) * _seconds_per_metre(visitor, kind)) + wait

    # A lift moves at one speed for all, and only the wait differs.
    if kind == "lift":
        return given + gait.lift_wait - _REFERENCE_GAIT.lift_wait

    # Scale the given time by how much slower this visitor is than the one that it was meant for.
    scaled = given * _seconds_per_metre(visitor, kind)
    if kind == "stairs":
        scaled /= _REFERENCE_GAIT.stairs or 1
    if scaled == given:  # The curator's own figure is never rounded.
        return exact(given)
    return math.ceil(scaled)


def _given_seconds(link: Link) -> Number | None:
    """Return the time that the curator gave for the link, in whichever column."""
    if link.minutes is not None:
        return SECONDS_PER_MINUTE * as_exact(link.minutes)
    if link.seconds is not None:
        return as_exact(link.seconds)
    return None


def _seconds_per_metre(visitor: Visitor, kind: str) -> Fraction:
    gait = GAITS[visitor.type]
    on_level_ground = PACES[visitor.pace] / Fraction(gait.speed)
    if kind != "stairs":
        return on_level_ground
    # A visitor who cannot use stairs gets here only when we ask whether stairs would help.
    return on_level_ground * (gait.stairs or 1)
