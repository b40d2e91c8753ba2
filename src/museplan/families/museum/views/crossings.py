"""Where the doors of a room with an outline are, and how to cross it from one to the next.

A museum does not say where its doors are, so each is taken to be in the middle of the wall that two
rooms share. The shortest way through a polygon bends only at its corners. So it is a shortest path
in the visibility graph, which joins every two corners that are in sight of each other.
"""

import math
from itertools import combinations

import shapely

from museplan.families.museum.outlines import Shape
from museplan.families.museum.paths import Graph
from museplan.families.museum.views.layout import Point

# In metres. Old palaces have thick walls.
_WALL = 1.5
_WIDEST_DOORWAY = 6
_CLEARANCE = 1  # Between a visitor and a corner.

_MAX_CORNERS = 60  # The graph has an edge for each pair.
_CENTIMETRES = 100


def door_between(one: Shape, other: Shape) -> Point | None:
    """Return the door between two rooms, or None if they are too far apart to share one.

    A room without an outline is given as its centre.
    """
    if one.distance(other) > _WIDEST_DOORWAY:
        return None
    if not other.area:
        return _nearest_in(one, other)
    if not one.area:
        return _nearest_in(other, one)

    shared = shapely.line_merge(one.boundary.intersection(other.buffer(_WALL)))
    if shared.is_empty:
        shared = shapely.shortest_line(one, other)
    wall = max(shapely.get_parts(shared), key=shapely.length)
    door = wall.interpolate(0.5, normalized=True)
    return Point(door.x, door.y)


def bends(room: Shape, start: Point, end: Point) -> list[Point]:
    """Return the points between `start` and `end` of a short way that stays within the room."""
    within_walls = room.buffer(_WALL)
    if within_walls.covers(shapely.LineString([start, end])):
        return []

    points = [start, end, *_corners(room)]
    pairs = list(combinations(range(len(points)), 2))
    lines = shapely.linestrings([(points[one], points[other]) for one, other in pairs])
    shapely.prepare(within_walls)
    arcs = []
    for (one, other), is_in_sight in zip(pairs, shapely.covers(within_walls, lines), strict=True):
        if is_in_sight:
            length = round(_CENTIMETRES * math.dist(points[one], points[other]))
            arcs += [(one, other, length), (other, one, length)]

    # The path is empty if no way is found, as between the parts of a room in several pieces.
    graph: Graph[int, int] = Graph(arcs)
    return [points[number] for number in graph.tree(0).path(1)[:-1]]


def _nearest_in(room: Shape, point: Shape) -> Point:
    return Point(*shapely.shortest_line(room, point).coords[0])


def _corners(room: Shape) -> list[Point]:
    """Return points just inside the room's corners, leaving out as much detail as needed."""
    inner = room.buffer(-_CLEARANCE, join_style="mitre")
    tolerance = _CLEARANCE / 2
    while True:
        corners = shapely.get_coordinates(inner.simplify(tolerance, preserve_topology=False))
        if len(corners) <= _MAX_CORNERS:
            return [Point(float(x), float(y)) for x, y in corners]
        tolerance *= 1.5
