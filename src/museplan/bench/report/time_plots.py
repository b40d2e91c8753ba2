"""Plots over time, with one line for each configuration. A plot with nothing to show is None."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator

from museplan.bench.report.plot_style import label_plainly, legend_text, line_look
from museplan.bench.report.runs import RunSummary
from museplan.bench.report.scores import Scores

_INCHES = (7.5, 4)
_EARLIEST_SECONDS = 0.1  # The axis is logarithmic, so it cannot start at 0.
_TIME_POINTS = 300
_POINTS_PER_MARKER = 36
_MARKER_OFFSET = 7  # Lines that coincide show their markers in turn.
_START_MARGIN = 0.8
_END_MARGIN = 1.1
_FEW_DECADES = 300
_Y_MARGIN = 0.04


class _Line(NamedTuple):
    """The times at which a line rises, in any order, and by how much it does at each."""

    times: list[float]
    rises: list[float]


def coverage_over_time(scores: Scores) -> Figure | None:
    return _tasks_by_time(scores, "Tasks with a plan", lambda run: run.first_plan_seconds)


def best_over_time(scores: Scores) -> Figure | None:
    return _tasks_by_time(scores, "Tasks at the best known value", scores.time_to_best)


def proofs_over_time(scores: Scores) -> Figure | None:
    def time_to_proof(run: RunSummary) -> float | None:
        return run.seconds if run.status.is_proof else None

    return _tasks_by_time(scores, "Tasks with a proof", time_to_proof)


def claims_over_time(scores: Scores) -> Figure | None:
    def time_to_claim(run: RunSummary) -> float | None:
        return run.seconds if scores.has_standing_claim(run) else None

    return _tasks_by_time(scores, "Tasks with a claim that stands", time_to_claim)


def quality_over_time(scores: Scores) -> Figure | None:
    lines = {}
    for label, runs in scores.by_configuration.items():
        line = lines[label] = _Line([], [])
        for run in runs:
            times, qualities = scores.quality_over_time(run)
            line.times.extend(times)
            line.rises.extend([(new - old) / len(runs) for old, new in pairwise([0, *qualities])])
    return _plot(scores, "Mean quality", lines)


def _tasks_by_time(
    scores: Scores, y_label: str, time_to_goal: Callable[[RunSummary], float | None]
) -> Figure | None:
    """Plot how many tasks have reached a goal. `time_to_goal` is None for a run that never does."""
    lines = {}
    for label, tasks in scores.by_task.items():
        line = lines[label] = _Line([], [])
        for runs in tasks.values():
            for seconds in map(time_to_goal, runs):
                if seconds is not None:
                    line.times.append(seconds)
                    line.rises.append(1 / len(runs))  # A task counts once, however many seeds.
    figure = _plot(scores, y_label, lines)
    if figure:
        figure.axes[0].yaxis.set_major_locator(MaxNLocator(integer=True))
    return figure


def _plot(scores: Scores, y_label: str, lines: dict[str, _Line]) -> Figure | None:
    all_times = [line.times for line in lines.values() if line.times]
    if not all_times:
        return None
    first = max(min(map(min, all_times)), _EARLIEST_SECONDS)
    limits = {run.time_limit for run in scores.runs}
    end = max(first, *limits, *map(max, all_times))
    times = np.geomspace(first * _START_MARGIN, end * _END_MARGIN, _TIME_POINTS)

    figure = Figure(figsize=_INCHES, layout="constrained")
    axes = figure.subplots()
    # A configuration has the same look in every plot, even where others are missing.
    for position, (label, line) in enumerate(lines.items()):
        if not line.times:
            continue
        steps = np.searchsorted(times, line.times)
        rises = np.bincount(steps, weights=line.rises, minlength=len(times))
        markers = (position * _MARKER_OFFSET % _POINTS_PER_MARKER, _POINTS_PER_MARKER)
        look = line_look(position)
        look.update(drawstyle="steps-post", markevery=markers, label=legend_text(label))
        axes.plot(times, rises.cumsum(), **look)

    axes.set(xlabel=_clock_name(scores), ylabel=y_label, xscale="log", xlim=(times[0], times[-1]))
    highest = axes.dataLim.ymax or 1
    axes.set_ylim(-_Y_MARGIN * highest, (1 + _Y_MARGIN) * highest)
    if times[-1] / times[0] < _FEW_DECADES:
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    label_plainly(axes.xaxis)
    figure.legend(loc="outside right center")
    return figure


def _clock_name(scores: Scores) -> str:
    clocks = {"CPU" if run.has_cpu_clock else "Wall" for run in scores.runs}
    return f"{' or '.join(sorted(clocks))} time (s)"
