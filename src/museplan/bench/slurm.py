"""Keeps Slurm jobs running as the workers of a dask scheduler.

dask-jobqueue starts the scheduler and writes the job script, but the jobs are submitted here. Its
own scaling waits for ever if Slurm refuses a job, or if a job ends before its worker has started.
"""

import shutil
import subprocess
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from museplan.base.errors import InputError
from museplan.bench.logs import last_line
from museplan.bench.slurm_options import checked_options, jobqueue
from museplan.runtime.process import read_log

# A Slurm job lasts for many runs, so that little of its time goes into starting.
_RUNS_PER_JOB = 20
_MIN_HOURS = 4
_SECONDS_PER_HOUR = 3600
_DASK_WORKER_MEGABYTES = 1024

# dask opens a dashboard's port even when the dashboard is off, so it is kept on loopback.
_DASHBOARD_ADDRESS = "127.0.0.1:0"
_WORKER_ARGUMENTS = (
    *("--no-dashboard", f"--dashboard-address={_DASHBOARD_ADDRESS}"),
    "--name=job-$SLURM_JOB_ID",  # The scheduler turns away a second worker of the same name.
)

# Slurm's controller serves a whole site, so it is asked less often as the experiment goes on.
_SHORTEST_PAUSE = 1
_LONGEST_PAUSE = 30
_PAUSE_SHARE = 1 / 20
_COMMAND_SECONDS = 120
_MOST_FAILED_STARTS = 3


def check_installed() -> None:
    """Raise InputError if this machine cannot submit Slurm jobs."""
    if not shutil.which("sbatch"):
        raise InputError("--slurm needs Slurm's sbatch, which is not on the PATH")


def slurm_cluster(memory_limit: int, time_limit: float, options: Mapping[str, object]) -> Any:
    """Return a dask cluster without workers, whose job script asks for what one run needs.

    The option `host` is the address that the scheduler listens on. All others go to
    dask-jobqueue's `SLURMCluster`, and replace our defaults. Raises InputError for a wrong one.
    """
    hours = int(_RUNS_PER_JOB * time_limit / _SECONDS_PER_HOUR) + 1
    job_options: dict[str, Any] = {
        "cores": 1,
        "processes": 1,
        "memory": f"{memory_limit + _DASK_WORKER_MEGABYTES}MiB",
        "walltime": f"{max(hours, _MIN_HOURS)}:00:00",
        **checked_options(options),
    }
    users_arguments = job_options.get("worker_extra_args", ())
    job_options["worker_extra_args"] = [*_WORKER_ARGUMENTS, *users_arguments]
    scheduler_options = {"dashboard": False, "dashboard_address": _DASHBOARD_ADDRESS}
    if "host" in job_options:
        scheduler_options["host"] = job_options.pop("host")

    try:
        return jobqueue().SLURMCluster(**job_options, scheduler_options=scheduler_options)
    except (TypeError, ValueError) as error:
        raise InputError(f"wrong Slurm option: {error}") from None


class SlurmJobs:
    """The jobs of one experiment. `close` cancels them."""

    def __init__(self, script: str, most: int, log_folder: Path) -> None:
        self._script = script
        self._most = most
        self._log_folder = log_folder
        self._ids: set[str] = set()
        self._failed_starts = 0
        self._started = time.monotonic()
        self._next_check = self._started

    def tend(self, runs_left: int, workers: int) -> None:
        """Submit jobs in place of those that are missing. Call it often.

        Raises InputError if Slurm refuses the job, or if the jobs keep ending before they work.
        """
        if workers:
            self._failed_starts = 0
        now = time.monotonic()
        if now < self._next_check:
            return
        pause = (now - self._started) * _PAUSE_SHARE
        self._next_check = now + min(max(pause, _SHORTEST_PAUSE), _LONGEST_PAUSE)

        if workers < len(self._ids):  # Some are waiting in the queue, or have ended.
            self._forget_ended_jobs()
        try:
            while len(self._ids) < min(self._most, runs_left):
                answer = _ask_slurm(["sbatch", "--parsable"], self._script)
                job_id, _, _cluster = last_line(answer).partition(";")
                self._ids.add(job_id)
        except InputError as error:
            if not self._ids:  # Otherwise the site may only limit how many jobs a user has.
                raise InputError(f"Slurm refuses the job: {error}") from None

    def close(self) -> None:
        if self._ids:
            with suppress(InputError):  # Workers without a scheduler soon end by themselves.
                _ask_slurm(["scancel", *self._ids])

    def _forget_ended_jobs(self) -> None:
        try:
            queued = _ask_slurm(["squeue", "--me", "--noheader", "--format=%i"]).split()
        except InputError:
            return  # The controller may be restarting, and the jobs go on meanwhile.
        ended = self._ids.difference(queued)
        if not ended:
            return
        self._ids -= ended
        self._failed_starts += 1
        if self._failed_starts >= _MOST_FAILED_STARTS:
            raise InputError(f"Slurm's jobs end before they work: {self._last_words(max(ended))}")

    def _last_words(self, job_id: str) -> str:
        """Return the last line of a job's errors, or else of its output, and where that is."""
        for file in sorted(self._log_folder.glob(f"*-{job_id}.*")):
            if line := last_line(read_log(file)):
                return f"{line} ({file})"
        return f"they left no log in {self._log_folder}, which their nodes must be able to write to"


def _ask_slurm(command: list[str], text: str = "") -> str:
    """Run one of Slurm's commands and return its output. Raises InputError with its complaint."""
    try:
        done = subprocess.run(
            command,
            input=text,
            capture_output=True,
            text=True,
            timeout=_COMMAND_SECONDS,
            check=False,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise InputError(str(error)) from None
    if done.returncode != 0:
        raise InputError("; ".join(done.stderr.strip().splitlines()))
    return done.stdout
