"""Quality over time, cactus and scatter plots."""

from collections.abc import Callable
from statistics import fmean
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from museplan.bench.records import Record
from museplan.bench.report.scores import Scores, grouped
from museplan.bench.report.tables import ranking

STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # A dollar sign in a name is a dollar sign.
    "svg.hashsalt": "museplan",
    "pdf.fonttype": 42,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "grid.alpha": 0.25,
}
_EARLIEST = 0.1
_MOST_PANELS = 12


def figures(scores: Scores) -> dict[str, Figure]:
    def to_proof(record: Record) -> float | None:
        return record.wall_seconds if record.status.is_proof else None

    found = {
        "quality-over-time": _quality_over_time(scores),
        "cactus-best": _cactus(
            scores, "Runs that reached the best known value", scores.time_to_best
        ),
        "cactus-proofs": _cactus(scores, "Runs that ended with a proof", to_proof),
    }
    return found | ({"scatter": _scatter(scores)} if len(scores.by_configuration) > 1 else {})


def _timeline(scores: Scores, title: str, label: str) -> tuple[Figure, Axes, Any]:
    figure = Figure(figsize=(7.5, 4), layout="constrained")
    axes = figure.subplots()
    last = max(
        _EARLIEST * 2,
        *(max(r.wall_seconds, *(at for at, _ in r.improvements), 0) for r in scores.records),
    )
    axes.set(
        title=title,
        xlabel="Wall time (s)",
        ylabel=label,
        xscale="log",
        xlim=(_EARLIEST, last * 1.05),
    )
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    return figure, axes, np.geomspace(_EARLIEST, last * 1.001, 150)


def _lines(figure: Figure, axes: Axes, times: Any, heights: dict[str, list[float]]) -> None:
    lines = []
    for number, values in enumerate(heights.values()):
        style = ("-", "--", ":")[number // 10 % 3]
        lines += axes.step(
            times, values, where="post", color=colormaps["tab10"](number % 10), linestyle=style
        )
    figure.legend(
        lines, [f" {label}" for label in heights], loc="outside right upper", frameon=False
    )


def _quality_over_time(scores: Scores) -> Figure:
    figure, axes, times = _timeline(scores, "Quality over time", "Mean quality")
    runs = scores.by_configuration
    means = {
        name: [fmean(scores.quality(r, at) for r in runs[name]) for at in times]
        for name in ranking(scores)
    }
    _lines(figure, axes, times, means)
    axes.set_ylim(-0.02, 1.02)
    return figure


def _cactus(scores: Scores, title: str, time_of: Callable[[Record], float | None]) -> Figure:
    figure, axes, times = _timeline(scores, title, "Runs")
    counts = {}
    for name in ranking(scores):
        ends = sorted(at for at in map(time_of, scores.by_configuration[name]) if at is not None)
        counts[name] = np.searchsorted(ends, times, side="right").tolist()
    _lines(figure, axes, times, counts)
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    return figure


def _scatter(scores: Scores) -> Figure:
    """The quality of each planner against the leading one's, a point to an instance."""
    leader, *others = ranking(scores)
    others = others[:_MOST_PANELS]
    columns = min(len(others), 4)
    rows = -(-len(others) // columns)
    figure = Figure(figsize=(max(4, 1.9 * columns), 0.7 + max(3, 1.9 * rows)), layout="constrained")
    panels = list(figure.subplots(rows, columns, squeeze=False, sharex=True, sharey=True).flat)

    def qualities(name: str) -> dict[str, float]:
        runs = grouped(scores.by_configuration[name], lambda record: record.instance)
        return {instance: fmean(map(scores.quality, each)) for instance, each in runs.items()}

    leading = qualities(leader)
    for axes, name in zip(panels, others, strict=False):
        own = {
            instance: quality
            for instance, quality in qualities(name).items()
            if instance in leading
        }
        axes.plot((0, 1), (0, 1), color="grey", linewidth=0.6)
        axes.scatter([leading[instance] for instance in own], list(own.values()), s=14, alpha=0.5)
        axes.set(xlim=(-0.06, 1.06), ylim=(-0.06, 1.06), aspect="equal")
        axes.set_title(name, fontsize="medium")
    for axes in panels[len(others) :]:
        axes.remove()
    figure.suptitle("Quality by instance")
    figure.supxlabel(f"Quality of {leader}", fontsize="medium")
    figure.supylabel("Quality of the other planner", fontsize="medium")
    return figure
