"""What has changed between results folders, for each configuration that several of them have."""

from collections.abc import Iterator
from statistics import geometric_mean

from museplan.bench.report.merging import Revision
from museplan.bench.report.runs import RunSummary
from museplan.bench.report.scores import Scores
from museplan.bench.report.table import Cell, Row, Table

Pair = tuple[RunSummary, RunSummary]
"""The same run before and after."""

SHORTEST_SECONDS = 0.01
"""CPU time is counted in such steps, so a quick run may have 0."""


def change_tables(scores: Scores, revisions: list[Revision]) -> list[Table]:
    """Return a summary of the changes, those of the setup, and each run whose result differs."""
    pairs = {revision: _pairs(scores, revision) for revision in revisions}
    return [_summary(scores, pairs), _setups(scores, revisions), _runs(pairs)]


def _pairs(scores: Scores, revision: Revision) -> list[Pair]:
    before = {(run.instance, run.seed): run for run in scores.by_configuration[revision.before]}
    after = {(run.instance, run.seed): run for run in scores.by_configuration[revision.after]}
    return [(before[key], after[key]) for key in after if key in before]


def _summary(scores: Scores, pairs_by_revision: dict[Revision, list[Pair]]) -> Table:
    rows: list[Row] = []
    for revision, pairs in pairs_by_revision.items():
        plans = [new.status.has_plan - old.status.has_plan for old, new in pairs]
        values = [_improvement(old, new) for old, new in pairs]
        counts = [plans.count(1), plans.count(-1), values.count(1), values.count(-1)]
        rows.append([*revision, len(pairs), *counts, _time_ratio(scores, pairs)])
    time_name, _ = scores.time_measure
    note = (
        "Over the runs that both have: plans gained and lost, and plans of a better and a worse "
        "value. Time is the geometric mean of after over before, where both have an answer. "
        f"Measure: {time_name}."
    )
    header = ["Before", "After", "Runs", "Gained", "Lost", "Better", "Worse", "Time"]
    return Table("changes", "Changes", header, rows, note, ".2f", key_columns=2)


def _improvement(old: RunSummary, new: RunSummary) -> int:
    """Return 1 if both have a plan and the new one is better, -1 if it is worse, or else 0."""
    if old.value is None or new.value is None or abs(new.value - old.value) <= new.tie_margin:
        return 0
    return 1 if (new.value > old.value) == new.maximise else -1


def _time_ratio(scores: Scores, pairs: list[Pair]) -> Cell:
    _, time_of = scores.time_measure

    def seconds(run: RunSummary) -> float:
        return max(time_of(run) or 0, SHORTEST_SECONDS)

    answered = [(old, new) for old, new in pairs if old.has_answer and new.has_answer]
    ratios = [seconds(new) / seconds(old) for old, new in answered]
    return geometric_mean(ratios) if ratios else ""


def _setups(scores: Scores, revisions: list[Revision]) -> Table:
    rows: list[Row] = []
    for revision in revisions:
        before = dict(_setup_of(scores.by_configuration[revision.before][0]))
        after = dict(_setup_of(scores.by_configuration[revision.after][0]))
        for what in before | after:
            if before.get(what) != after.get(what):
                rows.append([revision.after, what, before.get(what, ""), after.get(what, "")])
    header = ["Planner", "What", "Before", "After"]
    return Table("changed-setups", "Changed setups", header, rows, key_columns=2)


def _setup_of(run: RunSummary) -> Iterator[tuple[str, str]]:
    conditions = run.conditions
    yield "planner", conditions.describe_planner()
    yield "options", conditions.options
    yield "limits", conditions.describe_limits()
    yield "processor", run.processor
    for package, version in conditions.versions:
        yield f"version of {package}", version
    for part, digest in conditions.hashes:
        yield f"hash of {part}", digest


def _runs(pairs_by_revision: dict[Revision, list[Pair]]) -> Table:
    rows: list[Row] = []
    for revision, pairs in pairs_by_revision.items():
        for old, new in pairs:
            if old.status is not new.status or _improvement(old, new):
                rows.append([new.instance, revision.after, new.seed, _result(old), _result(new)])
    header = ["Instance", "Planner", "Seed", "Before", "After"]
    return Table("changed-runs", "Changed runs", header, rows, key_columns=3)


def _result(run: RunSummary) -> str:
    return str(run.status) if run.value is None else f"{run.status} {run.value}"
