"""A report's plots: quality over time, cactus plots and a scatter plot.

A cactus plot shows, for each time, how many runs had reached some goal by then.
"""

import math
from bisect import bisect_right
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from museplan.bench.records import Record
from museplan.bench.report.scores import Scores, grouped

STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # A dollar sign in a name is a dollar sign.
    "svg.hashsalt": "museplan",  # Otherwise the ids in an SVG are random.
    "pdf.fonttype": 42,  # TrueType, since many publishers refuse the default Type 3.
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "grid.alpha": 0.25,
}

# Plots over time.
_TIMELINE_INCHES = (7.5, 4)
_FIRST_SECONDS = 0.1  # The axis is logarithmic, so it cannot start at 0.
_TIME_POINTS = 150
_AXIS_MARGIN = 1.05
_SAMPLE_MARGIN = 1.001  # Rounding must not put the last sample before the last event.
_QUALITY_LIMITS = (-0.02, 1.02)
_COLOURS = colormaps["tab10"]
_LINE_STYLES = ("-", "--", ":")

# The scatter plot.
_MAX_PANELS = 12
_MAX_PANELS_IN_A_ROW = 4
_PANEL_INCHES = 1.9
_MIN_WIDTH_INCHES = 4
_MIN_HEIGHT_INCHES = 3
_TITLE_INCHES = 0.7
_PANEL_LIMITS = (-0.06, 1.06)


def figures(scores: Scores) -> dict[str, Figure]:
    """Return the plots by the names of their files. Without runs there are none."""
    if not scores.records:
        return {}
    by_name = {
        "quality-over-time": _quality_over_time(scores),
        "cactus-best": _cactus(
            scores, "Runs that reached the best known value", scores.time_to_best
        ),
        "cactus-proofs": _cactus(scores, "Runs that ended with a proof", _time_to_proof),
    }
    if len(scores.by_configuration) > 1:
        by_name["scatter"] = _scatter(scores)
    return by_name


def _time_to_proof(record: Record) -> float | None:
    return record.wall_seconds if record.status.is_proof else None


def _quality_over_time(scores: Scores) -> Figure:
    timeline = _Timeline(scores, "Quality over time", "Mean quality")
    curves = {}
    for label in scores.ranking():
        runs = scores.by_configuration[label]
        curves[label] = [scores.mean_quality(runs, seconds) for seconds in timeline.times]
    timeline.draw(curves)
    timeline.axes.set_ylim(*_QUALITY_LIMITS)
    return timeline.figure


def _cactus(scores: Scores, title: str, time_to_goal: Callable[[Record], float | None]) -> Figure:
    """Plot how many runs have reached a goal. `time_to_goal` is None for one that never does."""
    timeline = _Timeline(scores, title, "Runs")
    curves: dict[str, list[float]] = {}
    for label in scores.ranking():
        times = [time_to_goal(run) for run in scores.by_configuration[label]]
        reached_at = sorted(seconds for seconds in times if seconds is not None)
        curves[label] = [bisect_right(reached_at, seconds) for seconds in timeline.times]
    timeline.draw(curves)
    timeline.axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    return timeline.figure


class _Timeline:
    """A figure with one curve for each configuration, over logarithmic wall time."""

    def __init__(self, scores: Scores, title: str, y_label: str) -> None:
        last = _last_seconds(scores.records)
        samples = np.geomspace(_FIRST_SECONDS, last * _SAMPLE_MARGIN, _TIME_POINTS)
        self.times: list[float] = samples.tolist()

        self.figure = Figure(figsize=_TIMELINE_INCHES, layout="constrained")
        self.axes = self.figure.subplots()
        self.axes.set(
            title=title,
            xlabel="Wall time (s)",
            ylabel=y_label,
            xscale="log",
            xlim=(_FIRST_SECONDS, last * _AXIS_MARGIN),
        )
        # Plain numbers, because the default powers of ten need the maths that STYLE turns off.
        self.axes.xaxis.set_major_formatter(FuncFormatter(lambda seconds, _: f"{seconds:g}"))
        self.axes.xaxis.set_minor_formatter(NullFormatter())

    def draw(self, curves: dict[str, list[float]]) -> None:
        """Draw each configuration's heights at `self.times`, and a legend."""
        lines = []
        for position, heights in enumerate(curves.values()):
            # Once the colours are used up, they come round again in the next line style.
            round_number, colour = divmod(position, _COLOURS.N)
            style = _LINE_STYLES[round_number % len(_LINE_STYLES)]
            lines += self.axes.step(
                self.times, heights, where="post", color=_COLOURS(colour), linestyle=style
            )
        # The space keeps matplotlib from hiding a label that begins with an underscore.
        labels = [f" {label}" for label in curves]
        self.figure.legend(lines, labels, loc="outside right upper", frameon=False)


def _last_seconds(records: list[Record]) -> float:
    """Return the time of the last event of any run."""
    last = 2 * _FIRST_SECONDS  # The axis needs some length, however quick the runs were.
    for record in records:
        last = max(last, record.wall_seconds)
        for seconds, _ in record.improvements:
            last = max(last, seconds)
    return last


def _scatter(scores: Scores) -> Figure:
    """Plot each configuration's quality against the leader's, with a point for each instance."""
    leader, *rivals = scores.ranking()
    rivals = rivals[:_MAX_PANELS]
    figure, panels = _panels(len(rivals))

    leader_qualities = _quality_by_instance(scores, leader)
    for axes, rival in zip(panels, rivals, strict=True):
        _draw_panel(axes, leader_qualities, _quality_by_instance(scores, rival))
        axes.set_title(rival, fontsize="medium")

    figure.suptitle("Quality by instance")
    figure.supxlabel(f"Quality of {leader}", fontsize="medium")
    figure.supylabel("Quality of the other planner", fontsize="medium")
    return figure


def _panels(count: int) -> tuple[Figure, list[Axes]]:
    """Return a figure with so many panels in a grid."""
    columns = min(count, _MAX_PANELS_IN_A_ROW)
    rows = math.ceil(count / columns)
    width = max(_MIN_WIDTH_INCHES, _PANEL_INCHES * columns)
    height = max(_MIN_HEIGHT_INCHES, _PANEL_INCHES * rows) + _TITLE_INCHES

    figure = Figure(figsize=(width, height), layout="constrained")
    grid = figure.subplots(rows, columns, squeeze=False, sharex=True, sharey=True)
    panels = list(grid.flat)
    for spare in panels[count:]:
        spare.remove()
    return figure, panels[:count]


def _quality_by_instance(scores: Scores, label: str) -> dict[str, float]:
    """Return a configuration's quality on each instance, as the mean over the seeds."""
    by_instance = grouped(scores.by_configuration[label], lambda record: record.instance)
    return {instance: scores.mean_quality(runs) for instance, runs in by_instance.items()}


def _draw_panel(axes: Axes, leader: dict[str, float], rival: dict[str, float]) -> None:
    shared = [instance for instance in rival if instance in leader]
    axes.plot((0, 1), (0, 1), color="grey", linewidth=0.6)  # On this diagonal, the two tie.
    axes.scatter(
        [leader[instance] for instance in shared],
        [rival[instance] for instance in shared],
        s=14,
        alpha=0.5,
    )
    axes.set(xlim=_PANEL_LIMITS, ylim=_PANEL_LIMITS, aspect="equal")
