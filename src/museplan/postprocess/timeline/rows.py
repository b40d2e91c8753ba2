"""Sorts the steps of a timeline into a row for each object, and each row into lanes."""

import heapq
import re
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from museplan.base.numbers import Number
from museplan.pddl import Task
from museplan.pddl.writer import type_text
from museplan.postprocess.timeline.model import Bar, Timeline

MAX_ROWS = 500
MAX_BARS = 50_000
"""A step has a bar in the row of each of its objects. Rows that exceed the total are left out."""
MAX_LANES = 40

_INSTANTS_A_LANE = 80
"""About so many of the signs for instantaneous steps fit side by side."""


class Row(NamedTuple):
    """The steps that name an object."""

    name: str
    """The object. It is empty in the row of the steps that name none."""
    type: str
    lanes: list[list[Bar]]
    is_crowded: bool
    """Whether the lanes ran out, so that some bars cover others."""


def rows_of(timeline: Timeline) -> tuple[list[Row], int]:
    """Return the rows, with those of a type together, and how many the limits leave out."""
    bars_by_object = _bars_by_object(timeline.bars)
    rows: list[Row] = []
    room = MAX_BARS
    for name in _in_order(timeline.task, bars_by_object):
        bars = bars_by_object[name]
        if len(bars) <= room and len(rows) < MAX_ROWS:
            room -= len(bars)
            rows.append(_row(name, bars, timeline))
    return rows, len(bars_by_object) - len(rows)


def _bars_by_object(bars: list[Bar]) -> dict[str, list[Bar]]:
    found: dict[str, list[Bar]] = {}
    for bar in sorted(bars, key=lambda bar: bar.start):
        for name in dict.fromkeys(bar.step.args or ("",)):
            found.setdefault(name, []).append(bar)
    return found


def _in_order(task: Task, bars_by_object: dict[str, list[Bar]]) -> Iterator[str]:
    """Yield the objects, type by type, beginning with the types that seem to act.

    By custom an action's first argument is who acts. Among such types, the busiest come first.
    """
    by_type: dict[str, list[str]] = {}
    for name in bars_by_object:
        by_type.setdefault(_type_of(task, name), []).append(name)

    def rank(names: list[str]) -> tuple[bool, float]:
        acts = any(bar.step.args[:1] == (name,) for name in names for bar in bars_by_object[name])
        steps = sum(len(bars_by_object[name]) for name in names)
        return acts, steps / len(names)

    for names in sorted(by_type.values(), key=rank, reverse=True):
        yield from sorted(names, key=_natural_key)


def _type_of(task: Task, name: str) -> str:
    if not name:
        return "other steps"
    if name not in task.objects:  # Only an invalid plan names one.
        return "unknown objects"
    return type_text(task.objects[name])


def _natural_key(name: str) -> str:
    """Pad numbers, so that room2 comes before room10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name)


def _row(name: str, bars: list[Bar], timeline: Timeline) -> Row:
    # An instantaneous step has lanes of its own, and needs some room there for its sign. In a
    # full row, signs may touch: there is the zoom to part them.
    instants = [bar for bar in bars if bar.start == bar.end]
    room = Fraction(timeline.end, max(_INSTANTS_A_LANE, 2 * len(instants)))
    upper, upper_is_crowded = _lanes([bar for bar in bars if bar.start < bar.end], 0)
    lower, lower_is_crowded = _lanes(instants, room)
    return Row(
        name, _type_of(timeline.task, name), upper + lower, upper_is_crowded or lower_is_crowded
    )


def _lanes(bars: list[Bar], gap: Number) -> tuple[list[list[Bar]], bool]:
    """Put each bar, in the order of their starts, into the first lane that is free.

    This takes the fewest lanes possible. Also return whether MAX_LANES were too few.
    """
    lanes: list[list[Bar]] = []
    free: list[int] = []
    busy: list[tuple[Number, int]] = []  # When each of the other lanes becomes free.
    is_crowded = False
    for bar in bars:
        while busy and busy[0][0] <= bar.start:
            heapq.heappush(free, heapq.heappop(busy)[1])
        if free:
            lane = heapq.heappop(free)
        elif len(lanes) < MAX_LANES:
            lane = len(lanes)
            lanes.append([])
        else:
            _, lane = heapq.heappop(busy)
            is_crowded = True
        lanes[lane].append(bar)
        heapq.heappush(busy, (bar.end + gap, lane))
    return lanes, is_crowded
