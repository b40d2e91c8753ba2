"""Scatter plots: a panel for each pair of configurations, and in it a point for each task."""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from museplan.bench.records import Value
from museplan.bench.report.plot_style import legend_text, plain_number, point_look
from museplan.bench.report.scores import Efforts, Scores

Pair = tuple[str, str]
"""The configurations of the x axis and of the y axis."""
Numbers = dict[str, dict[str, Value]]
"""A number for each configuration and task. Infinity stands for no answer."""

_MAX_PANELS = 12
_ALL_PAIRS_UP_TO = 4  # Of more configurations, the leader is set against each of the others.
_PANELS_IN_A_ROW = 3
_PANEL_INCHES = 2
_SINGLE_PANEL_INCHES = 3.2
_LABEL_INCHES = 0.7  # To the left of a panel and below it.
_RIGHT_INCHES = 0.2
_TITLE_INCHES = 0.45
_LEGEND_ROW_INCHES = 0.22
_LETTER_INCHES = 0.085
_MARKER_LETTERS = 7  # The room that a legend's marker and gaps take.
_MAX_DOMAINS = 9  # More could not be told apart.
_MAX_VECTOR_POINTS = 4000  # In one figure. More make a PDF slow to write and to open.
_CROWD = 300  # A panel with more points has small ones.
_MAX_TICKS = 4
_EDGE_SHARE = 0.25  # How far past all others the runs without an answer lie.
_MARGIN_SHARE = 0.06
_QUALITY_LIMITS = (-0.06, 1.06)


def quality_scatter(scores: Scores, pairs: Sequence[Pair]) -> Figure | None:
    """Plot the quality, as the mean over the seeds. `pairs` may be empty, to have them chosen."""
    qualities: Numbers = {
        label: {task: scores.mean_quality(runs) for task, runs in tasks.items()}
        for label, tasks in scores.by_task.items()
    }
    chosen = _chosen_pairs(scores, qualities, pairs)
    if not chosen:
        return None
    figure = _plot(scores, qualities, chosen, "Quality", limits=(0, 1))
    for axes in figure.axes:
        axes.set(xlim=_QUALITY_LIMITS, ylim=_QUALITY_LIMITS, xticks=(0, 0.5, 1), yticks=(0, 0.5, 1))
        axes.axline((0, 0), (1, 1), color="grey", linewidth=0.6)  # On it, the two tie.
    return figure


def effort_scatter(
    scores: Scores, pairs: Sequence[Pair], name: str, efforts: Efforts, smallest: float
) -> Figure | None:
    """Plot a measure on log axes. A number below `smallest` is shown as that."""
    chosen = _chosen_pairs(scores, efforts, pairs)
    if not chosen:
        return None

    numbers = [number for pair in chosen for label in pair for number in efforts[label].values()]
    finite = [number for number in numbers if number != math.inf] or [smallest]
    least = max(min(finite), smallest)
    most = max(max(finite), smallest)
    axis = _LogAxis.around(least, most)
    figure = _plot(scores, efforts, chosen, name, limits=(smallest, axis.edge))
    has_edge = math.inf in numbers
    for axes in figure.axes:
        axis.apply(axes, has_edge)
    return figure


def _chosen_pairs(scores: Scores, numbers: Numbers, wanted: Sequence[Pair]) -> list[Pair]:
    """Return the wanted pairs, or else the usual ones, but only those that share a task."""
    if not wanted and len(numbers) <= _ALL_PAIRS_UP_TO:
        wanted = list(combinations(numbers, 2))
    elif not wanted:
        # The leader is the best of those that can be compared on most tasks.
        ranked = [label for label in scores.ranking if label in numbers]
        leader = max(ranked, key=lambda label: len(numbers[label]))
        wanted = [(leader, rival) for rival in ranked if rival != leader]
    with_points = [(x, y) for x, y in wanted if numbers.get(x, {}).keys() & numbers.get(y, {})]
    return with_points[:_MAX_PANELS]


def _plot(
    scores: Scores, numbers: Numbers, pairs: list[Pair], name: str, limits: tuple[float, float]
) -> Figure:
    """Plot the numbers, with those outside the limits on them."""
    tasks_by_domain = scores.tasks_by_domain
    if len(tasks_by_domain) > _MAX_DOMAINS:  # Then all tasks share one marker.
        tasks_by_domain = {"": list(scores.by_instance)}
    domains = list(tasks_by_domain)
    figure, panels, legend_columns = _layout(len(pairs), domains)
    series = {}
    for axes, (x, y) in zip(panels, pairs, strict=True):
        shared = numbers[x].keys() & numbers[y].keys()
        for position, (domain, tasks) in enumerate(tasks_by_domain.items()):
            points = [(numbers[x][task], numbers[y][task]) for task in tasks if task in shared]
            if not points:
                continue
            look = point_look(position)
            look.update(rasterized=len(shared) * len(pairs) > _MAX_VECTOR_POINTS)
            if len(shared) > _CROWD:
                look.update(markersize=2, markeredgewidth=0.4)
            xs, ys = np.array(points).clip(*limits).T
            (series[legend_text(domain)],) = axes.plot(xs, ys, **look)
        axes.set(xlabel=x, ylabel=y)
        axes.tick_params(labelsize="small")

    # This says what is measured, so that is known even without the plot's title.
    shown = series if len(domains) > 1 else {}
    figure.legend(
        shown.values(), shown, title=name, loc="lower center", ncols=legend_columns, handlelength=1
    )
    return figure


def _layout(count: int, domains: list[str]) -> tuple[Figure, list[Axes], int]:
    """Return a figure with so many square panels, and how many columns its legend has room for.

    matplotlib could find a layout by itself, but that takes longer than all the drawing.
    """
    columns = min(count, _PANELS_IN_A_ROW)
    rows = math.ceil(count / columns)
    side = _SINGLE_PANEL_INCHES if count == 1 else _PANEL_INCHES
    cell = side + _LABEL_INCHES
    width = columns * cell + _RIGHT_INCHES

    entry_inches = (max(map(len, domains)) + _MARKER_LETTERS) * _LETTER_INCHES
    legend_columns = max(int(width / entry_inches), 1)
    legend_rows = math.ceil(len(domains) / legend_columns) if len(domains) > 1 else 0
    height = _TITLE_INCHES + rows * cell + (legend_rows + 1) * _LEGEND_ROW_INCHES

    figure = Figure(figsize=(width, height))
    panels = []
    for position in range(count):
        row, column = divmod(position, columns)
        left = column * cell + _LABEL_INCHES
        bottom = height - _TITLE_INCHES - row * cell - side
        panels.append(figure.add_axes((left / width, bottom / height, side / width, side / height)))
    return figure, panels, legend_columns


class _LogAxis(NamedTuple):
    """The scale that both axes of all panels share."""

    ticks: list[float]
    top: float
    edge: float
    """Where the runs without an answer lie."""

    @classmethod
    def around(cls, least: Value, most: Value) -> "_LogAxis":
        lowest = math.floor(math.log10(least))
        highest = max(math.floor(math.log10(most)), lowest + 1)
        step = math.ceil((highest - lowest) / _MAX_TICKS)
        ticks = [10.0**exponent for exponent in range(lowest, highest + 1, step)]
        top = max(most, ticks[-1])
        return cls(ticks, top, edge=top * (top / ticks[0]) ** _EDGE_SHARE)

    def apply(self, axes: Axes, has_edge: bool) -> None:
        labels = {tick: plain_number(tick) for tick in self.ticks}
        if has_edge:
            labels[self.edge] = "none"
            axes.axhline(self.edge, color="grey", linewidth=0.6, linestyle=":")
            axes.axvline(self.edge, color="grey", linewidth=0.6, linestyle=":")
        start = self.ticks[0]
        end = self.edge if has_edge else self.top
        margin = (end / start) ** _MARGIN_SHARE
        limits = (start / margin, end * margin)

        axes.set(xscale="log", yscale="log", xlim=limits, ylim=limits)
        axes.plot(limits, limits, color="grey", linewidth=0.6)  # On this diagonal, the two tie.
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_ticks(list(labels), list(labels.values()))
            axis.set_minor_locator(NullLocator())
