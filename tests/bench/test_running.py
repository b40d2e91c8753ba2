"""Real runs: what they record, their limits, resuming, and clusters."""

import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import distributed
import pytest

from museplan.bench import load_records, machine, run_suite
from museplan.bench.execution import execute, failure
from museplan.bench.experiment import plan_experiment
from museplan.bench.store import Store
from tests.bench.samples import QUICK
from tests.support import CASES, COMMAND, museplan, wait_for, working_in


def record_of(path):
    (job,) = plan_experiment(path).jobs
    return execute(job).record


def store_as_failed(path, out):
    """Give each run of a suite the record of an error, which takes no time."""
    experiment = plan_experiment(path)
    store = Store(out)
    with store.claim(experiment.manifest):
        for job in experiment.jobs:
            store.add(*failure(job, OSError("the disk is full")))


def modification_times(out):
    return {path.name: path.stat().st_mtime_ns for path in out.glob("runs/*.json")}


def test_the_command_runs_a_dropped_in_domain_and_reports_on_it(suite, out, tmp_path):
    (tmp_path / "domains").mkdir()
    (tmp_path / "domains/dropped").symlink_to(CASES / "maximize")
    path = suite("instances: {domains: all, only: dropped}\nplanners: exhaustive")
    done = museplan("bench", path, "--out", out, cwd=tmp_path)

    assert done.returncode == 0
    assert "[1/1] dropped/problem exhaustive: optimal" in done.stderr
    assert "1 of 1 runs finished." in done.stdout
    assert done.stdout.endswith(f"report: {out}/report/report.html\n")
    assert (out / "report/report.html").is_file()

    (record,) = load_records(out)
    assert (record.status, record.ended, record.value) == ("optimal", "optimal", 10)
    assert record.improvements[-1][1] == 10
    assert min(record.wall_seconds, record.cpu_seconds, record.peak_megabytes) > 0
    assert "museplan" in record.versions
    assert "value 10" in record.log


def test_a_record_keeps_the_move_bound_within_which_its_plan_is_best(suite):
    record = record_of(suite(QUICK.replace("greedy", "{planner: clasp, options: moves=3}")))
    assert (record.status, record.value, record.horizon) == ("solved", 16, 3)


def test_a_crash_is_a_record_with_its_log(suite):
    text = "instances: {domains: watering, only: p1}\nplanners: {planner: enhsp, options: -wh x}"
    record = record_of(suite(text))
    assert (record.status, record.ended) == ("error", "error")
    assert "NumberFormatException" in record.log


def test_the_memory_limit_covers_museplan_itself(suite):
    record = record_of(suite(QUICK + "memory_limit: 10"))
    assert (record.status, record.ended) == ("out-of-memory", "out-of-memory")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux pins processes")
def test_a_run_and_what_it_starts_have_one_core():
    before = machine.usable_cores()
    with machine.own_core(threading.Event()):
        assert subprocess.check_output(["nproc"], env={"PATH": os.environ["PATH"]}) == b"1\n"
    assert machine.usable_cores() == before


def test_after_sigkill_every_run_is_done_exactly_once(suite, out, tmp_path):
    path = suite(QUICK + "seeds: [1, 2, 3]")
    command = [*COMMAND, "bench", path, "--out", out, "--jobs", "1"]
    with subprocess.Popen(command, env={**os.environ, "TMPDIR": tmp_path}) as bench:
        wait_for(lambda: modification_times(out))
        bench.kill()
    wait_for(lambda: not working_in(tmp_path))  # The run at work dies with the bench.
    before = modification_times(out)
    assert len(before) < 3

    seen = []
    last = run_suite(path, out, on_progress=seen.append)
    assert [progress.finished for progress in seen] == list(range(len(before), 4))
    assert last == seen[-1]
    assert before.items() <= modification_times(out).items()
    assert [(run.seed, run.value) for run in load_records(out)] == [(1, 15), (2, 15), (3, 15)]
    assert not (out / "superseded").exists()


def test_an_exception_from_the_callback_stops_the_suite_and_keeps_the_record(suite, out):
    def stop_after_one(progress):
        if progress.record:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_suite(suite(QUICK + "seeds: [1, 2, 3]"), out, jobs=1, on_progress=stop_after_one)
    assert [record.seed for record in load_records(out)] == [1]


def test_only_changed_and_damaged_runs_are_redone_and_nothing_is_lost(suite, out):
    text = """
instances: {recipe: toy}
planners:
  - {name: same, planner: greedy}
  - {name: changed, planner: greedy, mode: anytime}
  - {name: damaged, planner: greedy}
"""
    store_as_failed(suite(text), out)
    next(out.glob("runs/*--damaged--*")).write_text("{")

    progress = run_suite(suite(text.replace("anytime", "satisficing")), out)
    statuses = {record.configuration: record.status for record in load_records(out)}
    assert statuses == {"same": "error", "changed": "solved", "damaged": "solved"}
    assert len(list(out.glob("superseded/*.json"))) == 2
    (warning,) = progress.warnings
    assert "damaged JSON" in warning


def test_errors_are_redone_on_request(suite, out):
    path = suite(QUICK)
    store_as_failed(path, out)
    assert run_suite(path, out, retry_errors=True).record.value == 15
    assert run_suite(path, out, retry_errors=True).record is None  # Nothing is left to redo.


def test_starved_runs_are_redone_on_request(suite, out):
    path = suite(QUICK)
    store_as_failed(path, out)
    Store(out).add(load_records(out)[0].model_copy(update={"starved": True}))
    assert run_suite(path, out, dry_run=True).finished == 1
    assert run_suite(path, out, dry_run=True, retry_starved=True).finished == 0


def test_fast_downward_declared_optimal_makes_claims_with_the_figures_of_its_log(suite):
    planner = "{planner: fast-downward, options: --search astar(lmcut()), optimal: true}"
    record = record_of(suite(f"instances: {{domains: book-cart, only: p1}}\nplanners: {planner}"))
    assert (record.status, record.claim, record.value) == ("solved", "optimal", 29)
    assert record.figures["evaluations"] > record.figures["expansions"] > 0
    assert 0 < record.planner_cpu_seconds < record.cpu_seconds
    assert record.planner_commands[0].endswith("--search 'astar(lmcut())'")
    assert list(record.hashes) == ["museplan", "up-fast-downward"]


def start_worker(address, home, cleanup):
    """Start a dask worker whose runs have their folders in `home`."""
    home.mkdir()
    command = [sys.executable, "-m", "dask", "worker", address, "--nthreads", "1", "--no-nanny"]
    command += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    worker = subprocess.Popen(command, cwd=home, env={**os.environ, "TMPDIR": home})
    cleanup.enter_context(worker)
    cleanup.callback(worker.kill)
    return worker


def test_the_runs_of_a_killed_worker_go_to_another(own_suite, out, tmp_path):
    path = own_suite("seeds: [1, 2]")
    with ThreadPoolExecutor(1) as thread, ExitStack() as cleanup:
        cluster = distributed.LocalCluster(
            n_workers=0, host="127.0.0.1", scheduler_port=0, dashboard_address="127.0.0.1:0"
        )
        address = cleanup.enter_context(cluster).scheduler_address
        bench = thread.submit(run_suite, path, out, scheduler=address)

        doomed = start_worker(address, tmp_path / "doomed", cleanup)
        wait_for(lambda: working_in(tmp_path / "doomed/museplan-run-"))
        doomed.kill()
        start_worker(address, tmp_path / "heir", cleanup)
        bench.result(timeout=120)

    assert [(record.seed, record.value) for record in load_records(out)] == [(1, 2), (2, 2)]
    assert not (out / "superseded").exists()
