"""Performs one run: `museplan solve` in a new process, measured and limited as a whole."""

import json
import subprocess
import sys
import tempfile
import time
import traceback
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from museplan.api.planners import AUTO, every_planner
from museplan.bench import machine
from museplan.bench.experiment import Job, versions_for
from museplan.bench.records import Record
from museplan.runtime.process import (
    LOG_NAME,
    guarded_process,
    process_tree,
    read_log,
    resident_bytes,
)
from museplan.runtime.result import Status

_SAMPLE_SECONDS = 0.1
_GRACE_SECONDS = 5
_REPORTED = ("status", "message", "value", "raw_value", "bound", "improvements", "plan", "nodes")


def execute(job: Job, cancelled: Callable[[], bool] = bool) -> Record:
    """Any failure becomes a record. Raises InterruptedError only if it is cancelled."""
    try:
        for planner in every_planner():
            if job.planned.planner in (AUTO, planner.name):
                planner.prepare()
        with (
            machine.own_core(cancelled),
            tempfile.TemporaryDirectory(prefix="museplan-run-") as folder,
        ):
            return _record(job, **_solve(job, Path(folder), cancelled))
    except InterruptedError:
        raise
    except Exception as error:
        return failure(job, error)


def failure(job: Job, error: BaseException) -> Record:
    log = "".join(traceback.format_exception(error))
    return _record(job, status=Status.ERROR, message=f"{type(error).__name__}: {error}", log=log)


def _record(job: Job, **fields: Any) -> Record:
    versions = versions_for(job.planned.planner)
    return Record(
        **job.planned.model_dump(), versions=versions, machine=machine.describe(), **fields
    )


def _solve(job: Job, folder: Path, cancelled: Callable[[], bool]) -> dict[str, Any]:
    (folder / "domain.pddl").write_bytes(zlib.decompress(job.instance.domain))
    (folder / "problem.pddl").write_bytes(zlib.decompress(job.instance.problem))
    usage = _Usage(job)
    with (
        (folder / "result.json").open("wb") as out,
        guarded_process(_command(job), folder, out) as process,
    ):
        while process.poll() is None and not usage.is_overdue:
            if cancelled():
                raise InterruptedError
            usage.sample(process)
            with suppress(subprocess.TimeoutExpired):
                process.wait(_SAMPLE_SECONDS)
    logs = "\n".join(read_log(path) for path in (folder / LOG_NAME, *folder.glob("museplan-*.log")))
    fields = {**usage.fields(), "log": logs}
    try:
        result = json.loads((folder / "result.json").read_text())
        fields |= {name: result[name] for name in _REPORTED}
    except ValueError:
        last = logs.strip().rpartition("\n")[2][:300]
        fields |= {
            "status": Status.ERROR,
            "message": f"museplan ended with code {process.returncode}: {last}",
        }
        if usage.is_overdue:
            fields |= {"status": Status.TIMEOUT, "message": "killed after the time limit"}
    if usage.out_of_memory and not Status(fields["status"]).is_proof:
        status = Status.SOLVED if fields.get("plan") is not None else Status.OUT_OF_MEMORY
        fields |= {
            "status": status,
            "message": f"reached the memory limit of {job.planned.memory_limit} MB",
        }
    return fields


def _command(job: Job) -> list[str]:
    planned, configuration = job.planned, job.configuration
    words = [sys.executable, "-m", "museplan", "solve", "domain.pddl", "problem.pddl", "--json"]
    words += [
        f"--planner={planned.planner}",
        f"--options={configuration.options}",
        f"--seed={planned.seed}",
    ]
    words += [f"--time-limit={planned.time_limit}", f"--memory-limit={planned.memory_limit}"]
    words += [f"--mode={configuration.mode}"] if configuration.mode else []
    return words + ["--as-written"] * configuration.as_written


class _Usage:
    """Samples a process tree. Killed grandchildren are in no account that the kernel keeps."""

    def __init__(self, job: Job) -> None:
        self.out_of_memory = False
        self._started = time.monotonic()
        self._deadline = self._started + job.planned.time_limit + _GRACE_SECONDS
        self._memory_limit = job.planned.memory_limit * 2**20
        self._peak = 0
        self._own: dict[int, float] = {}
        self._with_reaped = 0.0

    @property
    def is_overdue(self) -> bool:
        return time.monotonic() > self._deadline

    def sample(self, process: subprocess.Popen[bytes]) -> None:
        tree, total = process_tree(process.pid), 0.0
        for member in tree:
            with suppress(psutil.Error):
                times = member.cpu_times()
                self._own[member.pid] = times.user + times.system
                total += self._own[member.pid] + times.children_user + times.children_system
        self._with_reaped = max(self._with_reaped, total)
        self._peak = max(self._peak, resident_bytes(tree))
        if self._peak > self._memory_limit and not self.out_of_memory:
            self.out_of_memory = True
            self._deadline = min(self._deadline, time.monotonic() + 2)
            process.terminate()  # It still prints its best plan.

    def fields(self) -> dict[str, Any]:
        return {
            "wall_seconds": round(time.monotonic() - self._started, 3),
            "cpu_seconds": round(max(sum(self._own.values()), self._with_reaped), 2),
            "peak_megabytes": round(self._peak / 2**20, 1),
        }
