"""Performs one run: `museplan solve` in a new process, measured and limited as a whole."""

import json
import sys
import tempfile
import threading
import traceback
from pathlib import Path
from typing import Any

from museplan.bench import machine
from museplan.bench.jobs import Finished, Job
from museplan.bench.logs import Log, collect_log, figures_in, last_line
from museplan.bench.monitor import Monitor
from museplan.bench.provenance import hashes_for, planners_behind, versions_for
from museplan.bench.records import PlannedRun, Record, now
from museplan.runtime.process import LOG_NAME, guarded_process, read_log
from museplan.runtime.result import Status

Fields = dict[str, Any]
"""Some fields of a record."""

_RESULT_FILE = "museplan-result.json"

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
    "claims_unsolvable",
)


def execute(job: Job, cancelled: threading.Event | None = None) -> Finished:
    """Perform a run on a core of its own, and return its record and its log.

    Any failure becomes a record too, so that one run cannot end the experiment. Raises
    InterruptedError if `cancelled` is set.
    """
    cancelled = cancelled or threading.Event()
    try:
        for planner in planners_behind(job.planned.planner):
            planner.prepare()  # So that the first run is not charged for compiling.
        with (
            machine.own_core(cancelled),
            tempfile.TemporaryDirectory(prefix="museplan-run-") as folder,
        ):
            provenance = _provenance(job)
            fields, log = _solve(job, Path(folder), cancelled)
        return Finished(Record(**dict(job.planned), **provenance, **fields), log.compressed())
    except InterruptedError:
        raise
    except Exception as error:
        return failure(job, error)


def failure(job: Job, error: BaseException) -> Finished:
    """Return the result of a run that an exception kept from finishing."""
    log = Log("".join(traceback.format_exception(error)), commands=[])
    fields = _ending(Status.ERROR, f"{type(error).__name__}: {error}")
    fields |= {"log": log.text, "date": now(), "machine": machine.describe()}
    return Finished(Record(**dict(job.planned), **fields), log.compressed())


def _provenance(job: Job) -> Fields:
    # These are read here, since a worker's may differ from the bench's.
    hashes = hashes_for(job.planned.planner, job.own_planner)
    versions = versions_for(job.planned.planner)
    return {"date": now(), "versions": versions, "hashes": hashes, "machine": machine.describe()}


def _solve(job: Job, folder: Path, cancelled: threading.Event) -> tuple[Fields, Log]:
    # The files lie as they do in the results folder, so the same command works there.
    planned = job.planned
    job.write_task(folder)
    if job.own_planner:
        job.own_planner.provide(folder)

    # `solve` enforces the limits on its planners; the monitor covers `solve` itself too.
    monitor = Monitor(planned.time_limit, planned.memory_limit)
    with (
        (folder / _RESULT_FILE).open("wb") as output,
        guarded_process([sys.executable, "-m", *planned.command], folder, output) as process,
    ):
        monitor.watch(process, cancelled)

    result = _printed_result(folder)
    if result is None:
        fields = _without_result(monitor, process.returncode, read_log(folder / LOG_NAME))
    else:
        fields = _from_result(result, planned, monitor)

    # `solve` took our SIGTERM for an interruption, so the true cause is put in here.
    if monitor.out_of_memory and not Status(fields["status"]).is_proof:
        message = f"reached the memory limit of {planned.memory_limit} MB"
        fields |= _ending(Status.OUT_OF_MEMORY, message)
        if fields.get("plan") is not None:
            fields["status"] = Status.SOLVED

    log = collect_log(folder)
    fields["figures"] = figures_in(log.text, planned, fields.get("found_by", planned.planner))
    fields["planner_commands"] = log.commands
    fields["log"] = _failure_logs(folder)
    return fields | monitor.measurements(), log


def _printed_result(folder: Path) -> Fields | None:
    """Return the result that `solve` printed, or None if it did not get that far."""
    try:
        result: Fields = json.loads((folder / _RESULT_FILE).read_text())
    except ValueError:
        return None
    return result


def _from_result(result: Fields, planned: PlannedRun, monitor: Monitor) -> Fields:
    fields = {key: result[key] for key in _RESULT_KEYS}
    fields["found_by"] = result["planner"]
    if planned.cpu_limit:
        # The two clocks start at different moments, but they stop at nearly the same.
        before_end = [result["seconds"] - seconds for seconds, _ in result["improvements"]]
        fields["improvement_cpu_seconds"] = list(map(monitor.cpu_seconds_at, before_end))
    return fields


def _without_result(monitor: Monitor, exit_code: int, errors: str) -> Fields:
    if monitor.is_overdue:
        return _ending(Status.TIMEOUT, "killed after the time limit")
    return _ending(Status.ERROR, f"museplan ended with code {exit_code}: {last_line(errors)}")


def _failure_logs(folder: Path) -> str:
    """Return what `solve` wrote to standard error, and the logs of planners that failed."""
    # `solve` saves the latter in its temporary directory, which is this folder.
    files = [folder / LOG_NAME, *folder.glob("museplan-*.log")]
    return "\n".join(read_log(file) for file in files)


def _ending(status: Status, message: str) -> Fields:
    return {"status": status, "ended": status, "message": message}
