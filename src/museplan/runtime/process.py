"""Runs a command under a time and a memory limit, and leaves no process behind."""

import contextlib
import os
import signal
import subprocess
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import psutil

from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run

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
    stopped: Outcome | None
    """Set if a limit ended it."""

    def crash(self, name: str) -> Outcome:
        how = f"exit code {self.code}" if self.code >= 0 else signal.Signals(-self.code).name
        return Outcome(Status.ERROR, f"{name} crashed ({how})", self.log)


def run_process(
    run: Run,
    command: Sequence[str],
    directory: Path,
    poll: Callable[[], None],
    seconds: float | None = None,
) -> Exit:
    """Run a command in its directory, calling `poll` now and then, for at most `seconds`."""
    with guarded_process(command, directory) as process:
        return supervise(run, process, directory, poll, seconds)


def supervise(
    run: Run,
    process: subprocess.Popen[bytes],
    directory: Path,
    poll: Callable[[], None],
    seconds: float | None = None,
    until: Callable[[], bool] = bool,
) -> Exit:
    """Wait for a guarded process to end, or end it at a limit or once `until()` is true."""
    deadline = time.monotonic() + (run.remaining if seconds is None else seconds)

    measured, reached = time.monotonic(), None

    def limit() -> Status | None:
        nonlocal measured
        if time.monotonic() >= deadline or not run.remaining or until():
            return Status.TIMEOUT
        if time.monotonic() - measured >= _MEMORY_POLL_SECONDS:
            measured = time.monotonic()
            if resident_bytes(process_tree(process.pid)) > run.settings.memory_limit * 2**20:
                return Status.OUT_OF_MEMORY
        return None

    while process.poll() is None and not (reached := limit()):
        poll()
        time.sleep(_POLL_SECONDS)
    _kill_group(process)
    text = read_log(directory / LOG_NAME)
    stopped = Outcome(reached, limit_message(run, reached), text) if reached else None
    return Exit(process.returncode, text, stopped)


@contextlib.contextmanager
def guarded_process(
    command: Sequence[str],
    directory: Path,
    stdout: IO[bytes] | None = None,
    pass_fds: Sequence[int] = (),
) -> Iterator[subprocess.Popen[bytes]]:
    """A process that logs to its directory. Its group dies with the block, or with museplan."""
    with (directory / LOG_NAME).open("wb") as log, contextlib.ExitStack() as cleanup:
        process = subprocess.Popen(
            command,
            cwd=directory,
            stdin=subprocess.DEVNULL,
            stdout=stdout or log,
            stderr=log,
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
        yield process


def limit_message(run: Run, limit: Status) -> str:
    if limit is Status.OUT_OF_MEMORY:
        return f"reached the memory limit of {run.settings.memory_limit} MB"
    if run.is_good_enough:
        return "close enough to the bound"
    if run.is_cancelled:
        return "interrupted"
    return f"reached the time limit of {run.settings.time_limit:g} s"


def process_tree(pid: int) -> list[psutil.Process]:
    """A process and all its descendants."""
    try:
        root = psutil.Process(pid)
        return [root, *root.children(recursive=True)]
    except psutil.Error:
        return []


def resident_bytes(processes: list[psutil.Process]) -> int:
    total = 0
    for process in processes:
        with contextlib.suppress(psutil.Error):
            total += process.memory_info().rss
    return total


def _kill_group(process: subprocess.Popen[bytes]) -> None:
    with contextlib.suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()


def read_log(path: Path) -> str:
    """The log, without the middle if it is long."""
    with path.open("rb") as file:
        data = file.read(_LOG_BYTES // 2)
        rest = path.stat().st_size - len(data)
        if rest > _LOG_BYTES // 2:
            file.seek(-_LOG_BYTES // 2, os.SEEK_END)
            data += b"\n[...]\n"
        data += file.read()
    return data.decode(errors="replace")
