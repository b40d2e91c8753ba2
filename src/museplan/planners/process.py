"""Runs a command under a time and a memory limit, and leaves no process behind."""

import contextlib
import os
import signal
import subprocess
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import psutil

from museplan.planners.result import Ending, Status
from museplan.planners.run import Run

LOG_NAME = "log.txt"

_POLL_SECONDS = 0.01
_MEMORY_POLL_SECONDS = 0.1
_LOG_BYTES = 64_000
# Waits for the end of its input, which comes even if museplan itself gets SIGKILL.
_WATCHDOG = 'trap "" INT TERM HUP; read line; kill -s KILL -- "-$0"'


@dataclass(frozen=True)
class Exit:
    """How a process ended."""

    code: int
    log: str
    stopped: Ending | None
    """Set if a limit ended it."""

    def crash(self, name: str) -> Ending:
        how = f"exit code {self.code}" if self.code >= 0 else signal.Signals(-self.code).name
        return Ending(Status.ERROR, f"{name} crashed ({how})", self.log)


def run_process(
    run: Run,
    command: Sequence[str],
    directory: Path,
    poll: Callable[[], None],
    seconds: float | None = None,
    pass_fds: Sequence[int] = (),
    until: Callable[[], bool] = bool,
) -> Exit:
    """Run a command in its directory, calling `poll` now and then, for at most `seconds`."""
    deadline = time.monotonic() + (run.remaining if seconds is None else seconds)

    def is_late() -> bool:
        return time.monotonic() >= deadline or not run.remaining or until()

    with (directory / LOG_NAME).open("wb") as log, contextlib.ExitStack() as cleanup:
        process = subprocess.Popen(
            command,
            cwd=directory,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=subprocess.STDOUT,
            start_new_session=True,
            pass_fds=pass_fds,
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ, "TMPDIR": str(directory)},
        )
        cleanup.callback(_kill_group, process)
        watchdog = subprocess.Popen(
            ["/bin/sh", "-c", _WATCHDOG, str(process.pid)],
            stdin=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        cleanup.enter_context(watchdog)
        limit = _supervise(run, process, poll, is_late)
    text = _read_log(directory / LOG_NAME)
    stopped = Ending(limit, limit_message(run, limit), text) if limit else None
    return Exit(process.returncode, text, stopped)


def limit_message(run: Run, limit: Status) -> str:
    if limit is Status.OUT_OF_MEMORY:
        return f"reached the memory limit of {run.settings.memory_limit} MB"
    if run.cancelled.is_set():
        return "interrupted"
    return f"reached the time limit of {run.settings.time_limit:g} s"


def _supervise(
    run: Run,
    process: subprocess.Popen[bytes],
    poll: Callable[[], None],
    is_late: Callable[[], bool],
) -> Status | None:
    measured = time.monotonic()
    while process.poll() is None:
        now = time.monotonic()
        if is_late():
            return Status.TIMEOUT
        if now - measured >= _MEMORY_POLL_SECONDS:
            measured = now
            if resident_bytes(process.pid) > run.settings.memory_limit * 2**20:
                return Status.OUT_OF_MEMORY
        poll()
        time.sleep(_POLL_SECONDS)
    return None


def resident_bytes(pid: int) -> int:
    """The memory of a process and all its descendants."""
    total = 0
    with contextlib.suppress(psutil.Error):
        root = psutil.Process(pid)
        for member in (root, *root.children(recursive=True)):
            with contextlib.suppress(psutil.Error):
                total += member.memory_info().rss
    return total


def _kill_group(process: subprocess.Popen[bytes]) -> None:
    with contextlib.suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()


def _read_log(path: Path) -> str:
    """The log, without the middle if it is long."""
    with path.open("rb") as file:
        data = file.read(_LOG_BYTES // 2)
        rest = path.stat().st_size - len(data)
        if rest > _LOG_BYTES // 2:
            file.seek(-_LOG_BYTES // 2, os.SEEK_END)
            data += b"\n[...]\n"
        data += file.read()
    return data.decode(errors="replace")
