"""The geometry of a tour's maps: one for each floor that it enters, cropped to the route."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from museplan.families.museum.views.guide import Guide, floor_name

WIDTH = 600

_MARGIN = 56
_HEIGHT = 520
_NEARBY_ROOMS = 200

Point = tuple[float, float]


class Mark(NamedTuple):
    x: float
    y: float
    text: str
    kind: str
    """`stop`, `gate` or `change`."""


@dataclass(frozen=True)
class FloorMap:
    title: str
    height: float
    rooms: list[tuple[float, float, float, str]]
    """Centre, half of the side, and name."""
    links: list[tuple[Point, Point]]
    steps: list[tuple[Point, Point, Point]]
    """Start, middle and end, shifted to the right so that a way back shows beside the way there."""
    marks: list[Mark]


def floor_maps(guide: Guide) -> list[FloorMap]:
    places, drawn = _places(guide)
    return [
        _floor_map(guide, floor, places, drawn)
        for floor in dict.fromkeys(p.room.floor for p in guide.passages)
    ]


def _places(guide: Guide) -> tuple[dict[str, Point], bool]:
    """Positions with y downwards, and whether they are the museum's own."""
    museum, route = guide.wishes.museum, dict.fromkeys(p.room.id for p in guide.passages)
    given = {
        k: (float(r.x), -float(r.y))
        for k, r in museum.rooms.items()
        if r.x is not None and r.y is not None
    }
    if route.keys() <= given.keys():
        return given, True
    import networkx

    graph = networkx.Graph((link.origin, link.target) for link in museum.links)
    graph.add_nodes_from(route)
    near = [room for layer in networkx.bfs_layers(graph, list(route)) for room in layer]
    shown = networkx.Graph()
    shown.add_nodes_from(near[: max(_NEARBY_ROOMS, len(route))])
    shown.add_edges_from(edge for edge in graph.edges if edge[0] in shown and edge[1] in shown)
    return {
        room: (float(x), float(y)) for room, (x, y) in networkx.kamada_kawai_layout(shown).items()
    }, False


def _floor_map(guide: Guide, floor: str, places: dict[str, Point], to_scale: bool) -> FloorMap:
    museum = guide.wishes.museum
    on_floor = [key for key in places if museum.rooms[key].floor == floor]
    route = [p.room.id for p in guide.passages if p.room.floor == floor]
    xs, ys = zip(
        *(
            places[key]
            for key in (on_floor if len(on_floor) <= 40 or len(set(route)) < 2 else route)
        ),
        strict=True,
    )
    spans = max(xs) - min(xs), max(ys) - min(ys)
    scale = min(
        (WIDTH - 2 * _MARGIN) / (spans[0] or 1e-9), (_HEIGHT - 2 * _MARGIN) / (spans[1] or 1e-9)
    )
    scale = min(scale, 12 if to_scale and any(museum.rooms[key].area for key in on_floor) else 1e6)
    height = max(spans[1] * scale + 2 * _MARGIN, 180)
    at = {
        key: (
            WIDTH / 2 + (places[key][0] - min(xs) - spans[0] / 2) * scale,
            height / 2 + (places[key][1] - min(ys) - spans[1] / 2) * scale,
        )
        for key in on_floor
    }

    def half_side(key: str) -> float:
        area = museum.rooms[key].area
        return min(max(0.4 * math.sqrt(area) * scale, 4), 48) if area and to_scale else 8

    visible = {key for key, (x, y) in at.items() if -50 < x < WIDTH + 50 and -50 < y < height + 50}
    return FloorMap(
        title=floor_name(floor) if floor else "map",
        height=height,
        rooms=[
            (*at[key], half_side(key), museum.rooms[key].label)
            for key in on_floor
            if key in visible
        ],
        links=[
            (at[a], at[b])
            for a, b, *_ in museum.links
            if a in at and b in at and (a in visible or b in visible)
        ],
        steps=[
            _shifted(at[one.room.id], at[other.room.id])
            for one, other in pairwise(guide.passages)
            if one.room.floor == other.room.floor == floor
        ],
        marks=_marks(guide, floor, at),
    )


def _shifted(start: Point, end: Point) -> tuple[Point, Point, Point]:
    length = math.dist(start, end) or 1
    dx, dy = 3 * (start[1] - end[1]) / length, 3 * (end[0] - start[0]) / length
    middle = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
    first, second, third = ((x + dx, y + dy) for x, y in (start, middle, end))
    return first, second, third


def _marks(guide: Guide, floor: str, at: dict[str, Point]) -> list[Mark]:
    """Stops keep their places if they can. Every mark moves aside from those before it."""
    passages = guide.passages
    wanted = [(p.room, str(p.stop), "stop") for p in passages if p.stop]
    wanted += [(passages[0].room, "Start", "gate"), (passages[-1].room, "End", "gate")]
    for one, other in pairwise(passages):
        wanted += [(p.room, other.letter, "change") for p in (one, other) if other.letter]
    marks: list[Mark] = []
    for room, text, kind in wanted:
        if room.floor == floor:
            x, y = at[room.id]
            spots = [
                (x + r * math.sin(k * math.pi / 4), y + r * math.cos(k * math.pi / 4))
                for r in (0, 28, 44)
                for k in range(8)
            ]
            free = (
                spot for spot in spots if all(math.dist(spot, mark[:2]) >= 27 for mark in marks)
            )
            marks.append(Mark(*next(free, (x, y)), text, kind))
    return marks[::-1]
