"""A schedule as one HTML page, which needs no other file, no script and no network."""

from typing import NamedTuple

import jinja2

from museplan.base.numbers import Number, brief
from museplan.families.shops.model import Schedule, Shop
from museplan.families.shops.views.lanes import Lane, job_marks, lanes_of
from museplan.families.shops.views.text import NUMERIC_COLUMNS, table_rows
from museplan.postprocess.timeline.axis import tick_interval, ticks
from museplan.postprocess.timeline.plots import percent
from museplan.runtime.result import Result, Status

_MOST_TICKS = 10
_GOLDEN_ANGLE = 137.5
"""Hues that are so many degrees apart stay distinct for the longest."""


class _Bar(NamedTuple):
    start: Number
    end: Number
    title: str
    mark: str = ""
    hue: int | None = None
    """None for a setup."""


def page(name: str, shop: Shop, schedule: Schedule, result: Result) -> str:
    """Return the page with the schedule's Gantt chart and its table."""
    end = max(placement.end for placement in schedule.values()) * shop.tick
    marks = job_marks(shop)
    lanes = []
    for lane in lanes_of(shop, schedule):
        lanes.append((shop.machines[lane.machine].name, _bars(shop, schedule, lane, marks)))

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(str(__package__), "templates"),
        autoescape=True,  # This keeps a name such as `<b>` from becoming markup.
        trim_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters["brief"] = brief
    environment.filters["percent"] = lambda time: percent(time, end)
    return environment.get_template("schedule.html").render(
        name=name,
        objective=shop.objective,
        result=result,
        is_optimal=result.status is Status.OPTIMAL,
        ticks=ticks(end, tick_interval(end, _MOST_TICKS)),
        lanes=lanes,
        legend=[(mark, _hue(job), shop.jobs[job].name) for job, mark in enumerate(marks)],
        rows=table_rows(shop, schedule),
        numeric_columns=NUMERIC_COLUMNS,
    )


def _bars(shop: Shop, schedule: Schedule, lane: Lane, marks: list[str]) -> list[_Bar]:
    bars = []
    for setup in lane.setups:
        before = shop.families[shop.operations[setup.before].family]
        after = shop.families[shop.operations[setup.after].family]
        title = f"Setup from {before} to {after}"
        bars.append(_Bar(setup.start * shop.tick, setup.end * shop.tick, title))
    for operation in lane.operations:
        job = shop.job_of[operation]
        start, end = schedule[operation].start * shop.tick, schedule[operation].end * shop.tick
        title = f"{shop.jobs[job].name}, {shop.operations[operation].name}"
        bars.append(_Bar(start, end, title, marks[job], _hue(job)))
    return bars


def _hue(job: int) -> int:
    return round(job * _GOLDEN_ANGLE) % 360
