"""A report's plots, by the names of their files."""

from collections.abc import Sequence

from matplotlib import rc_context
from matplotlib.figure import Figure

from museplan.bench.report import time_plots
from museplan.bench.report.changes import SHORTEST_SECONDS
from museplan.bench.report.paper_tables import totals_by_seed
from museplan.bench.report.plot_style import STYLE, point_look
from museplan.bench.report.scatter_plots import Pair, effort_scatter, quality_scatter
from museplan.bench.report.scores import Scores

TITLES = {
    "coverage-over-time": "Coverage over time",
    "quality-over-time": "Quality over time",
    "cactus-best": "Best known values over time",
    "cactus-proofs": "Proofs over time",
    "cactus-claims": "Claims over time",
    "scatter-time": "Time by task",
    "scatter-expansions": "Expansions by task",
    "scatter": "Quality by task",
    "spread": "Spread over seeds",
}
"""Every plot that a report may have."""

_SPREAD_WIDTH_INCHES = 7.5
_SPREAD_FRAME_INCHES = 1.1
_SPREAD_ROW_INCHES = 0.35
_SEED_SPACING = 0.5  # The share of a row over which its seeds lie, so that equal ones show.


@rc_context(STYLE)
def figures(scores: Scores, pairs: Sequence[Pair], titles: bool) -> dict[str, Figure]:
    """Return the plots that have something to show. `pairs` are those of the scatter plots."""
    time_name, _ = scores.time_measure
    by_name = {
        "coverage-over-time": time_plots.coverage_over_time(scores),
        "quality-over-time": time_plots.quality_over_time(scores),
        "cactus-best": time_plots.best_over_time(scores),
        "cactus-proofs": time_plots.proofs_over_time(scores),
        "cactus-claims": time_plots.claims_over_time(scores),
        "scatter-time": effort_scatter(scores, pairs, time_name, scores.times, SHORTEST_SECONDS),
        "scatter-expansions": effort_scatter(scores, pairs, "Expansions", scores.expansions, 1),
        "scatter": quality_scatter(scores, pairs),
        "spread": _spread(scores),
    }
    shown = {name: figure for name, figure in by_name.items() if figure is not None}
    if titles:
        for name, figure in shown.items():
            figure.suptitle(TITLES[name])
    return shown


def _spread(scores: Scores) -> Figure | None:
    """Plot each of the competition's scores with a point for each seed."""
    totals = {name: totals_by_seed(scores, of) for name, of in scores.competition_scores.items()}
    labels = list(totals["Coverage"])
    if not labels or not scores.best:
        return None

    height = _SPREAD_FRAME_INCHES + _SPREAD_ROW_INCHES * len(labels)
    figure = Figure(figsize=(_SPREAD_WIDTH_INCHES, height), layout="constrained")
    panels = figure.subplots(1, len(totals), sharey=True)
    positions = list(scores.by_configuration)
    for axes, (name, by_label) in zip(panels, totals.items(), strict=True):
        for row, (label, sums) in enumerate(by_label.items()):
            offsets = [seed / (len(sums) - 1) - 0.5 for seed in range(len(sums))]
            heights = [row + offset * _SEED_SPACING for offset in offsets]
            axes.plot(sums, heights, **point_look(positions.index(label)))
        axes.set_xlabel(f"{name} score")
        axes.ticklabel_format(axis="x", useOffset=False)
        axes.locator_params(axis="x", nbins=4)
    panels[0].set_yticks(range(len(labels)), labels)
    panels[0].set_ylim(len(labels) - 0.5, -0.5)
    return figure
