"""Runs a command under a time and a memory limit, and leaves no process behind.

Each command gets a process group of its own, so that one signal reaches all that it starts.
museplan polls the group, and kills it at a limit. In case museplan itself is killed first, a
watchdog process stands by to do the same.
"""

import math
import os
import signal
import subprocess
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO

from museplan.runtime.cache import child_environment
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run

LOG_NAME = "log.txt"

_POLL_SECONDS = 0.01
_PAUSED_POLL_SECONDS = 0.1  # A plan may have been written just before the pause.
_MEMORY_POLL_SECONDS = 0.1  # Walking a process tree takes far longer than reading the clock.
_LOG_END_BYTES = 32_000

# The watchdog waits for the end of its input, which comes even if museplan gets SIGKILL. Then it
# kills the group whose number it was given as $0.
_WATCHDOG = 'trap "" INT TERM HUP; read line; kill -s KILL -- "-$0"'
# A user's script may start further groups, as `timeout` does. They stay in its session.
_SESSION_WATCHDOG = f'{_WATCHDOG}; pkill -KILL -s "$0"'
# The command starts only when it is sent a line, which says that its watchdog stands by. If
# museplan dies before that, the gate's input ends and nothing is left. "$@" keeps each word as is.
_GATE = 'read line && exec "$@" </dev/null'


@dataclass(frozen=True)
class Exit:
    """How a process ended."""

    code: int
    """The exit code, or minus the number of the signal that killed it."""
    log: str
    stopped: Outcome | None
    """The outcome to report, if a limit ended the process."""

    def crash(self, name: str) -> Outcome:
        """Return the outcome to report if this exit was not expected of the named planner."""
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


@contextmanager
def guarded_process(
    command: Sequence[str],
    directory: Path,
    stdout: IO[bytes] | None = None,
    pass_fds: Sequence[int] = (),
    whole_session: bool = False,
) -> Iterator[subprocess.Popen[bytes]]:
    """Start a process that logs to its directory. Its group dies with the block or museplan.

    With `whole_session`, so do the other groups of its session, which takes longer.
    """
    environment = child_environment()
    environment.setdefault("OPENBLAS_NUM_THREADS", "1")  # A planner gets one core.
    environment["TMPDIR"] = str(directory)  # What a killed process leaves goes with the directory.
    with (directory / LOG_NAME).open("wb") as log, ExitStack() as cleanup:
        process = subprocess.Popen(
            ["/bin/sh", "-c", _GATE, "sh", *command],
            cwd=directory,
            stdin=subprocess.PIPE,
            stdout=stdout or log,
            stderr=log,
            start_new_session=True,
            pass_fds=pass_fds,
            env=environment,
        )
        cleanup.callback(_kill_group, process)
        watchdog = subprocess.Popen(
            ["/bin/sh", "-c", _SESSION_WATCHDOG if whole_session else _WATCHDOG, str(process.pid)],
            stdin=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        cleanup.enter_context(watchdog)
        assert process.stdin is not None
        with suppress(BrokenPipeError), process.stdin as gate:  # It may have been killed.
            gate.write(b"\n")
        yield process


def supervise(
    run: Run,
    process: subprocess.Popen[bytes],
    directory: Path,
    poll: Callable[[], None],
    seconds: float | None = None,
    until: Callable[[], bool] | None = None,
) -> Exit:
    """Wait for a guarded process to end, or end it at a limit or once `until()` is true."""
    limits = Limits(run, process.pid, seconds, until)
    reached = None
    with run.slot.holding(process.pid):
        while process.poll() is None:
            reached = limits.reached()
            if reached:
                break
            poll()
            time.sleep(_POLL_SECONDS)
            run.slot.wait_while_paused(_PAUSED_POLL_SECONDS)
    _kill_group(process)  # Its children may live on even if it has ended.

    log = read_log(directory / LOG_NAME)
    stopped = Outcome(reached, limit_message(run, reached), log) if reached else None
    return Exit(process.returncode, log, stopped)


class Limits:
    """The run's limits, and any earlier end that the caller wants, for one process tree."""

    def __init__(
        self, run: Run, pid: int, seconds: float | None, until: Callable[[], bool] | None
    ) -> None:
        self._run = run
        self._pid = pid
        self._until = until
        self._deadline = time.monotonic() + (math.inf if seconds is None else seconds)
        self._next_memory_check = time.monotonic() + _MEMORY_POLL_SECONDS

    def reached(self) -> Status | None:
        now = time.monotonic()
        if now >= self._deadline or not self._run.remaining:
            return Status.TIMEOUT
        if self._until and self._until():
            return Status.TIMEOUT
        if self._run.slot.is_evicted(self._pid) or self._is_too_large(now):
            return Status.OUT_OF_MEMORY
        return None

    def _is_too_large(self, now: float) -> bool:
        if now < self._next_memory_check or self._run.slot.is_paused:
            return False
        self._next_memory_check = now + _MEMORY_POLL_SECONDS
        # Every worker imports this module, and none needs psutil, which is slow to load.
        from museplan.runtime.process_trees import process_tree, resident_bytes

        used = resident_bytes(process_tree(self._pid))
        self._run.slot.note_memory(self._pid, used)
        return used > self._run.settings.memory_bytes


def limit_message(run: Run, limit: Status) -> str:
    """Say why a planner was stopped with TIMEOUT or OUT_OF_MEMORY."""
    if limit is Status.OUT_OF_MEMORY:
        return f"reached the memory limit of {run.settings.memory_limit} MB"
    if run.is_good_enough:
        return "close enough to the bound"
    if run.is_cancelled:
        return "interrupted"
    if run.cpu_seconds_left < run.settings.time_limit - run.elapsed:
        return f"reached the CPU limit of {run.settings.cpu_limit:g} s"
    return f"reached the time limit of {run.settings.time_limit:g} s"


def with_limit_message(run: Run, outcome: Outcome) -> Outcome:
    """Return a solver's outcome, with `limit_message` if it stopped at a limit and gave none."""
    is_at_limit = outcome.status in (Status.TIMEOUT, Status.OUT_OF_MEMORY)
    if is_at_limit and not outcome.message:
        return replace(outcome, message=limit_message(run, outcome.status))
    return outcome


def read_log(path: Path, end_bytes: int = _LOG_END_BYTES) -> str:
    """Return the log. Of a long one, return only so many bytes from each end."""
    with path.open("rb") as file:
        data = file.read(end_bytes)
        if path.stat().st_size > 2 * end_bytes:
            file.seek(-end_bytes, os.SEEK_END)
            data += b"\n[...]\n"
        data += file.read()
    return data.decode(errors="replace")


def _kill_group(process: subprocess.Popen[bytes]) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()
