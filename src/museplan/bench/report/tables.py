"""The tables of every experiment."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from statistics import fmean, median

from museplan.bench.records import Manifest, Record
from museplan.bench.report.scores import Scores, grouped
from museplan.runtime.result import Status

Cell = str | int | float


@dataclass(frozen=True)
class Table:
    name: str
    """For file names."""
    title: str
    note: str
    header: list[str]
    rows: list[list[Cell]]

    def texts(self) -> list[list[str]]:
        return [[f"{c:.3f}" if isinstance(c, float) else str(c) for c in row] for row in self.rows]

    def numeric(self) -> list[bool]:
        """Which columns hold numbers."""
        return [
            any(not isinstance(row[i], str) for row in self.rows) for i in range(len(self.header))
        ]


def faults(scores: Scores) -> Table:
    rows: list[list[Cell]] = [
        [r.instance, r.configuration, r.seed, why] for r, why in scores.faults()
    ]
    note = "Each run's record holds its log."
    return Table(
        "faults", "Errors and contradictions", note, ["Instance", "Planner", "Seed", "What"], rows
    )


def skipped(manifest: Manifest) -> Table:
    rows: list[list[Cell]] = [[label, hint] for label, hint in manifest.skipped.items()]
    return Table(
        "skipped", "Skipped planners", "They are not installed.", ["Planner", "To get it"], rows
    )


def ranking(scores: Scores) -> list[str]:
    """The configurations by falling mean quality."""
    runs = scores.by_configuration
    return sorted(runs, key=lambda label: -fmean(map(scores.quality, runs[label])))


def summary(scores: Scores) -> Table:
    rows: list[list[Cell]] = []
    for label in ranking(scores):
        runs = scores.by_configuration[label]
        qualities = [scores.quality(run) for run in runs]
        counts = [
            sum(run.status.has_plan for run in runs),
            sum(run.status.is_proof for run in runs),
        ]
        speed = [fmean(map(scores.time_score, runs)), median(run.wall_seconds for run in runs)]
        rows.append([label, fmean(qualities), min(qualities), len(runs), *counts, *speed])
    settled = sum(map(scores.is_settled, scores.by_instance))
    note = (
        "Quality is a plan's value against the best known, in the metric's direction, and 0 for "
        f"no plan. The best known is proven for {settled} of {len(scores.by_instance)} instances. "
        "The time score is 1 for reaching it within a second, and falls with log time to 0 at "
        "the limit."
    )
    if len({len(runs) for runs in scores.by_configuration.values()}) > 1:
        note += " Planners ran on different instances, so compare them by group."
    header = ["Planner", "Quality", "Worst", "Runs", "Plans", "Proofs", "Time score", "Median s"]
    if any(run.raw_value not in (None, run.value) for run in scores.records):
        note += " Unshortened is the quality of the planners' own plans."
        header.append("Unshortened")
        for row in rows:
            row.append(fmean(map(scores.raw_quality, scores.by_configuration[str(row[0])])))
    if any(run.nodes is not None for run in scores.records):
        note += " Search nodes are the median over the runs that ended by themselves."
        header.append("Nodes")
        for row in rows:
            nodes = [r.nodes for r in scores.by_configuration[str(row[0])] if r.nodes is not None]
            row.append(round(median(nodes)) if nodes else "")
    return Table("summary", "Summary", note, header, rows)


def quality_by(scores: Scores, what: str, key: Callable[[Record], str | None]) -> Table:
    """Mean quality, with a column for each key. Records without a key are left out."""
    columns = [column for column in grouped(scores.records, key) if column is not None]
    rows: list[list[Cell]] = []
    for label in ranking(scores):
        cells = grouped(scores.by_configuration[label], key)
        if cells.keys() - {None}:
            rows.append(
                [
                    label,
                    *(fmean(map(scores.quality, cells[c])) if c in cells else "" for c in columns),
                ]
            )
    return Table(f"quality-by-{what}", f"Quality by {what}", "", ["Planner", *columns], rows)


def statuses(scores: Scores) -> Table:
    present = [status for status in Status if any(run.status is status for run in scores.records)]
    rows: list[list[Cell]] = []
    for label in ranking(scores):
        runs = scores.by_configuration[label]
        counts = Counter(run.status for run in runs)
        rows.append(
            [label, *(counts[s] for s in present), round(max(run.peak_megabytes for run in runs))]
        )
    return Table("statuses", "Statuses", "", ["Planner", *map(str, present), "Peak MB"], rows)


def every_run(scores: Scores) -> Table:
    fields = "instance group configuration seed status value raw_value bound nodes "
    fields += "wall_seconds cpu_seconds peak_megabytes message"
    rows: list[list[Cell]] = [
        [
            *("" if (cell := getattr(run, name)) is None else cell for name in fields.split()),
            scores.quality(run),
        ]
        for run in scores.records
    ]
    return Table("runs", "Runs", "", [*fields.split(), "quality"], rows)
