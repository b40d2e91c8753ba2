"""Places marks and the names of rooms on a map, so that none covers another. In pixels."""

import math
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import shapely

from museplan.families.museum.labels import shortened
from museplan.families.museum.outlines import Shape
from museplan.families.museum.views.layout import Point

_MARK_HEIGHT = 22
_MARK_RADII = (0, 24, 40)
_MARK_DIRECTIONS = 8

# These follow the font sizes in style.css.
_MARK_LETTER_WIDTH = 9
_NAME_LETTER_WIDTH = 6.6
_NAME_HEIGHT = 14
_MAX_NAME_LENGTH = 26
_GAP = 13  # From a room's centre to its name, which leaves room for a mark.


class Label(NamedTuple):
    position: Point
    """Of its centre."""
    text: str
    kind: str
    """`stop`, `gate` for the start, a break and the end, `change` for a floor, or `name`."""

    @property
    def width(self) -> float:
        if self.kind != "name":
            return max(_MARK_HEIGHT, _MARK_LETTER_WIDTH * (len(self.text) + 1))
        wide_letters = sum(unicodedata.east_asian_width(sign) == "W" for sign in self.text)
        return _NAME_LETTER_WIDTH * (len(self.text) + wide_letters)

    @property
    def height(self) -> float:
        return _NAME_HEIGHT if self.kind == "name" else _MARK_HEIGHT

    @property
    def box(self) -> Shape:
        x, y = self.position
        across = self.width / 2
        down = self.height / 2
        return shapely.box(x - across, y - down, x + across, y + down)

    def overlaps(self, other: "Label") -> bool:
        across = abs(self.position.x - other.position.x) < (self.width + other.width) / 2
        down = abs(self.position.y - other.position.y) < (self.height + other.height) / 2
        return across and down


def placed(
    marks: Iterable[Label], names: Iterable[Label], route: Sequence[Sequence[Point]], size: Point
) -> list[Label]:
    """Move each label aside from those before it. A name that would hide the route is left out.

    The labels come at their rooms' positions, the most important first. `size` is the map's.
    """
    labels: list[Label] = []
    for mark in marks:
        # Where it is too crowded, the marks overlap.
        labels.append(next(_free_spots(mark, _around(mark), labels, size), mark))

    lines = shapely.MultiLineString([line for line in route if len(line) > 1])
    for name in names:
        name = name._replace(text=shortened(name.text, _MAX_NAME_LENGTH))
        spots = _free_spots(name, _beside(name), labels, size)
        if label := next((spot for spot in spots if not lines.intersects(spot.box)), None):
            labels.append(label)
    return labels[::-1]  # SVG draws later elements on top.


def _free_spots(
    label: Label, shifts: Iterable[Point], others: list[Label], size: Point
) -> Iterator[Label]:
    for shift in shifts:
        x = label.position.x + shift.x
        y = label.position.y + shift.y
        moved = label._replace(position=Point(x, y))
        fits_across = label.width / 2 <= x <= size.x - label.width / 2
        fits_down = label.height / 2 <= y <= size.y - label.height / 2
        if fits_across and fits_down and not any(map(moved.overlaps, others)):
            yield moved


def _around(mark: Label) -> list[Point]:
    widening = mark.width / mark.height
    angles = [step * math.tau / _MARK_DIRECTIONS for step in range(_MARK_DIRECTIONS)]
    return [
        Point(widening * radius * math.sin(angle), -radius * math.cos(angle))
        for radius in _MARK_RADII
        for angle in angles
    ]


def _beside(name: Label) -> list[Point]:
    down = _GAP + name.height / 2
    across = _GAP + name.width / 2
    sides = [Point(0, down), Point(0, -down), Point(across, 0), Point(-across, 0)]
    # At the edge of the map, a name fits only if it leans inwards.
    lean = name.width / 2 - _GAP
    corners = [Point(x, y) for y in (down, -down) for x in (lean, -lean)]
    return sides + corners
