"""Scales the curves of a timeline for drawing."""

import json
from typing import NamedTuple

from museplan.base.numbers import Number
from museplan.postprocess.timeline.model import Curve, Timeline

MAX_PLOTS = 200
MAX_POINTS = 200_000
"""Curves that exceed this total are left out."""

_LARGEST_FLOAT = 10**300


class Plot(NamedTuple):
    """A curve in a box of 100 by 100, with its highest value at the top."""

    curve: Curve
    low: Number
    high: Number
    line: str
    """The points of an SVG polyline."""
    area: str
    """The points of the polygon below the line."""
    readings: str
    """The unscaled points in JSON, from which the page reads the value under the pointer."""


def plots_of(timeline: Timeline) -> tuple[list[Plot], int]:
    """Return the plots, and how many the limits leave out."""
    plots: list[Plot] = []
    room = MAX_POINTS
    for curve in timeline.curves:
        if len(curve.points) <= room and len(plots) < MAX_PLOTS:
            room -= len(curve.points)
            plots.append(_plot(curve, timeline.end))
    return plots, len(timeline.curves) - len(plots)


def percent(part: Number, whole: Number) -> float:
    """Return the part as a percentage. Either number may be too large for a float."""
    numerator = 100 * part.numerator * whole.denominator
    return round(numerator / (part.denominator * whole.numerator), 4)


def as_float(value: Number) -> float:
    """Return the nearest float that a script can still calculate with."""
    return float(max(-_LARGEST_FLOAT, min(value, _LARGEST_FLOAT)))


def _plot(curve: Curve, end: Number) -> Plot:
    values = [point.value for point in curve.points]
    low, high = min(values), max(values)
    span = high - low or 1
    corners = [(percent(time, end), percent(high - value, span)) for time, value in curve.points]
    line = " ".join(f"{x},{y}" for x, y in corners)
    area = f"{corners[0][0]},100 {line} {corners[-1][0]},100"
    readings = [(as_float(time), as_float(value)) for time, value in curve.points]
    return Plot(curve, low, high, line, area, json.dumps(readings, separators=(",", ":")))
