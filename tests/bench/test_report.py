"""A report's tables, and the files that hold them."""

import csv
import io
import shutil
import subprocess

import pytest

from museplan.bench import load_records, write_report
from museplan.bench.report.contents import report_on
from museplan.bench.report.writing import write_tables
from tests.bench.samples import run, stored
from tests.support import chromium_command

AWKWARD = "=<script>$a_b$ & 50%[red]"


def tables_of(folder, records, skipped=None):
    report = report_on(stored(folder, records, skipped))
    return {table.name: table for table in report.all_tables}


def test_the_summary_puts_the_best_planner_first(out):
    runs = [
        run("weak", 2, wall_seconds=1),
        run("weak", None, "timeout", seed=1, wall_seconds=3),
        run("strong", 8, "optimal", wall_seconds=20),
    ]
    assert tables_of(out, runs)["summary"].rows == [
        ["strong", 1, 1, 1, 1, 1, 0.5, 20],
        ["weak", 0.125, 0, 2, 1, 0, 0, 2],
    ]


def test_the_summary_keeps_the_quality_before_shortening_and_the_nodes(out):
    runs = [run("a", 8, maximise=False, raw_value=10, nodes=7), run("b", 8, maximise=False)]
    summary = tables_of(out, runs)["summary"]
    assert summary.header[-2:] == ["Unshortened", "Nodes"]
    assert [row[-2:] for row in summary.rows] == [[0.8, 7], [1, ""]]


def test_faults_and_skipped_planners_come_first(out):
    tables = tables_of(out, [run("a", None, "error"), run("b", 16)], {"sat4j": "get it"})
    assert list(tables)[:3] == ["faults", "skipped", "summary"]
    assert [row[1] for row in tables["faults"].rows] == ["a"]
    assert tables["skipped"].rows == [["sat4j", "get it"]]


def test_faults_that_a_resume_has_mended_leave_no_files(out, tmp_path):
    store = stored(out, [run("a", None, "error")])
    write_tables(report_on(store), tmp_path)
    assert (tmp_path / "faults.csv").exists()

    store.add(run("a", 5))
    write_tables(report_on(store), tmp_path)
    assert not list(tmp_path.glob("faults.*"))


def test_the_published_counts_stand_beside_ours(out):
    tables = tables_of(out, [run("clasp", 5, "optimal")])
    assert tables["paper-table-1"].rows == [["small", "clasp", 1, 1, 1, 1, "CLASP", 88, 452]]
    assert tables["regret-by-duration"].rows == [["15", "clasp", 1, 0, 0, 0, 0, 0, 0]]


def test_within_k_counts_the_runs_that_are_best_within_a_move_bound(out):
    runs = [run("clasp", 5, horizon=4), run("sat4j", 5), run("maxsat", 5, horizon=4)]
    table = tables_of(out, runs)["paper-table-1"]
    column = table.header.index("Within K")
    assert {row[1]: row[column] for row in table.rows} == {"clasp": 1, "sat4j": 0, "maxsat": 0}


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """One whole report, since plots are slow: the folder of it all, and the printed summary."""
    folder = tmp_path_factory.mktemp("written")
    stored(folder / "results", [run(name, 5, instance="a/b") for name in (AWKWARD, "other")])
    summary = io.StringIO()
    page = write_report(
        folder / "results", folder / "report", archive=folder / "archive", summary_to=summary
    )
    assert page == folder / "report/report.html"
    return folder, summary.getvalue()


def test_a_report_has_a_pdf_of_the_whole_and_of_each_plot(written):
    folder, _ = written
    pdfs = {path.stem for path in folder.glob("report/*") if path.read_bytes().startswith(b"%PDF")}
    assert pdfs == {"report", "quality-over-time", "cactus-best", "cactus-proofs", "scatter"}


def test_a_report_can_archive_the_results(written):
    folder, _ = written
    assert load_records(folder / "archive") == load_records(folder / "results")


def test_names_stay_text_in_the_terminal(written):
    _, summary = written
    assert AWKWARD in summary


def test_names_stay_text_in_csv_and_latex(written):
    folder, _ = written
    _, first, _ = csv.reader((folder / "report/summary.csv").read_text().splitlines())
    assert first[0] == f"'{AWKWARD}"
    latex = (folder / "report/summary.tex").read_text()
    assert r"=\textless{}script\textgreater{}\$a\_b\$ \& 50\%{[}red]" in latex


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
def test_the_page_needs_no_other_file_and_names_stay_text_in_a_browser(written, tmp_path):
    folder, _ = written
    alone = shutil.copy(folder / "report/report.html", tmp_path / "alone.html")
    command = [*chromium_command(tmp_path), "--dump-dom", alone.as_uri()]
    shown = subprocess.check_output(command, text=True)
    assert "=&lt;script&gt;$a_b$ &amp; 50%" in shown
    assert "<script" not in shown
    assert shown.count('src="data:image/svg+xml') == shown.count("src=") == 4
