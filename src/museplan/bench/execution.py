"""Performs one run: `museplan solve` in a new process, measured and limited as a whole."""

import json
import sys
import tempfile
import threading
import traceback
from pathlib import Path
from typing import Any

from museplan.api.planners import AUTO, every_planner
from museplan.bench import machine
from museplan.bench.experiment import Job, versions_for
from museplan.bench.monitor import Monitor
from museplan.bench.records import Record
from museplan.runtime.process import LOG_NAME, guarded_process, read_log
from museplan.runtime.result import Status

Fields = dict[str, Any]
"""Some fields of a record."""

_DOMAIN_FILE = "domain.pddl"
_PROBLEM_FILE = "problem.pddl"
_RESULT_FILE = "result.json"

# The keys of `solve --json` that a record keeps.
_RESULT_KEYS = (
    "status",
    "message",
    "value",
    "raw_value",
    "bound",
    "improvements",
    "plan",
    "nodes",
    "horizon",
    "ended",
)
_MAX_QUOTE_LENGTH = 300


def execute(job: Job, cancelled: threading.Event | None = None) -> Record:
    """Perform a run on a core of its own, and return its record.

    Any failure becomes a record too, so that one run cannot end the experiment. Raises
    InterruptedError if `cancelled` is set.
    """
    cancelled = cancelled or threading.Event()
    try:
        _prepare(job.planned.planner)
        with (
            machine.own_core(cancelled),
            tempfile.TemporaryDirectory(prefix="museplan-run-") as folder,
        ):
            return _record(job, _solve(job, Path(folder), cancelled))
    except InterruptedError:
        raise
    except Exception as error:
        return failure_record(job, error)


def failure_record(job: Job, error: BaseException) -> Record:
    """Return the record of a run that an exception kept from finishing."""
    fields = _ending(Status.ERROR, f"{type(error).__name__}: {error}")
    fields["log"] = "".join(traceback.format_exception(error))
    return _record(job, fields)


def _prepare(name: str) -> None:
    """Compile the planner's kernels if need be, so that the first run is not charged for it."""
    for planner in every_planner():
        if name in (AUTO, planner.name):
            planner.prepare()


def _record(job: Job, fields: Fields) -> Record:
    # Versions and machine are read here, since a worker's may differ from the bench's.
    return Record(
        **job.planned.model_dump(),
        **fields,
        versions=versions_for(job.planned.planner),
        machine=machine.describe(),
    )


def _solve(job: Job, folder: Path, cancelled: threading.Event) -> Fields:
    (folder / _DOMAIN_FILE).write_bytes(job.instance.domain)
    (folder / _PROBLEM_FILE).write_bytes(job.instance.problem)

    # `solve` enforces the limits on its planners; the monitor covers `solve` itself too.
    monitor = Monitor(job.planned.time_limit, job.planned.memory_limit)
    with (
        (folder / _RESULT_FILE).open("wb") as output,
        guarded_process(_command(job), folder, output) as process,
    ):
        monitor.watch(process, cancelled)
    measurements = monitor.measurements()  # At once, since the wall clock is still running.
    log = _all_logs(folder)

    fields = _printed_result(folder)
    if fields is None and monitor.is_overdue:
        fields = _ending(Status.TIMEOUT, "killed after the time limit")
    elif fields is None:
        last_line = log.strip().rpartition("\n")[2][:_MAX_QUOTE_LENGTH]
        message = f"museplan ended with code {process.returncode}: {last_line}"
        fields = _ending(Status.ERROR, message)

    # `solve` took our SIGTERM for an interruption, so the true cause is put in here.
    if monitor.out_of_memory and not Status(fields["status"]).is_proof:
        message = f"reached the memory limit of {job.planned.memory_limit} MB"
        fields |= _ending(Status.OUT_OF_MEMORY, message)
        if fields.get("plan") is not None:
            fields["status"] = Status.SOLVED
    return {**fields, **measurements, "log": log}


def _command(job: Job) -> list[str]:
    planned = job.planned
    configuration = job.configuration
    command = [sys.executable, "-m", "museplan", "solve", _DOMAIN_FILE, _PROBLEM_FILE, "--json"]
    # With `=`, options that begin with a hyphen are not taken for museplan's own.
    command += [
        f"--planner={planned.planner}",
        f"--options={configuration.options}",
        f"--seed={planned.seed}",
        f"--time-limit={planned.time_limit}",
        f"--memory-limit={planned.memory_limit}",
        "--jobs=1",
        "--no-explain",  # The time to a proof is the planner's, and a diagnosis would add to it.
    ]
    if configuration.mode:
        command.append(f"--mode={configuration.mode}")
    if configuration.as_written:
        command.append("--as-written")
    return command


def _all_logs(folder: Path) -> str:
    """Return what `solve` wrote to standard error, and the logs of planners that failed."""
    # `solve` saves the latter in its temporary directory, which is this folder.
    files = [folder / LOG_NAME, *folder.glob("museplan-*.log")]
    return "\n".join(read_log(file) for file in files)


def _printed_result(folder: Path) -> Fields | None:
    """Return the result that `solve` printed, or None if it did not get that far."""
    try:
        result = json.loads((folder / _RESULT_FILE).read_text())
    except ValueError:
        return None
    return {key: result[key] for key in _RESULT_KEYS}


def _ending(status: Status, message: str) -> Fields:
    return {"status": status, "ended": status, "message": message}
