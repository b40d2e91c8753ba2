"""Divides a tour into stages: each place where the visitor halts, and the way on from there."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from museplan.families.museum.model import Museum
from museplan.families.museum.room_names import RoomNames
from museplan.families.museum.views.directions import walk_in_words
from museplan.families.museum.views.layout import Layout, Point
from museplan.families.museum.views.passages import MEANS_OF_CLIMBING, Passage
from museplan.families.museum.views.walks import Tracer, Walk
from museplan.families.museum.views.wording import capitalised


class Direction(NamedTuple):
    text: str
    letter: str = ""
    """For a change of floor, its mark on the maps."""


class Stage(NamedTuple):
    halt: Passage
    """The start, a stop, a break or the end."""
    walks: list[Walk]
    """The way to the next halt, cut at stairs and lifts. A walk may stay within one room."""
    directions: list[Direction]
    """The same in words. The last stage has none."""


def tour_stages(museum: Museum, passages: Sequence[Passage], layout: Layout) -> list[Stage]:
    """Return the stages of a tour that has at least one passage."""
    on_foot = [passage for passage in passages if not passage.in_transit]
    last = len(on_foot) - 1
    halts = [
        position
        for position, passage in enumerate(on_foot)
        if passage.stop or passage.rest or position in (0, last)
    ]

    tracer = Tracer(museum, layout)
    names = RoomNames(museum)
    stages = []
    came_from = None
    for start, end in pairwise([*halts, last]):
        walks = [tracer.walk(part) for part in _cut_at_stairs_and_lifts(on_foot[start : end + 1])]
        directions = _directions(walks, names, came_from, layout.is_surveyed)
        stages.append(Stage(on_foot[start], walks, directions))

        # A visitor who steps out of a lift may face any way.
        arrival = walks[-1].waypoints
        came_from = arrival[-2].point if len(arrival) > 1 else None
    return stages


def _cut_at_stairs_and_lifts(passages: Sequence[Passage]) -> list[list[Passage]]:
    parts = [[passages[0]]]
    for passage in passages[1:]:
        if passage.change or passage.way.kind in ("stairs", "lift"):
            parts.append([])
        parts[-1].append(passage)
    return parts


def _directions(
    walks: list[Walk], names: RoomNames, came_from: Point | None, has_turns: bool
) -> list[Direction]:
    directions: list[Direction] = []
    for walk, following in zip(walks, [*walks[1:], None], strict=True):
        if len(walk.passages) > 1:
            destination = _destination(walk, following, names)
            sentences = walk_in_words(walk, names, destination, came_from, has_turns)
            directions += map(Direction, sentences)
        if following:
            directions.append(_climb(following.passages[0], names))
        came_from = None
    return directions


def _destination(walk: Walk, following: Walk | None, names: RoomNames) -> str:
    end = walk.passages[-1]
    name = names.short(end.room)
    if following and following.passages[0].way.kind in MEANS_OF_CLIMBING:
        means = f"the {following.passages[0].way.kind}"
        return f"{means} at {name}" if name else means
    return name or f"the {end.place.lower()}"


def _climb(arrival: Passage, names: RoomNames) -> Direction:
    """Return the direction for stairs, a lift or a ramp. There are stairs within a floor, too."""
    text = capitalised(arrival.change or f"take the {arrival.way.kind}")
    if name := names.short(arrival.room):
        text += f", arriving in {name}"
    return Direction(text, arrival.letter)
