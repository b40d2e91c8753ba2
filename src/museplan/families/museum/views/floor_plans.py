"""The rooms of one floor as SVG paths, in the layout's units. All maps of the floor share them."""

import math
from collections.abc import Sequence, Set
from typing import NamedTuple

import shapely

from museplan.families.museum.model import Museum, Room
from museplan.families.museum.outlines import Shape
from museplan.families.museum.views.layout import Layout

# A room without an outline is a square of its area, unless that would touch a neighbour.
_DEFAULT_HALF_SIDE = 5
_HALF_SIDE_BESIDE_OUTLINES = 1.5  # A survey gives lifts and stairs as mere points.
_LEAST_HALF_SIDE = 0.5
_SHARE_OF_THE_GAP = 0.46

# Details below this size would not show, and only make the page larger.
_FINEST_DETAIL = 0.3


class FloorPlan(NamedTuple):
    name: str
    """Its id in the page."""
    rooms: dict[str, str]
    """Each room's path, by its id."""
    links: str
    """One path of lines between the squares of linked rooms. Outlines show that by themselves."""


def floor_plan(
    name: str, museum: Museum, layout: Layout, rooms: Sequence[Room], shown: Shape
) -> FloorPlan:
    """Draw those of a floor's rooms that reach into the area `shown`."""
    outlined = {room.id: layout.outlines[room.id] for room in rooms if room.id in layout.outlines}
    plain = [room for room in rooms if room.id not in outlined]
    shapes = outlined | _squares(plain, layout, beside_outlines=len(outlined) > len(plain))

    paths = {room: _path(shape) for room, shape in shapes.items() if shown.intersects(shape)}
    links = _links(museum, layout, squares={room.id for room in plain}, drawn=paths.keys())
    return FloorPlan(name, paths, links)


def _links(museum: Museum, layout: Layout, squares: Set[str], drawn: Set[str]) -> str:
    lines = []
    for link in museum.links:
        ends = {link.origin, link.target}
        if ends <= squares and not ends.isdisjoint(drawn):
            lines.append(_line([layout.centres[link.origin], layout.centres[link.target]]))
    return "".join(lines)


def _squares(rooms: Sequence[Room], layout: Layout, beside_outlines: bool) -> dict[str, Shape]:
    centres = [layout.centres[room.id] for room in rooms]
    index = shapely.STRtree([shapely.Point(centre) for centre in centres])

    squares = {}
    for position, (room, (x, y)) in enumerate(zip(rooms, centres, strict=True)):
        half = _wanted_half_side(room, layout, beside_outlines)
        reach = half / _SHARE_OF_THE_GAP
        for neighbour in index.query(_square(x, y, reach)):
            if neighbour != position:
                gap = max(abs(centres[neighbour].x - x), abs(centres[neighbour].y - y))
                half = min(half, _SHARE_OF_THE_GAP * gap)
        squares[room.id] = _square(x, y, max(half, _LEAST_HALF_SIDE))
    return squares


def _wanted_half_side(room: Room, layout: Layout, beside_outlines: bool) -> float:
    if layout.in_metres and room.area and room.area > 0:
        return math.sqrt(room.area) / 2
    return _HALF_SIDE_BESIDE_OUTLINES if beside_outlines else _DEFAULT_HALF_SIDE


def _square(x: float, y: float, half_side: float) -> Shape:
    return shapely.box(x - half_side, y - half_side, x + half_side, y + half_side)


def _path(shape: Shape) -> str:
    rings = shapely.get_rings(shapely.get_parts(shape.simplify(_FINEST_DETAIL)))
    return "".join(f"{_line(ring.coords[:-1])}z" for ring in rings)


def _line(points: Sequence[tuple[float, float]]) -> str:
    return "M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
