import csv
import shutil
import subprocess

import pytest

from museplan import InputError
from museplan.bench.records import Manifest, Record
from museplan.bench.report.report import Report
from museplan.bench.report.scores import Scores
from museplan.bench.report.tables import summary
from museplan.bench.store import Store
from tests.support import ROOT, chromium_command

GRID = "paper/small-t015-unif-null0-master0-x1"
AWKWARD = "=<script>$a_b$ & 50%"


def run(configuration, value, status="solved", instance=GRID, maximise=True, **fields):
    return Record(
        instance=instance,
        configuration=configuration,
        planner=configuration,
        seed=0,
        group="paper",
        maximise=maximise,
        time_limit=100,
        memory_limit=100,
        input_hash="h",
        status=status,
        value=value,
        improvements=[] if value is None else [(10, value)],
        **fields,
    )


def stored(folder, records):
    store = Store(folder)
    with store.claim(
        Manifest(suite="s", runs={r.key: "h" for r in records}, skipped={"sat4j": "get it"})
    ):
        for record in records:
            store.add(record)
    return store


@pytest.mark.parametrize(
    ("maximise", "values", "qualities"),
    [
        (True, [20, 15, 0, None], [1, 0.75, 0, 0]),
        (False, [20, 25, 80], [1, 0.8, 0.25]),
        (True, [-4, -5], [1, 0.8]),
    ],
)
def test_quality_follows_the_metrics_direction(maximise, values, qualities):
    scores = Scores([run(str(value), value, maximise=maximise) for value in values])
    assert list(map(scores.quality, scores.records)) == qualities


def test_the_summary_keeps_the_quality_before_shortening_and_the_nodes():
    runs = [run("a", 8, maximise=False, raw_value=10, nodes=7), run("b", 8, maximise=False)]
    table = summary(Scores(runs))
    assert table.header[-2:] == ["Unshortened", "Nodes"]
    assert [row[-2:] for row in table.rows] == [[0.8, 7], [1, ""]]


def test_regret_classes_and_the_time_score():
    scores = Scores(
        [run("a", 100, "optimal"), *(run(str(v), v) for v in (100, 90, 89, 50, 49, None))]
    )
    assert list(map(scores.regret_class, scores.records)) == [
        "OPT",
        "BEST",
        "10",
        "20",
        "50",
        "50+",
        "none",
    ]
    assert list(map(scores.time_score, scores.records[1:3])) == [0.5, 0]


def test_errors_and_contradictions_come_first(tmp_path):
    wrong = [
        run("a", 11, "optimal"),
        run("b", None, "unsolvable"),
        run("c", 9, bound=12),
        run("d", None, "error"),
    ]
    first, second, *_ = Report(
        stored(tmp_path, [*wrong, run("e", 16), run("f", 3, bound=16)])
    ).leading
    assert (first.name, [row[1] for row in first.rows]) == ("faults", ["a", "b", "c", "d"])
    assert second.rows == [["sat4j", "get it"]]


def test_the_papers_counts_stand_beside_ours(tmp_path):
    tables = {
        table.name: table
        for table in Report(stored(tmp_path, [run("clasp", 5, "optimal")])).further
    }
    assert tables["paper-table-1"].rows == [["small", "clasp", 1, 1, 1, 1, "CLASP", 88, 452]]
    assert tables["regret-by-duration"].rows == [["15", "clasp", 1, 0, 0, 0, 0, 0, 0]]


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    folder = tmp_path_factory.mktemp("results")
    return Report(stored(folder, [run(AWKWARD, 5), run("other", 4)])).write(folder / "report")


def test_names_stay_text_in_the_exports(page):
    assert list(csv.reader(page.with_name("summary.csv").open()))[1][0] == f"'{AWKWARD}"
    assert (
        r"=\textless{}script\textgreater{}\$a\_b\$ \& 50\%"
        in page.with_name("summary.tex").read_text()
    )
    assert page.with_name("report.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
def test_the_page_needs_no_other_file_and_names_stay_text_in_a_browser(page, tmp_path):
    alone = shutil.copy(page, tmp_path / "alone.html")
    shown = subprocess.check_output(
        [*chromium_command(tmp_path), "--dump-dom", alone.as_uri()], text=True
    )
    assert "=&lt;script&gt;$a_b$ &amp; 50%" in shown and "<script" not in shown
    assert shown.count('src="data:image/svg+xml') == shown.count("src=") == 4


def test_an_archive_opens_with_the_same_results_but_no_logs_or_hosts(tmp_path):
    store = stored(
        tmp_path / "a", [run("a", 5, log="private", machine={"host": "mine", "cores": "2"})]
    )
    store.archive(tmp_path / "b")
    assert Store(tmp_path / "b").records() == [run("a", 5, machine={"cores": "2"})]


def test_a_record_of_a_later_version_is_refused_not_redone(tmp_path):
    store = stored(tmp_path, [run("a", 5)])
    path = next(tmp_path.glob("runs/*"))
    path.write_text(path.read_text().replace('"version":1', '"version":2'))
    with pytest.raises(InputError, match="version 2 is unknown"):
        store.records()


@pytest.mark.parametrize("name", sorted(p.name for p in (ROOT / "benchmarks/results").iterdir()))
def test_the_published_results_open_whole_and_hold_no_contradiction(name):
    store = Store(ROOT / "benchmarks/results" / name)
    records = store.records()
    assert len(records) == len(store.manifest().runs) > 0
    assert not [why for _, why in Scores(records).faults() if why.startswith("contradiction")]
