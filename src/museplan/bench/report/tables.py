"""The tables that every experiment gets."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from statistics import fmean, median

from museplan.bench.records import Manifest, Record
from museplan.bench.report.scores import Scores, grouped
from museplan.runtime.result import Status

Cell = str | int | float
Row = list[Cell]

FAULTS = "faults"
SKIPPED = "skipped"

# The fields of a record that runs.csv shows.
_RUN_FIELDS = (
    "instance",
    "group",
    "configuration",
    "seed",
    "status",
    "value",
    "raw_value",
    "bound",
    "nodes",
    "wall_seconds",
    "cpu_seconds",
    "peak_megabytes",
    "message",
)


@dataclass(frozen=True)
class Table:
    """A table that can be shown in any format. An empty cell is the empty string."""

    name: str
    """The name of its exported files, without a suffix."""
    title: str
    header: list[str]
    rows: list[Row]
    note: str = ""

    def formatted_rows(self) -> list[list[str]]:
        """Return the rows as a person reads them, with floats rounded."""
        return [[_formatted(cell) for cell in row] for row in self.rows]

    def numeric_columns(self) -> list[bool]:
        """Return, for each column, whether it holds a number. Those are aligned to the right."""
        numeric = []
        for column in range(len(self.header)):
            cells = [row[column] for row in self.rows]
            numeric.append(any(not isinstance(cell, str) for cell in cells))
        return numeric


def _formatted(cell: Cell) -> str:
    return f"{cell:.3f}" if isinstance(cell, float) else str(cell)


def faults(scores: Scores) -> Table:
    """List the crashes, invalid plans and contradictions."""
    rows: list[Row] = []
    for record, fault in scores.faults():
        rows.append([record.instance, record.configuration, record.seed, fault])
    return Table(
        name=FAULTS,
        title="Errors and contradictions",
        header=["Instance", "Planner", "Seed", "What"],
        rows=rows,
        note="Each run's record holds its log.",
    )


def skipped(manifest: Manifest) -> Table:
    """List the configurations whose planners are not installed."""
    return Table(
        name=SKIPPED,
        title="Skipped planners",
        header=["Planner", "To get it"],
        rows=[[label, hint] for label, hint in manifest.skipped.items()],
        note="They are not installed.",
    )


def summary(scores: Scores) -> Table:
    """Give each configuration's quality, coverage and speed, the best configuration first."""
    header = ["Planner", "Quality", "Worst", "Runs", "Plans", "Proofs", "Time score", "Median s"]
    note = _summary_note(scores)
    rows = {label: _summary_row(scores, label) for label in scores.ranking()}

    # The last two columns appear only if some run has something to show in them.
    if any(run.raw_value not in (None, run.value) for run in scores.records):
        header.append("Unshortened")
        note += " Unshortened is the quality of the planners' own plans."
        for label, runs in scores.by_configuration.items():
            rows[label].append(fmean(map(scores.raw_quality, runs)))

    if any(run.nodes is not None for run in scores.records):
        header.append("Nodes")
        note += " Search nodes are the median over the runs that ended by themselves."
        for label, runs in scores.by_configuration.items():
            rows[label].append(_median_nodes(runs))

    return Table("summary", "Summary", header, list(rows.values()), note)


def _summary_row(scores: Scores, label: str) -> Row:
    runs = scores.by_configuration[label]
    qualities = [scores.quality(run) for run in runs]
    return [
        label,
        fmean(qualities),
        min(qualities),
        len(runs),
        sum(run.status.has_plan for run in runs),
        sum(run.status.is_proof for run in runs),
        fmean(scores.time_score(run) for run in runs),
        median(run.wall_seconds for run in runs),
    ]


def _summary_note(scores: Scores) -> str:
    settled = sum(scores.is_settled(instance) for instance in scores.by_instance)
    note = (
        "Quality is a plan's value against the best known, in the metric's direction, and 0 for "
        f"no plan. The best known is proven for {settled} of {len(scores.by_instance)} instances. "
        "The time score is 1 for reaching it within a second, and falls with log time to 0 at "
        "the limit."
    )
    run_counts = {len(runs) for runs in scores.by_configuration.values()}
    if len(run_counts) > 1:  # Then the means are over different instances.
        note += " Planners ran on different instances, so compare them by group."
    return note


def _median_nodes(runs: list[Record]) -> Cell:
    counts = [run.nodes for run in runs if run.nodes is not None]
    return round(median(counts)) if counts else ""


def quality_by(scores: Scores, aspect: str, column_of: Callable[[Record], str | None]) -> Table:
    """Give each configuration's mean quality, with a column for each value of some aspect.

    A record for which `column_of` gives None is left out.
    """
    columns = [column for column in grouped(scores.records, column_of) if column is not None]
    rows = []
    for label in scores.ranking():
        runs_by_column = grouped(scores.by_configuration[label], column_of)
        if runs_by_column.keys().isdisjoint(columns):
            continue  # Its row would be empty.
        row: Row = [label]
        for column in columns:
            runs = runs_by_column.get(column)
            row.append(scores.mean_quality(runs) if runs else "")
        rows.append(row)
    return Table(f"quality-by-{aspect}", f"Quality by {aspect}", ["Planner", *columns], rows)


def statuses(scores: Scores) -> Table:
    """Count each configuration's runs by status, and give its peak memory."""
    seen = {run.status for run in scores.records}
    columns = [status for status in Status if status in seen]  # In a fixed order.
    rows: list[Row] = []
    for label in scores.ranking():
        runs = scores.by_configuration[label]
        counts = Counter(run.status for run in runs)
        peak = max(run.peak_megabytes for run in runs)
        rows.append([label, *(counts[status] for status in columns), round(peak)])
    header = ["Planner", *map(str, columns), "Peak MB"]
    return Table("statuses", "Statuses", header, rows)


def every_run(scores: Scores) -> Table:
    """Give one row for each run, for the user's own analysis."""
    rows = []
    for run in scores.records:
        row: Row = []
        for field in _RUN_FIELDS:
            cell = getattr(run, field)
            row.append("" if cell is None else cell)
        row.append(scores.quality(run))
        rows.append(row)
    return Table("runs", "Runs", [*_RUN_FIELDS, "quality"], rows)
