"""A planner that is the user's own command: its runs, its files, and repeating a run."""

import json
import os
import shlex
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from typer.testing import CliRunner

from museplan import InputError
from museplan.bench import load_records, own_planner, provenance, repeat_run, run_suite
from museplan.bench.execution import execute
from museplan.bench.experiment import plan_experiment
from museplan.bench.monitor import Monitor
from museplan.bench.store import Store
from museplan.cli import build_app
from tests.bench.samples import OWN_PLANNER, OWN_SUITE, run, stored


def only_job(path):
    (job,) = plan_experiment(path).jobs
    return job


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    """The results of one real run, whose suite, task and planner have since been deleted."""
    home = tmp_path_factory.mktemp("home")
    for name, text in OWN_PLANNER.items():
        (home / name).parent.mkdir(exist_ok=True)
        (home / name).write_text(text)
        (home / name).chmod(0o755)
    (home / "mine.yaml").write_text(OWN_SUITE + "seeds: 7\nshorten: false\ncpu_limit: 30")
    run_suite(home / "mine.yaml", home / "out")

    results = Path(shutil.move(home / "out", tmp_path_factory.mktemp("elsewhere")))
    shutil.rmtree(home)
    return results


def test_its_record_has_its_own_plan_its_figures_and_how_it_came_about(finished):
    (record,) = load_records(finished)
    assert (record.status, record.value, record.claim) == ("solved", 3, None)
    assert (record.figures, record.seeded) == ({"expansions": 17}, True)
    assert record.options == "./mine.sh {problem} {plan} {seed}"
    assert list(record.hashes) == ["museplan", "bin/search", "mine.sh"]
    assert record.date >= Store(finished).manifest().date > "2026"
    assert "seen 17 states" in Store(finished).log(record.key)
    assert (finished / "suite.yaml").read_text().startswith(OWN_SUITE)


def test_its_own_time_is_apart_from_museplans_and_a_cpu_limit_has_a_cpu_clock(finished):
    (record,) = load_records(finished)
    assert record.planner_cpu_seconds < record.cpu_seconds / 2
    assert (record.cpu_limit, record.time_limit) == (30, 90)
    (first_plan,) = record.improvement_cpu_seconds
    assert 0 < first_plan <= record.cpu_seconds


def test_a_run_is_repeated_from_the_results_alone(finished):
    done = CliRunner().invoke(build_app(["repeat"]), ["repeat", str(finished), "lamp/p1", "mine"])
    assert (done.exit_code, done.stderr) == (0, "")
    assert "repeated: solved, value 3, 17 expansions" in done.stdout


def test_a_records_command_works_in_the_results_folder(finished):
    (record,) = load_records(finished)
    output = subprocess.check_output([sys.executable, "-m", *record.command], cwd=finished)
    assert b'"value": 3' in output


@pytest.mark.parametrize(
    ("names", "message"),
    [
        (("lamp/p2", "mine"), "did you mean 'lamp/p1'"),
        (("lamp/p1", "other"), "there are mine"),
        (("lamp/p1", "mine", 8), "no seed 8, only 7"),
    ],
)
def test_a_run_that_the_results_lack_is_named(finished, names, message):
    with pytest.raises(InputError, match=message):
        repeat_run(finished, *names)


def test_results_without_their_tasks_cannot_be_repeated(out):
    stored(out, [run("a", 5, instance="a/b")])
    with pytest.raises(InputError, match="lacks the run's task"):
        repeat_run(out, "a/b", "a")


def test_new_patterns_and_claims_are_read_from_the_log_without_a_new_run(finished, own_suite, out):
    shutil.copytree(finished, out)
    more = "    optimal: true\nseeds: 7\nshorten: false\ncpu_limit: 30"
    path = own_suite(more)
    path.write_text(path.read_text().replace("expansions: 'seen ", "tens: 'seen 1"))

    assert run_suite(path, out).record is None
    (record,) = load_records(out)
    assert (record.figures, record.claim) == ({"tens": 7}, "optimal")
    assert len(list(out.glob("superseded/suite.*.yaml"))) == 1


def test_a_dry_run_counts_what_is_finished_and_what_a_change_outdates(finished, own_suite, write):
    path = own_suite("seeds: [7, 8]\nshorten: false\ncpu_limit: 30")
    before = {file: file.stat().st_mtime_ns for file in finished.rglob("*")}
    progress = run_suite(path, finished, dry_run=True)
    assert (progress.total, progress.finished, progress.outdated) == (2, 1, 0)

    write("bin/search", "#!/bin/sh\n")
    progress = run_suite(path, finished, dry_run=True)
    assert (progress.finished, progress.outdated) == (0, 1)
    assert before == {file: file.stat().st_mtime_ns for file in finished.rglob("*")}


def test_a_worker_without_the_planners_files_runs_the_copies(own_suite, tmp_path):
    job = only_job(own_suite())
    shutil.rmtree(tmp_path / "bin")
    record = execute(job).record
    assert (record.status, record.value, record.raw_value) == ("solved", 2, 3)


def test_awkward_words_and_folders_reach_the_planner_as_they_are(suite, write):
    write("it's here/my planner", "#!/bin/sh\n")
    words = ["it's here/my planner", "a\\b", "", '"', "#", "{problem}"]
    job = only_job(suite(f"instances: {{recipe: toy}}\nplanners: {{command: {json.dumps(words)}}}"))
    (options,) = [word for word in job.planned.command if word.startswith("--options=")]
    program, *arguments = shlex.split(options.removeprefix("--options="))
    assert (program, arguments) == (f"{job.own_planner.folder}/my planner", words[1:])


def test_the_planner_consists_of_the_code_that_it_names_and_the_files_listed(suite, write):
    for name in ("helper.py", "package/deep.py", "weights/a.bin", "calls.log", "unused.py"):
        write(name, "")
    write("main.py", "import helper\nfrom package import deep\nopen('calls.log', 'a')")
    command = f"{sys.executable} main.py --weights=./weights {{problem}}"
    job = only_job(
        suite(f"instances: {{recipe: toy}}\nplanners: {{command: '{command}', files: weights}}")
    )
    own = ["helper.py", "main.py", "package/deep.py", "weights/a.bin"]
    assert list(job.own_planner.copies) == own
    assert [Path(name).name for name in job.own_planner.installed] == [Path(sys.executable).name]
    assert f"--weights={job.own_planner.folder}/weights" in " ".join(job.planned.command)


def test_a_planner_too_large_to_copy_is_still_hashed(own_suite, write, monkeypatch):
    monkeypatch.setattr(own_planner, "MAX_COPIED_MEGABYTES", 0)
    before = plan_experiment(own_suite())
    write("bin/search", "#!/bin/sh\n")
    assert plan_experiment(own_suite()).manifest.runs != before.manifest.runs
    assert not before.jobs[0].own_planner.copies
    assert "neither kept with the results nor sent" in before.warnings[0]


def test_a_change_of_museplans_source_or_of_an_installed_planner_redoes_the_runs(
    suite, write, monkeypatch
):
    assert "planners/lpg.py" in provenance._source_files()
    (enhsp,) = provenance.planners_behind("enhsp")
    assert "up_enhsp/ENHSP/enhsp.jar" in enhsp.files()

    # The real files must stay as they are, so two others stand for them.
    source, jar = write("source.py", "a"), write("enhsp.jar", "a")
    monkeypatch.setattr(provenance, "_source_files", lambda: {"source.py": source})
    monkeypatch.setattr(enhsp, "files", lambda: {"enhsp.jar": jar})
    path = suite("instances: {recipe: toy}\nplanners: enhsp")

    first = only_job(path).planned.input_hash
    source.write_text("a")
    assert only_job(path).planned.input_hash == first
    source.write_text("bb")
    second = only_job(path).planned.input_hash
    jar.write_text("bb")
    os.utime(jar, (1, 1))
    assert len({first, second, only_job(path).planned.input_hash}) == 3


def watched(command):
    monitor = Monitor(time_limit=60, memory_limit=1000)
    with subprocess.Popen(["sh", "-c", command]) as process:
        monitor.watch(process, threading.Event())
    return monitor.measurements()


def test_a_run_that_sleeps_is_not_starved():
    measurements = watched("sleep 0.7; true")
    assert not measurements["starved"]
    assert 0 < measurements["planner_megabytes"] < measurements["peak_megabytes"]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux pins processes")
def test_a_run_whose_core_is_taken_is_starved():
    spin = f"taskset -c {min(os.sched_getaffinity(0))} timeout 0.9 sh -c 'while :; do :; done'"
    with subprocess.Popen(spin, shell=True):
        measurements = watched(f"nice -n 19 {spin}")
    assert measurements["starved"]
    assert measurements["waited_seconds"] > measurements["cpu_seconds"]
