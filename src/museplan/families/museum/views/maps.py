"""The geometry of a tour's maps: one for each floor that it enters. Lengths are in pixels."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from museplan.families.museum.model import Museum, Room
from museplan.families.museum.views.guide import Guide
from museplan.families.museum.views.layout import Layout, Point, room_layout
from museplan.families.museum.views.wording import floor_name

# The picture.
WIDTH = 600
_MIN_HEIGHT = 180
_MAX_HEIGHT = 520
_MARGIN = 56
_OVERHANG = 50  # A room this far outside the picture may still reach into it.

# The scale.
_MAX_UNCROPPED_ROOMS = 40  # A floor with more rooms is cropped to the route.
_MAX_PIXELS_PER_METRE = 12
_MAX_SCALE = 1e6
_TINY_SPAN = 1e-9  # Stands in for 0, when all the rooms lie on one line.

# A room is a square, a little smaller than its area so that neighbours do not touch.
_ROOM_SHRINKAGE = 0.8
_MIN_HALF_SIDE = 4
_MAX_HALF_SIDE = 48
_DEFAULT_HALF_SIDE = 8

# The route, and the marks along it.
_STEP_OFFSET = 3
_MARK_SPACING = 27
_MARK_RADII = (0, 28, 44)
_MARK_DIRECTIONS = 8


class Square(NamedTuple):
    """A room, by its centre."""

    x: float
    y: float
    half_side: float
    name: str


class Mark(NamedTuple):
    """A label on the map."""

    position: Point
    text: str
    kind: str
    """`stop`, `gate` for the start and the end, or `change` for a change of floor."""


@dataclass(frozen=True)
class FloorMap:
    """What the template draws for one floor, from the bottom layer to the top."""

    title: str
    height: float
    links: list[tuple[Point, Point]]
    rooms: list[Square]
    steps: list[list[Point]]
    """The start, middle and end of each step of the route. The middle gets an arrowhead."""
    marks: list[Mark]


def floor_maps(guide: Guide) -> list[FloorMap]:
    """Return a map for each floor, in the order in which the tour first enters them."""
    if not guide.passages:
        return []
    route = [passage.room.id for passage in guide.passages]
    layout = room_layout(guide.museum, route)
    floors = dict.fromkeys(passage.room.floor for passage in guide.passages)
    return [_floor_map(guide, floor, layout) for floor in floors]


class _Frame:
    """Fits some positions of a layout into the picture, centred and as large as they can be."""

    def __init__(self, positions: list[Point], max_scale: float) -> None:
        xs = [position.x for position in positions]
        ys = [position.y for position in positions]
        self._corner = Point(min(xs), min(ys))
        self._span = Point(max(xs) - min(xs), max(ys) - min(ys))

        # One scale serves both directions, so that the floor plan keeps its shape.
        across = (WIDTH - 2 * _MARGIN) / (self._span.x or _TINY_SPAN)
        down = (_MAX_HEIGHT - 2 * _MARGIN) / (self._span.y or _TINY_SPAN)
        self.scale = min(across, down, max_scale)
        self.height = max(self._span.y * self.scale + 2 * _MARGIN, _MIN_HEIGHT)

    def pixel(self, position: Point) -> Point:
        """Return where a position of the layout lies in the picture."""
        right_of_centre = position.x - self._corner.x - self._span.x / 2
        below_centre = position.y - self._corner.y - self._span.y / 2
        return Point(
            WIDTH / 2 + right_of_centre * self.scale,
            self.height / 2 + below_centre * self.scale,
        )

    def shows(self, pixel: Point) -> bool:
        """Whether a room with this centre could be seen."""
        within_width = -_OVERHANG < pixel.x < WIDTH + _OVERHANG
        within_height = -_OVERHANG < pixel.y < self.height + _OVERHANG
        return within_width and within_height


def _floor_map(guide: Guide, floor: str, layout: Layout) -> FloorMap:
    rooms = guide.museum.rooms
    on_floor = [room_id for room_id in layout.positions if rooms[room_id].floor == floor]
    frame = _frame(guide, on_floor, layout)
    # Only this floor's rooms have pixels, which is how the functions below tell them apart.
    pixels = {room_id: frame.pixel(layout.positions[room_id]) for room_id in on_floor}

    squares = {}
    for room_id, pixel in pixels.items():
        if frame.shows(pixel):
            room = rooms[room_id]
            half_side = _half_side(room, layout, frame)
            squares[room_id] = Square(pixel.x, pixel.y, half_side, room.label)

    return FloorMap(
        title=floor_name(floor) if floor else "map",
        height=frame.height,
        links=_links(guide.museum, pixels, visible=set(squares)),
        rooms=list(squares.values()),
        steps=_steps(guide, pixels),
        marks=_marks(guide, pixels),
    )


def _frame(guide: Guide, on_floor: list[str], layout: Layout) -> _Frame:
    """Frame the whole floor if it is small, and otherwise the part that the route covers."""
    on_route = {passage.room.id for passage in guide.passages}
    framed = on_route.intersection(on_floor)
    # A route of a single room has no extent that could give a scale.
    if len(on_floor) <= _MAX_UNCROPPED_ROOMS or len(framed) == 1:
        framed = set(on_floor)

    # Rooms that are drawn to scale must not grow huge on a floor with only a few of them.
    has_areas = any(guide.museum.rooms[room_id].area for room_id in on_floor)
    max_scale = _MAX_PIXELS_PER_METRE if layout.in_metres and has_areas else _MAX_SCALE
    return _Frame([layout.positions[room_id] for room_id in framed], max_scale)


def _half_side(room: Room, layout: Layout, frame: _Frame) -> float:
    if not room.area or not layout.in_metres:
        return _DEFAULT_HALF_SIDE
    half_side = _ROOM_SHRINKAGE / 2 * math.sqrt(room.area) * frame.scale
    return min(max(half_side, _MIN_HALF_SIDE), _MAX_HALF_SIDE)


def _links(
    museum: Museum,
    pixels: dict[str, Point],
    visible: set[str],
) -> list[tuple[Point, Point]]:
    """Return the links that stay on this floor, and have at least one end in the picture."""
    lines = []
    for link in museum.links:
        is_on_floor = link.origin in pixels and link.target in pixels
        if is_on_floor and (link.origin in visible or link.target in visible):
            lines.append((pixels[link.origin], pixels[link.target]))
    return lines


def _steps(guide: Guide, pixels: dict[str, Point]) -> list[list[Point]]:
    """Return the steps of the route that stay on this floor."""
    steps = []
    for before, after in pairwise(guide.passages):
        if before.room.id in pixels and after.room.id in pixels:
            steps.append(_keeping_right(pixels[before.room.id], pixels[after.room.id]))
    return steps


def _keeping_right(start: Point, end: Point) -> list[Point]:
    """Shift a step to its right, so that a way back shows beside the way there."""
    length = math.dist(start, end) or 1  # Two rooms may have the same position.
    # The step's direction, turned a quarter clockwise on the screen.
    shift_x = _STEP_OFFSET * (start.y - end.y) / length
    shift_y = _STEP_OFFSET * (end.x - start.x) / length
    middle = Point((start.x + end.x) / 2, (start.y + end.y) / 2)
    return [Point(point.x + shift_x, point.y + shift_y) for point in (start, middle, end)]


def _marks(guide: Guide, pixels: dict[str, Point]) -> list[Mark]:
    """Place this floor's labels. Each moves aside from those that were placed before it."""
    marks: list[Mark] = []
    for room, text, kind in _labels(guide):
        if room.id in pixels:
            position = _free_spot(pixels[room.id], marks)
            marks.append(Mark(position, text, kind))
    # SVG draws later elements on top, and the most important marks belong there.
    return marks[::-1]


def _labels(guide: Guide) -> Iterator[tuple[Room, str, str]]:
    """Yield the room, text and kind of every mark of the tour, the most important first."""
    for stop in guide.stops:
        yield stop.room, str(stop.stop), "stop"
    yield guide.passages[0].room, "Start", "gate"
    yield guide.passages[-1].room, "End", "gate"
    for before, after in pairwise(guide.passages):
        if after.letter:
            yield before.room, after.letter, "change"
            yield after.room, after.letter, "change"


def _free_spot(centre: Point, marks: list[Mark]) -> Point:
    """Return the centre, or a spot on a ring around it, that is clear of all the marks."""
    for radius in _MARK_RADII:
        for direction in range(_MARK_DIRECTIONS):
            angle = direction * math.tau / _MARK_DIRECTIONS
            spot = Point(centre.x + radius * math.sin(angle), centre.y + radius * math.cos(angle))
            if all(math.dist(spot, mark.position) >= _MARK_SPACING for mark in marks):
                return spot
    return centre  # It is too crowded here, so the marks overlap.
