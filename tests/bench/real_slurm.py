"""Benchmarks on a real Slurm cluster of one node, which listens on the loopback address.

`make test-slurm` runs these. They need Debian's slurmctld, slurmd, slurm-client and munge.
"""

import getpass
import os
import signal
import socket
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import pytest

from museplan import InputError
from museplan.bench import load_records, run_suite
from tests.bench.samples import OWN_PLANNER
from tests.support import COMMAND, museplan, wait_for

CONFIGURATION = """
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort={controller_port}
SlurmdPort={node_port}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthInfo=socket={home}/munge.socket
StateSaveLocation={home}
SlurmdSpoolDir={home}/spool
SlurmctldPidFile={home}/slurmctld.pid
SlurmdPidFile={home}/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=16000
PartitionName=short Nodes=ALL Default=YES MaxTime=8:00:00
"""
LOOPBACK = {"host": "127.0.0.1", "worker_extra_args": ["--host=127.0.0.1"]}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def output_of(*command):
    return subprocess.run(command, capture_output=True, text=True).stdout.split()


@pytest.fixture(scope="module", autouse=True)
def cluster():
    with ExitStack() as cleanup:
        # pytest's own folders have too long a path for a socket.
        home = Path(cleanup.enter_context(tempfile.TemporaryDirectory()))
        ports = {"controller_port": free_port(), "node_port": free_port()}
        text = CONFIGURATION.format(home=home, user=getpass.getuser(), **ports)
        (home / "slurm.conf").write_text(text)
        (home / "munge.key").write_bytes(os.urandom(128))
        environment = cleanup.enter_context(pytest.MonkeyPatch.context())
        environment.setenv("SLURM_CONF", str(home / "slurm.conf"))
        environment.setenv("PATH", f"{os.environ['PATH']}:/usr/sbin")

        def start(*command):
            daemon = cleanup.enter_context(subprocess.Popen(command, start_new_session=True))
            cleanup.callback(os.killpg, daemon.pid, signal.SIGKILL)

        files = [f"--{kind}-file={home}/munge.{kind}" for kind in ("key", "pid", "seed")]
        start("munged", "--foreground", "--force", f"--socket={home}/munge.socket", *files)
        wait_for((home / "munge.socket").exists)
        start("slurmctld", "-D")
        start("slurmd", "-D", "-N", "localhost")
        wait_for(lambda: output_of("sinfo", "--noheader", "--format=%t") == ["idle"])
        yield


def wait_for_empty_queue():
    wait_for(lambda: not output_of("squeue", "--noheader"))


def test_the_users_planner_runs_on_several_jobs_with_every_kind_of_option(own_suite, out, write):
    # It tells its Slurm job and what the job's prologue has set.
    tells = 'sleep 1; echo "job $SLURM_JOB_ID $SLURM_JOB_NAME $FIRST $SECOND"\n'
    write("bin/search", OWN_PLANNER["bin/search"] + tells)
    options = [
        *("host=127.0.0.1", 'worker_extra_args=["--host=127.0.0.1"]'),
        *("queue=short", "job_cpu=1", "death_timeout=30", "memory=2000"),
        *("job_script_prologue=export FIRST=a", "job_script_prologue=export SECOND=b"),
        "job_extra_directives=--job-name=mine",
    ]
    words = [f"--slurm-option={option}" for option in options]
    path = own_suite("seeds: [1, 2, 3, 4, 5, 6]")
    done = museplan("bench", path, "--out", out, "--slurm", "2", *words)

    assert done.returncode == 0, done.stderr
    figures = [(run.value, run.figures["expansions"]) for run in load_records(out)]
    assert figures == [(2, 10 + seed) for seed in range(1, 7)]
    logs = subprocess.check_output(["zcat", *out.glob("logs/*")], text=True)
    jobs = {line for line in logs.splitlines() if line.startswith("job ")}
    assert [job.split()[2:] for job in jobs] == [["mine", "a", "b"]] * 2
    wait_for_empty_queue()


def test_the_run_of_a_cancelled_job_goes_to_a_new_one(own_suite, out, write, tmp_path):
    began = tmp_path / "began"
    hangs_once = f"[ -e {began} ] || {{ touch {began}; sleep 100; }}\n"
    write("bin/search", OWN_PLANNER["bin/search"].replace("\n", f"\n{hangs_once}", 1))

    def cancel():
        wait_for(began.exists)
        subprocess.run(["scancel", "--partition=short"], check=True)

    with ThreadPoolExecutor(1) as thread:
        cancelled = thread.submit(cancel)
        run_suite(own_suite(), out, slurm=1, slurm_options=LOOPBACK)
        cancelled.result()

    assert [(run.status, run.ended, run.value) for run in load_records(out)] == [
        ("solved", "solved", 2)
    ]
    wait_for_empty_queue()


def test_ctrl_c_cancels_the_jobs(own_suite, out, write, tmp_path):
    write("bin/search", f"#!/bin/sh\ntouch {tmp_path}/began; sleep 100")
    options = ["--slurm-option=host=127.0.0.1", "--slurm-option=worker_extra_args=--host=127.0.0.1"]
    command = [*COMMAND, "bench", own_suite(), "--out", out, "--slurm", "1", *options]
    with subprocess.Popen(command) as bench:
        wait_for((tmp_path / "began").exists)
        bench.send_signal(signal.SIGINT)
    assert bench.returncode == 130
    wait_for_empty_queue()


@pytest.mark.parametrize(
    ("option", "message"),
    [({"queue": "absent"}, "[Ii]nvalid partition"), ({"memory": "1TB"}, "not available")],
)
def test_a_job_that_slurm_refuses_is_bad_input(own_suite, out, option, message):
    with pytest.raises(InputError, match=f"Slurm refuses the job: .*{message}"):
        run_suite(own_suite(), out, slurm=1, slurm_options=LOOPBACK | option)


def test_jobs_that_die_before_they_work_end_the_bench(own_suite, out):
    options = LOOPBACK | {"job_script_prologue": "echo no such module; exit 1"}
    with pytest.raises(InputError, match="no such module"):
        run_suite(own_suite(), out, slurm=1, slurm_options=options)
