"""Where the rooms lie: as the curator says, or else in a computed layout."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from statistics import median
from typing import NamedTuple

from shapely import affinity, contains_xy

from museplan.families.museum.model import Museum
from museplan.families.museum.outlines import Shape, parse_outline

# A computed layout needs the distances between all pairs of rooms, so it is kept small.
_MAX_LAID_OUT_ROOMS = 200

# The metres from one room to the next. Far outside this range, coordinates are in another unit.
_TYPICAL_SPACING = 15
_LEAST_SPACING = 2
_MOST_SPACING = 500


class Point(NamedTuple):
    x: float
    y: float


class Layout(NamedTuple):
    """Positions with `y` upwards. The unit is a metre, or else about as long as one."""

    centres: dict[str, Point]
    """By the rooms' ids. Every room of the route has one."""
    outlines: dict[str, Shape]
    is_surveyed: bool
    """Whether the positions are the curator's, so that left and right are true."""
    in_metres: bool
    """Whether distances are true as well."""


def room_layout(museum: Museum, route: Sequence[str]) -> Layout:
    """Return positions for the rooms of a route, given by their ids, and for those around it."""
    outlines = _outlines(museum)
    centres = _given_centres(museum, outlines)

    # Rooms off the route may lack a position. They are then simply not drawn.
    is_surveyed = 2 * sum(room in centres for room in route) > len(route)
    if is_surveyed:
        centres |= _between_neighbours(route, centres)
    else:
        centres = _computed_centres(museum, route)
        outlines = {}

    spacing = _spacing(museum, centres)
    in_metres = is_surveyed and _LEAST_SPACING <= spacing <= _MOST_SPACING
    scale = 1 if in_metres else _TYPICAL_SPACING / spacing

    # Browsers draw with few digits, which the millions of a national grid would use up.
    origin = centres[route[0]]
    for room, (x, y) in centres.items():
        centres[room] = Point(scale * (x - origin.x), scale * (y - origin.y))
    matrix = (scale, 0, 0, scale, -scale * origin.x, -scale * origin.y)
    outlines = {room: affinity.affine_transform(shape, matrix) for room, shape in outlines.items()}
    return Layout(centres, outlines, is_surveyed, in_metres)


def _outlines(museum: Museum) -> dict[str, Shape]:
    outlines = {}
    for room in museum.rooms.values():
        if room.outline:
            with suppress(ValueError):  # `museplan convert` reports it.
                outlines[room.id] = parse_outline(room.outline)
    return outlines


def _given_centres(museum: Museum, outlines: Mapping[str, Shape]) -> dict[str, Point]:
    centres = {}
    for room in museum.rooms.values():
        if room.x is not None and room.y is not None and math.isfinite(room.x + room.y):
            centres[room.id] = Point(float(room.x), float(room.y))

    for room_id, outline in outlines.items():
        # The centre of a room in the shape of an L may well lie outside it.
        if room_id not in centres or not contains_xy(outline, *centres[room_id]):
            inside = outline.representative_point()
            centres[room_id] = Point(inside.x, inside.y)
    return centres


def _between_neighbours(route: Sequence[str], centres: Mapping[str, Point]) -> dict[str, Point]:
    """Put each room of the route that has no position between the nearest that have one."""
    placed = {}
    for position, room in enumerate(route):
        if room in centres:
            continue
        before = [centres[each] for each in route[:position] if each in centres]
        after = [centres[each] for each in route[position:] if each in centres]
        # At either end of the route, the one neighbour stands for both.
        one = before[-1] if before else after[0]
        other = after[0] if after else before[-1]
        placed[room] = Point((one.x + other.x) / 2, (one.y + other.y) / 2)
    return placed


def _spacing(museum: Museum, centres: Mapping[str, Point]) -> float:
    """Return the usual distance between linked rooms."""
    distances = [
        math.dist(centres[link.origin], centres[link.target])
        for link in museum.links
        if link.origin in centres and link.target in centres
    ]
    # The two ends of a lift have one position.
    return median([distance for distance in distances if distance] or [_TYPICAL_SPACING])


def _computed_centres(museum: Museum, route: Sequence[str]) -> dict[str, Point]:
    """Lay out the route and the rooms nearest to it, by networkx's Kamada-Kawai method."""
    import networkx  # It is slow to import, and a museum with coordinates never needs it.

    distinct_route = list(dict.fromkeys(route))
    whole = networkx.Graph((link.origin, link.target) for link in museum.links)
    whole.add_nodes_from(distinct_route)  # A museum of one room has no links.

    # The first layer is the route itself, and each further one is a link farther from it.
    nearest_first = []
    for layer in networkx.bfs_layers(whole, distinct_route):
        nearest_first += sorted(layer)  # So that one tour always gets the same map.
    limit = max(_MAX_LAID_OUT_ROOMS, len(distinct_route))

    shown = networkx.Graph()
    shown.add_nodes_from(nearest_first[:limit])
    for one, other in whole.edges:
        if one in shown and other in shown:
            shown.add_edge(one, other)

    positions = networkx.kamada_kawai_layout(shown)
    return {room_id: Point(float(x), float(y)) for room_id, (x, y) in positions.items()}
