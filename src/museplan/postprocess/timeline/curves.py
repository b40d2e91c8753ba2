"""Draws the course of each fluent from the differences in a plan's history."""

from collections.abc import Iterable

from museplan.base.numbers import Number
from museplan.pddl.temporal.footprints import Key
from museplan.postprocess.history.model import Difference, Frame, Kind
from museplan.postprocess.timeline.model import Curve, Point


def curves_of(frames: Iterable[Frame], until: Number) -> list[Curve]:
    """Return the curve of each fluent that changes up to this time."""
    corners: dict[Key, list[Point]] = {}
    previous_time: Number = 0
    for number, frame in enumerate(frames, 1):
        time = number if frame.time is None else frame.time
        if time > until:
            break
        for entry in frame.entries:
            since = previous_time if entry.kind is Kind.CONTINUOUS else time
            for difference in entry.differences:
                if difference.key.is_fluent:
                    _draw(corners.setdefault(difference.key, []), difference, since, time)
        previous_time = time

    for points in corners.values():
        _line_to(points, Point(until, points[-1].value))
    return [Curve(str(key), corners[key]) for key in sorted(corners)]


def _draw(points: list[Point], difference: Difference, since: Number, time: Number) -> None:
    """Continue a curve with a change between two times. It begins with the fluent's first value."""
    if difference.old is not None:
        if not points:
            points.append(Point(0, difference.old))
        _line_to(points, Point(since, difference.old))
    assert difference.new is not None  # No effect takes a value away.
    _line_to(points, Point(time, difference.new))


def _line_to(points: list[Point], new: Point) -> None:
    if points and points[-1] == new:
        return
    if len(points) >= 2 and _goes_straight_on(points[-2], points[-1], new):
        points.pop()
    points.append(new)


def _goes_straight_on(first: Point, middle: Point, last: Point) -> bool:
    before, after = middle.time - first.time, last.time - middle.time
    if before == 0 or after == 0:  # A jump keeps its corners.
        return False
    return (middle.value - first.value) * after == (last.value - middle.value) * before
