"""Where the rooms lie: at the curator's coordinates, or else in a computed layout."""

from typing import NamedTuple

from museplan.families.museum.model import Museum

# A computed layout needs the distances between all pairs of rooms, so it is kept small.
_MAX_LAID_OUT_ROOMS = 200


class Point(NamedTuple):
    """A position with `y` downwards, as in SVG."""

    x: float
    y: float


class Layout(NamedTuple):
    positions: dict[str, Point]
    """By the rooms' ids. Every room of the route has one."""
    in_metres: bool
    """Whether these are the curator's coordinates, so that rooms can be drawn to scale."""


def room_layout(museum: Museum, route: list[str]) -> Layout:
    """Return positions for the rooms of a route, given by their ids, and for those around it."""
    given = {}
    for room_id, room in museum.rooms.items():
        if room.x is not None and room.y is not None:
            given[room_id] = Point(float(room.x), -float(room.y))

    # Rooms off the route may lack coordinates. They are then simply not drawn.
    if all(room_id in given for room_id in route):
        return Layout(given, in_metres=True)
    return Layout(_computed_positions(museum, route), in_metres=False)


def _computed_positions(museum: Museum, route: list[str]) -> dict[str, Point]:
    """Lay out the route and the rooms nearest to it, by networkx's Kamada-Kawai method."""
    import networkx  # It is slow to import, and a museum with coordinates never needs it.

    distinct_route = list(dict.fromkeys(route))
    whole = networkx.Graph((link.origin, link.target) for link in museum.links)
    whole.add_nodes_from(distinct_route)  # A museum of one room has no links.

    # The first layer is the route itself, and each further one is a link farther from it.
    nearest_first = []
    for layer in networkx.bfs_layers(whole, distinct_route):
        nearest_first += layer
    limit = max(_MAX_LAID_OUT_ROOMS, len(distinct_route))

    shown = networkx.Graph()
    shown.add_nodes_from(nearest_first[:limit])
    for one, other in whole.edges:
        if one in shown and other in shown:
            shown.add_edge(one, other)

    positions = networkx.kamada_kawai_layout(shown)
    return {room_id: Point(float(x), float(y)) for room_id, (x, y) in positions.items()}
