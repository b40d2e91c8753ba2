"""The results folder: who may write to it, and what is read from it."""

import json

import pytest

from museplan import InputError
from museplan.bench import load_records
from museplan.bench.records import Manifest
from museplan.bench.report.runs import RunSummary
from museplan.bench.report.scores import Scores
from museplan.bench.store import Store
from tests.bench.samples import run, stored
from tests.support import ROOT

MINE = Manifest(suite="mine", runs={"a": "hash"})


def only_file(folder):
    (path,) = folder.glob("runs/*")
    return path


def test_a_folder_in_use_is_refused(out):
    with Store(out).claim(MINE):
        second = Store(out).claim(MINE)
        with pytest.raises(InputError, match="another bench is running"), second:
            pass


@pytest.mark.parametrize(
    "other",
    [
        pytest.param(Manifest(suite="other", runs=MINE.runs), id="another name"),
        pytest.param(Manifest(suite="mine", runs={"b": "hash"}), id="other runs"),
    ],
)
def test_a_folder_is_never_given_to_another_experiment(out, other):
    with Store(out).claim(MINE):
        pass
    with pytest.raises(InputError, match="holds another experiment"), Store(out).claim(other):
        pass
    assert Store(out).manifest() == MINE


def test_a_folder_with_other_files_is_refused(tmp_path):
    (tmp_path / "thesis.tex").touch()
    with pytest.raises(InputError, match="not empty"), Store(tmp_path).claim(MINE):
        pass


def test_a_folder_without_an_experiment_cannot_be_loaded(tmp_path):
    with pytest.raises(InputError, match="holds no experiment"):
        load_records(tmp_path)


def test_records_are_loaded_whole_in_the_suites_order(out):
    records = [run("b", 1.5, horizon=4), run("a", 2, ended="error", plan=["(go)"])]
    stored(out, records)
    assert load_records(str(out)) == records


def test_a_damaged_record_is_left_out_with_a_warning(out):
    stored(out, [run("a", 5)])
    only_file(out).write_text("{")
    with pytest.warns(UserWarning, match="damaged JSON"):
        assert load_records(out) == []


def test_a_record_of_a_later_version_is_refused_and_not_taken_for_damaged(out):
    stored(out, [run("a", 5)])
    path = only_file(out)
    path.write_text(path.read_text().replace('"version":1', '"version":2'))
    with pytest.raises(InputError, match="version 2 is unknown"):
        load_records(out)


def test_a_value_beyond_the_range_of_floats_survives_storing(out):
    stored(out, [run("a", "1.50000000000e+400")])
    (record,) = load_records(out)
    assert record.value == record.improvements[0][1] == 15 * 10**399


def test_an_archive_has_the_same_results_but_no_logs_or_hosts(out, tmp_path):
    private = {"log": "private", "planner_commands": ["/home/me/planner"]}
    store = stored(out, [run("a", 5, machine={"host": "mine", "cores": "2"}, **private)])
    store.archive(tmp_path / "archive")
    assert load_records(tmp_path / "archive") == [run("a", 5, machine={"cores": "2"})]


@pytest.mark.parametrize(
    ("status", "message", "ended", "horizon"),
    [
        ("solved", "lpg crashed (SIGSEGV)", "error", None),
        ("solved", "lpg gave a plan that is not valid: step 2", "invalid-plan", None),
        (
            "solved",
            "best among tours of at most 12 moves; a longer tour may be better",
            "solved",
            12,
        ),
        ("solved", "reached the time limit of 10 s", None, None),
        ("unsolvable", "the room 'not valid' is closed", "unsolvable", None),
    ],
)
def test_a_record_without_ended_gets_it_from_its_message(out, status, message, ended, horizon):
    stored(out, [run("a", None, status, message=message)])
    path = only_file(out)
    fields = json.loads(path.read_text())
    del fields["ended"], fields["horizon"]
    path.write_text(json.dumps(fields))

    (record,) = load_records(out)
    assert (record.ended, record.horizon) == (ended, horizon)


@pytest.mark.parametrize("ended", ["timeout", None])
def test_the_message_of_a_record_with_ended_is_not_read(out, ended):
    record = run("a", 5, message="lpg crashed (SIGSEGV)", ended=ended)
    stored(out, [record])
    assert load_records(out) == [record]


@pytest.mark.parametrize("folder", sorted(ROOT.glob("benchmarks/results/*")), ids=lambda p: p.name)
def test_the_published_results_open_whole_and_hold_no_contradiction(folder):
    records = load_records(folder)
    assert len(records) == len(Store(folder).manifest().runs) > 0
    scores = Scores(list(map(RunSummary.of, records)))
    assert not any(map(scores.contradiction, scores.runs))


def test_the_published_default_results_are_those_of_todays_suite_and_have_no_faults():
    """If this fails, run `make bench publish-bench`."""
    folder = ROOT / "benchmarks/results/default"
    assert (folder / "suite.yaml").read_text() == (
        ROOT / "benchmarks/suites/default.yaml"
    ).read_text()
    runs = Store(folder).read(RunSummary.of)
    assert not list(Scores(runs).faults())
