"""A tour's maps: one for each floor, and a piece for each floor of each stage. In pixels."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import NamedTuple

import shapely

from museplan.families.museum.model import Room
from museplan.families.museum.outlines import Shape
from museplan.families.museum.room_names import RoomNames
from museplan.families.museum.views.floor_plans import FloorPlan, floor_plan
from museplan.families.museum.views.guide import Guide
from museplan.families.museum.views.layout import Point
from museplan.families.museum.views.map_frames import WIDTH, Frame
from museplan.families.museum.views.map_labels import Label, placed
from museplan.families.museum.views.passages import Passage
from museplan.families.museum.views.stages import Stage
from museplan.families.museum.views.walks import Walk
from museplan.families.museum.views.wording import floor_name

_MAX_UNCROPPED_ROOMS = 40  # A floor with more rooms is cropped to the route.

_SHORTEST_LINE_WITH_ARROW = 26
_ARROW_AT = 0.4  # Not in the middle, so that the way back has room for its own.


class Arrow(NamedTuple):
    position: Point
    degrees: float


@dataclass(frozen=True)
class Map:
    """What the template draws, from the bottom layer to the top."""

    title: str
    height: float
    plan: str
    """The name of its FloorPlan."""
    transform: str
    """From the plan's units to pixels, as SVG writes it."""
    rooms: list[str]
    """The ids of the rooms that the route enters."""
    lines: list[list[Point]]
    arrows: list[Arrow]
    labels: list[Label]


class Atlas(NamedTuple):
    plans: dict[str, FloorPlan]
    floors: list[Map]
    """In the order in which the tour first enters them."""
    pieces: list[list[Map]]
    """For each stage."""


class _Mark(NamedTuple):
    passage: Passage
    text: str
    kind: str


def tour_atlas(guide: Guide) -> Atlas:
    """Return all the maps of a guide that has a tour."""
    cartographer = _Cartographer(guide)
    walks = [walk for stage in guide.stages for walk in stage.walks]
    marks = _halt_marks(guide, [stage.halt for stage in guide.stages])
    for stage in guide.stages:
        marks += _change_marks(stage)

    floors = []
    for level in dict.fromkeys(map(_level, walks)):
        on_floor = [walk for walk in walks if _level(walk) == level]
        floors.append(cartographer.draw(on_floor, marks, whole_floor=True))

    pieces = [list(_pieces(guide, stage, cartographer)) for stage in guide.stages]
    return Atlas(cartographer.plans(), floors, pieces)


def _pieces(guide: Guide, stage: Stage, cartographer: "_Cartographer") -> Iterator[Map]:
    next_halt = stage.walks[-1].passages[-1]
    halts = [stage.halt] if next_halt is stage.halt else [stage.halt, next_halt]
    marks = _halt_marks(guide, halts) + _change_marks(stage)
    for _, walks in groupby(stage.walks, _level):
        yield cartographer.draw(list(walks), marks, whole_floor=False)


def _level(walk: Walk) -> str:
    return _room_with_floor(walk).level


def _room_with_floor(walk: Walk) -> Room:
    rooms = [passage.room for passage in walk.passages]
    return next((room for room in rooms if room.floor), rooms[0])


def _halt_marks(guide: Guide, halts: Sequence[Passage]) -> list[_Mark]:
    """Return the marks of stops, and then the less important ones."""
    marks = [_Mark(halt, str(halt.stop), "stop") for halt in halts if halt.stop]
    for halt in halts:
        if halt is guide.passages[0]:
            marks.append(_Mark(halt, "Start", "gate"))
        if halt.rest and not halt.stop:
            marks.append(_Mark(halt, "Break", "gate"))
        if halt is guide.passages[-1]:
            marks.append(_Mark(halt, "End", "gate"))
    return marks


def _change_marks(stage: Stage) -> list[_Mark]:
    marks = []
    for walk, following in pairwise(stage.walks):
        arrival = following.passages[0]
        if arrival.letter:
            marks.append(_Mark(walk.passages[-1], arrival.letter, "change"))
            marks.append(_Mark(arrival, arrival.letter, "change"))
    return marks


class _Cartographer:
    """Draws maps, and remembers which part of each floor they show."""

    def __init__(self, guide: Guide) -> None:
        self._guide = guide
        self._centres = guide.layout.centres
        self._names = RoomNames(guide.museum)
        self._shown: dict[str, list[Shape]] = {}

        self._rooms: dict[str, dict[str, Room]] = {}
        for room_id in self._centres:
            room = guide.museum.rooms[room_id]
            self._rooms.setdefault(room.level, {})[room_id] = room

    def draw(self, walks: Sequence[Walk], marks: Sequence[_Mark], whole_floor: bool) -> Map:
        """Return a map of some walks on one floor, with those of the marks that they pass."""
        level = _level(walks[0])
        passages = [passage for walk in walks for passage in walk.passages]
        rooms = {passage.room.id: passage.room for passage in passages}
        self._rooms[level] |= rooms  # A room without a floor belongs where the route passes it.

        lines = _lines(walks)
        frame = self._frame(lines, level, whole_floor)
        lines = [[frame.pixel(point) for point in line] for line in lines]
        floor = _room_with_floor(walks[0]).floor
        return Map(
            title=floor_name(floor) if floor else "map",
            height=frame.height,
            plan=self._plan_name(level),
            transform=frame.transform,
            rooms=list(rooms),
            lines=lines,
            arrows=[arrow for line in lines for arrow in _arrows(line)],
            labels=self._labels(walks, marks, frame, lines),
        )

    def plans(self) -> dict[str, FloorPlan]:
        """Return the plans that the maps so far need, by name."""
        plans = {}
        for level, areas in self._shown.items():
            name = self._plan_name(level)
            rooms = list(self._rooms[level].values())
            shown = shapely.union_all(areas)
            plans[name] = floor_plan(name, self._guide.museum, self._guide.layout, rooms, shown)
        return plans

    def _frame(self, lines: list[list[Point]], level: str, whole_floor: bool) -> Frame:
        framed = [point for line in lines for point in line]
        if whole_floor and len(self._rooms[level]) <= _MAX_UNCROPPED_ROOMS:
            framed += [self._centres[room_id] for room_id in self._rooms[level]]
        frame = Frame(framed)
        self._shown.setdefault(level, []).append(frame.area)
        return frame

    def _plan_name(self, level: str) -> str:
        return f"floor-plan-{list(self._shown).index(level)}"

    def _labels(
        self, walks: Sequence[Walk], marks: Sequence[_Mark], frame: Frame, lines: list[list[Point]]
    ) -> list[Label]:
        passages = [passage for walk in walks for passage in walk.passages]
        spots = {room: frame.pixel(spot) for room, spot in self._crossed_at(walks).items()}

        mark_labels = []
        for passage, text, kind in marks:
            if any(passage is each for each in passages):
                spots[passage.room.id] = frame.pixel(self._centres[passage.room.id])
                mark_labels.append(Label(spots[passage.room.id], text, kind))

        stops_first = sorted(passages, key=lambda passage: not passage.stop)
        names = {passage.room.id: self._names.short(passage.room) for passage in stops_first}
        name_labels = [Label(spots[room], name, "name") for room, name in names.items() if name]
        return placed(mark_labels, name_labels, lines, Point(WIDTH, frame.height))

    def _crossed_at(self, walks: Sequence[Walk]) -> dict[str, Point]:
        """Return where the route crosses each room. In a long one, that is far from the centre."""
        spots: dict[str, Point] = {}
        for walk in walks:
            spots |= {each.room.id: self._centres[each.room.id] for each in walk.passages}
            for before, after in pairwise(walk.waypoints):
                if after.passage.room.id in self._guide.layout.outlines:
                    middle = shapely.LineString([before.point, after.point]).centroid
                    spots[after.passage.room.id] = Point(middle.x, middle.y)
        return spots


def _lines(walks: Sequence[Walk]) -> list[list[Point]]:
    """Return each walk's points. One that begins with stairs within the floor is joined on."""
    lines: list[list[Point]] = []
    for walk in walks:
        points = [waypoint.point for waypoint in walk.waypoints]
        if lines and not walk.passages[0].change:
            lines[-1] += points
        else:
            lines.append(points)
    return lines


def _arrows(line: Sequence[Point]) -> Iterator[Arrow]:
    for start, end in pairwise(line):
        if math.dist(start, end) >= _SHORTEST_LINE_WITH_ARROW:
            across = end.x - start.x
            down = end.y - start.y
            position = Point(start.x + _ARROW_AT * across, start.y + _ARROW_AT * down)
            yield Arrow(position, math.degrees(math.atan2(down, across)))
