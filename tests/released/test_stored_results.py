"""Benchmark results of release 0.1.0 open whole, give the same report, and can be resumed."""

import json
import shutil
from pathlib import Path

import pytest

from museplan.bench import experiment, load_records, run_suite
from museplan.bench.report.contents import report_on
from museplan.bench.report.writing import write_tables

STORED = Path(__file__).parent / "stored"
RESULTS = STORED / "results"


def test_every_stored_field_is_loaded():
    records = load_records(RESULTS)
    assert len(records) == 6
    for record in records:
        stored = json.loads((RESULTS / "runs" / f"{record.key}.json").read_text())
        assert json.loads(record.model_dump_json()).items() >= stored.items()


@pytest.mark.parametrize("folder", ["results", "archive"])
def test_the_reports_tables_are_those_of_the_release(folder, tmp_path):
    write_tables(report_on([STORED / folder]), tmp_path)
    tables = {path.name: path.read_bytes() for path in tmp_path.glob("*.csv")}
    released = {path.name: path.read_bytes() for path in RESULTS.glob("report/*.csv")}
    assert {name: tables[name] for name in released} == released


def test_a_suite_that_the_release_began_is_resumed(tmp_path, monkeypatch):
    # A new version or source rightly redoes the runs, so here all stays as the release had it.
    versions = {record.planner: record.versions for record in load_records(RESULTS)}
    monkeypatch.setattr(experiment, "versions_for", versions.get)
    monkeypatch.setattr(experiment, "hashes_for", lambda *_: {})
    folder = shutil.copytree(RESULTS, tmp_path / "results")
    next(folder.glob("runs/*--greedy--*")).unlink()

    seen = []
    run_suite(STORED / "suite.yaml", folder, on_progress=seen.append)
    assert [progress.finished for progress in seen] == [5, 6]
    assert seen[-1].record.configuration == "greedy"
    values = [record.value for record in load_records(folder)]
    assert values == [record.value for record in load_records(RESULTS)]
