"""Puts a walk into words, such as "Walk about 80 m through Room 7, then turn left".

A walk's line wiggles from door to door. The Douglas-Peucker algorithm keeps only the corners that a
person would notice, and each straight stretch between two of them becomes one sentence. Left and
right are as the visitor faces after walking into a room.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import shapely

from museplan.base.prose import listed
from museplan.families.museum.room_names import RoomNames
from museplan.families.museum.views.layout import Point
from museplan.families.museum.views.walks import Walk, Waypoint

# A line that strays less than so many metres is straight.
_STRAIGHT_WITHIN = 6

# In degrees.
_LEAST_BEND = 35
_LEAST_TURN = 60
_LEAST_ABOUT_TURN = 150

# A distance is rounded to the step of the first limit that it is below, in metres.
_ROUNDING = ((30, 5), (200, 10), (math.inf, 50))


def walk_in_words(
    walk: Walk, names: RoomNames, destination: str, came_from: Point | None, has_turns: bool
) -> list[str]:
    """Return a sentence for each straight stretch. The last one ends at `destination`.

    `came_from` is where the visitor was before the first room's centre, if that tells which way
    they face. Without `has_turns` the layout is made up, and only rooms and distances are told.
    """
    waypoints = walk.waypoints
    if len(waypoints) == 1:  # The rooms have the same position.
        return [f"Walk to {destination}"]
    points = [waypoint.point for waypoint in waypoints]
    corners = _corners(points) if has_turns else [0, len(points) - 1]

    opening = "Walk"
    if has_turns and came_from:
        opening = _setting_out(came_from, points[0], points[1])

    sentences = []
    for number, (start, end) in enumerate(pairwise(corners)):
        stretch = waypoints[start + 1 : end + 1]
        rooms = _named_rooms(stretch, walk, names)
        if has_turns:
            rooms = _landmarks(rooms, is_first=number == 0)
        sentence = _stretch_in_words(opening, stretch, rooms)
        opening = "Walk"

        if end == corners[-1]:
            sentences.append(f"{sentence} to {destination}")
        else:
            angle = _angle(points[start], points[end], points[corners[number + 2]])
            sentences.append(f"{sentence}, then {_turn(angle)}")
    return sentences


def _stretch_in_words(opening: str, stretch: Sequence[Waypoint], rooms: Sequence[str]) -> str:
    words = [opening]
    if distance := _distance(stretch):
        words.append(distance)
    if rooms:
        words.append(f"through {listed(rooms)}")
    return " ".join(words)


def _corners(points: Sequence[Point]) -> list[int]:
    """Return the positions of the first point, of each noticeable corner, and of the last."""
    # Each point carries its position as a third coordinate, which simplifying ignores.
    line = shapely.LineString([(*point, position) for position, point in enumerate(points)])
    simplified = line.simplify(_STRAIGHT_WITHIN, preserve_topology=False)
    candidates = [round(position) for _, _, position in simplified.coords]

    corners = [0]
    for corner, following in pairwise(candidates[1:]):
        if abs(_angle(points[corners[-1]], points[corner], points[following])) >= _LEAST_BEND:
            corners.append(corner)
    return [*corners, len(points) - 1]


def _angle(before: Point, corner: Point, after: Point) -> float:
    """Return the change of heading at a corner in degrees. To the left is positive."""
    in_x, in_y = corner.x - before.x, corner.y - before.y
    out_x, out_y = after.x - corner.x, after.y - corner.y
    cross = in_x * out_y - in_y * out_x
    dot = in_x * out_x + in_y * out_y
    return math.degrees(math.atan2(cross, dot))


def _side(angle: float) -> str:
    return "left" if angle > 0 else "right"


def _turn(angle: float) -> str:
    if abs(angle) >= _LEAST_ABOUT_TURN:
        return f"turn sharply {_side(angle)}"
    if abs(angle) >= _LEAST_TURN:
        return f"turn {_side(angle)}"
    return f"bear {_side(angle)}"


def _setting_out(came_from: Point, centre: Point, towards: Point) -> str:
    if came_from == centre or towards == centre:  # There is no heading to compare.
        return "Walk"
    angle = _angle(came_from, centre, towards)
    if abs(angle) >= _LEAST_ABOUT_TURN:
        return "Go back"
    if abs(angle) < _LEAST_BEND:
        return "Go straight on"
    return f"Go {_side(angle)}"


def _distance(stretch: Sequence[Waypoint]) -> str:
    """Return "about 80 m", or "" if a part of the stretch has no known length."""
    lengths = [waypoint.metres for waypoint in stretch if waypoint.metres is not None]
    if len(lengths) < len(stretch):
        return ""
    metres = sum(lengths)
    step = next(step for limit, step in _ROUNDING if metres < limit)
    return f"about {max(round(metres / step), 1) * step:,} m"


def _named_rooms(stretch: Sequence[Waypoint], walk: Walk, names: RoomNames) -> list[str]:
    """Return the names of the rooms that a stretch crosses, apart from the walk's two ends."""
    ends = (walk.passages[0], walk.passages[-1])
    crossed = [waypoint.passage for waypoint in stretch if waypoint.passage not in ends]
    short_names = [names.short(passage.room) for passage in crossed]
    return list(dict.fromkeys(name for name in short_names if name))


def _landmarks(rooms: list[str], is_first: bool) -> list[str]:
    """Keep the room in which a straight stretch ends, and the one that shows which door to take."""
    if is_first and len(rooms) > 1:
        return [rooms[0], rooms[-1]]
    return rooms[-1:]
