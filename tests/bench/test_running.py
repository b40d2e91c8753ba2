import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from museplan import InputError
from museplan.bench import executors, machine
from museplan.bench.execution import execute
from museplan.bench.experiment import plan_experiment
from museplan.bench.store import Store
from tests.support import CASES, COMMAND, museplan, wait_for, working_in

QUICK = "instances: {recipe: toy}\nplanners: [greedy]\n"


@pytest.fixture
def suite(tmp_path):
    def write(text, name="mine"):
        (tmp_path / f"{name}.yaml").write_text(text)
        return tmp_path / f"{name}.yaml"

    return write


def stamps(out):
    return {path.name: path.stat().st_mtime_ns for path in out.glob("runs/*.json")}


def test_a_dropped_in_domain_is_compared_and_the_last_line_is_the_report(suite, tmp_path):
    (tmp_path / "domains").mkdir()
    (tmp_path / "domains/dropped").symlink_to(CASES / "maximize")
    path = suite("instances: {domains: all, only: dropped|toy}\nplanners: exhaustive")
    done = museplan("bench", path, "--out", "results", cwd=tmp_path)
    assert (tmp_path / done.stdout.splitlines()[-1].removeprefix("report: ")).is_file()
    dropped, toy = Store(tmp_path / "results").records()
    assert (dropped.instance, dropped.status, dropped.value, toy.value) == (
        "dropped/problem",
        "optimal",
        10,
        16,
    )
    assert min(dropped.wall_seconds, dropped.cpu_seconds, dropped.peak_megabytes) > 0
    assert (
        dropped.improvements[-1][1] == 10
        and "museplan" in dropped.versions
        and "value 10" in dropped.log
    )


def test_after_sigkill_every_run_is_done_exactly_once(suite, tmp_path):
    words, out = (
        ["bench", suite(QUICK + "seeds: [1, 2, 3, 4, 5, 6]"), "--out", tmp_path / "out"],
        tmp_path / "out",
    )
    with subprocess.Popen([*COMMAND, *words], env={**os.environ, "TMPDIR": tmp_path}) as process:
        wait_for(lambda: stamps(out))
        process.kill()
    wait_for(lambda: not working_in(tmp_path))
    before = stamps(out)
    assert f"{6 - len(before)} of 6 runs to do" in museplan(*words).stderr
    assert len(before) < 6 and before.items() <= stamps(out).items()
    assert [record.seed for record in Store(out).records()] == [1, 2, 3, 4, 5, 6]
    assert not (out / "superseded").exists()


def test_only_changed_and_damaged_runs_are_redone_and_nothing_is_lost(suite, tmp_path):
    out, text = (
        tmp_path / "out",
        "instances: {recipe: toy}\nplanners: [greedy, {name: b, planner: greedy%s}, {name: c, planner: greedy}]",
    )
    museplan("bench", suite(text % ""), "--out", out)
    next(out.glob("runs/*--c--*")).write_text("{")
    assert (
        "2 of 3 runs to do"
        in museplan("bench", suite(text % ", mode: optimal"), "--out", out).stderr
    )
    assert len(Store(out).records()) == 3
    assert len(list(out.glob("superseded/*"))) == 2


def test_a_folder_is_never_given_to_another_experiment(suite, tmp_path):
    store, mine = Store(tmp_path / "out"), plan_experiment(suite(QUICK)).manifest
    with (
        store.claim(mine),
        pytest.raises(InputError, match="another bench is running"),
        store.claim(mine),
    ):
        pass
    for other in (suite(QUICK, "other"), suite(QUICK.replace("greedy", "exact"))):
        with (
            pytest.raises(InputError, match="holds another experiment"),
            store.claim(plan_experiment(other).manifest),
        ):
            pass
    with pytest.raises(InputError, match="not empty"), Store(tmp_path).claim(mine):
        pass
    assert store.manifest() == mine


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("instances: {recipe: toy}\nplanners: [greedy, enshp]", r":2:20: .*did you mean 'enhsp'"),
        ("instances: {recipe: toy}\nplanners: [exact, exact]", r":2:19: .*listed twice"),
        (
            "instances: {recipe: toy}\nplanners: {planner: clasp, options: k3}",
            r":2:1: expected moves=",
        ),
        (
            "instances:\n- recipe: toy\n- domains: waterin\nplanners: exact",
            r":3:3: .*did you mean 'watering'",
        ),
        (
            "instances: {recipe: toy, only: nothing}\nplanners: exact",
            r":1:1: this selects no instance",
        ),
        (
            f"instances: {{path: {CASES}/missing-paren}}\nplanners: exact",
            r"domain.pddl:1:1: .*never closed",
        ),
        (QUICK + "time_limt: 5", r":3:1: .*did you mean 'time_limit'"),
    ],
)
def test_a_suite_is_checked_whole_before_anything_runs(suite, text, message):
    with pytest.raises(InputError, match=message):
        plan_experiment(suite(text))


def test_a_planner_that_is_not_installed_is_skipped_with_its_command(suite, monkeypatch):
    monkeypatch.setattr(
        "museplan.families.museum.solvers.boolean.planners.SAT4J_JAR", Path("/absent.jar")
    )
    experiment = plan_experiment(suite(QUICK.replace("greedy", "greedy, sat4j")))
    assert (len(experiment.jobs), experiment.manifest.skipped) == (
        1,
        {"sat4j": "apt-get install sat4j"},
    )


def test_a_sample_of_the_grid_has_one_instance_for_each_stratum(suite):
    text = "instances: {recipe: paper, set: [rooms=12, arcs=24, works=4], sample: 30}\nplanners: greedy"
    assert (
        len(
            {
                job.planned.instance.partition("-null")[0]
                for job in plan_experiment(suite(text)).jobs
            }
        )
        == 30
    )


def test_a_crash_is_a_row_with_its_log(suite):
    (job,) = plan_experiment(
        suite(
            "instances: {domains: watering, only: p1}\nplanners: {planner: enhsp, options: -wh x}"
        )
    ).jobs
    record = execute(job)
    assert record.status == "error" and "NumberFormatException" in record.log


def test_the_memory_limit_holds_for_the_whole_tree(suite):
    (job,) = plan_experiment(
        suite("instances: {recipe: small}\nplanners: enhsp\nmemory_limit: 60")
    ).jobs
    assert execute(job).status == "out-of-memory"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux pins processes")
def test_a_run_and_what_it_starts_have_one_core():
    before = machine.cores()
    with machine.own_core(bool):
        assert subprocess.check_output(["nproc"], env={"PATH": os.environ["PATH"]}) == b"1\n"
    assert machine.cores() == before


def test_two_workers_finish_every_run_once_though_one_is_killed(suite, tmp_path):
    dask, out, address_file = (
        [sys.executable, "-m", "dask"],
        tmp_path / "out",
        tmp_path / "scheduler.json",
    )
    loopback = [
        "--host",
        "127.0.0.1",
        "--dashboard-address",
        "127.0.0.1:0",
        "--no-dashboard",
        "--scheduler-file",
        address_file,
    ]
    homes = [tmp_path / "one", tmp_path / "two"]
    processes = [subprocess.Popen([*dask, "scheduler", "--port", "0", *loopback])]
    try:
        for home in homes:
            home.mkdir()
            command = [*dask, "worker", "--nthreads", "1", "--no-nanny", *loopback]
            processes.append(
                subprocess.Popen(command, cwd=home, env={**os.environ, "TMPDIR": home})
            )
        wait_for(lambda: address_file.exists() and address_file.read_text().rstrip().endswith("}"))
        path, address = (
            suite(QUICK + f"seeds: {list(range(5))}"),
            json.loads(address_file.read_text())["address"],
        )
        processes.append(
            subprocess.Popen([*COMMAND, "bench", path, "--out", out, "--scheduler", address])
        )
        wait_for(lambda: working_in(homes[0] / "museplan-run-"))
        processes[1].send_signal(signal.SIGKILL)
        assert processes[-1].wait(120) == 0
    finally:
        for process in processes:
            process.kill()
            process.wait()
    assert [(record.seed, record.value) for record in Store(out).records()] == [
        (seed, 15) for seed in range(5)
    ]
    assert not (out / "superseded").exists()


def test_a_slurm_job_asks_for_one_core_and_the_runs_memory():
    with executors.slurm_cluster(2048, 900, {"queue": "short", "host": "127.0.0.1"}) as cluster:
        script = cluster.job_script()
    assert all(
        line in script for line in ("-p short", "--cpus-per-task=1", "--mem=3G", "--nthreads 1")
    )
