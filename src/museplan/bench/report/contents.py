"""What a report says: its heading and its tables, whatever format they are shown in."""

from dataclasses import dataclass

from museplan.bench.records import Manifest, Record
from museplan.bench.report import tables
from museplan.bench.report.museum_paper import museum_paper_tables
from museplan.bench.report.scores import Scores
from museplan.bench.report.tables import Table
from museplan.bench.store import Store


@dataclass(frozen=True)
class Report:
    """The contents of a report. It holds no table without rows."""

    scores: Scores
    heading: list[str]
    """The title, and then a few sentences."""
    main_tables: list[Table]
    """Those that the terminal shows too."""
    further_tables: list[Table]

    @property
    def all_tables(self) -> list[Table]:
        return self.main_tables + self.further_tables


def report_on(store: Store) -> Report:
    """Read a results folder, finished or not, and work out its report. Raises InputError."""
    manifest = store.manifest()
    records = store.records()
    scores = Scores(records)

    faults = tables.faults(scores)
    heading = _heading(manifest, records)
    heading += [f"Not counted: {damage}" for damage in store.damaged]
    if not faults.rows:
        heading.append("No errors, invalid plans or contradictions.")

    # Faults come first, since they put the other figures in doubt.
    main_tables = [faults, tables.skipped(manifest), tables.summary(scores)]
    groups = {record.group for record in records}
    if len(groups) > 1:  # With one group, this table would repeat the summary.
        main_tables.append(tables.quality_by(scores, "group", lambda record: record.group))
    further_tables = [tables.statuses(scores), *museum_paper_tables(scores)]

    return Report(scores, heading, _with_rows(main_tables), _with_rows(further_tables))


def _heading(manifest: Manifest, records: list[Record]) -> list[str]:
    lines = [
        f"Benchmark {manifest.suite}",
        f"{len(records)} of {len(manifest.runs)} runs finished.",
    ]
    if records:
        limits = {f"{run.time_limit:g} s and {run.memory_limit} MB" for run in records}
        # The workers of a cluster may differ.
        processors = {run.machine.get("processor", "") for run in records} - {""}
        lines.append(
            f"Each had one core, {' or '.join(sorted(limits))}. "
            f"Processor: {', '.join(sorted(processors))}."
        )
    return lines


def _with_rows(candidates: list[Table]) -> list[Table]:
    return [table for table in candidates if table.rows]
