"""A worker process that stays for job after job, so that a server loads its libraries only once.

It takes the same solvers as `worker.py`, under the same limits. That worker is killed at a limit.
This one is sent a signal, which raises an exception in the solver. If it does not stop at once, or
has used too much memory, or has died, a new process takes its place.
"""

import signal
import socket
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, Self

from museplan.runtime.process import (
    LOG_NAME,
    Exit,
    Limits,
    guarded_process,
    read_log,
    with_limit_message,
)
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run
from museplan.runtime.worker import Poll, call, idle, import_paths

_STOP = signal.SIGUSR1
_POLL_SECONDS = 0.02
_SECONDS_TO_STOP = 0.5

_START = """
import sys
channel, preload, argument, *sys.path[:] = sys.argv[1:]
from museplan.runtime.resident import main
main(int(channel), preload, argument)
"""


class Resident:
    """A process that first calls `preload` with `argument`. It serves one Run at a time.

    Use it as a context manager, which ends the process.
    """

    def __init__(self, preload: str, argument: str) -> None:
        self._arguments = [preload, argument, *import_paths()]
        self._start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    def solve(
        self,
        run: Run,
        solver: str,
        args: tuple[object, ...],
        receive: Callable[[Any], object],
        seconds: float | None = None,
        *,
        poll: Poll = idle,
    ) -> Outcome:
        """Call the function `module:name` in the process, as `run_solver` does."""
        if self._process.poll() is not None:
            self._restart()
        limits = Limits(run, self._process.pid, seconds, until=None)
        try:
            outcome = self._do_job((solver, args), receive, limits, poll)
        except (EOFError, ConnectionError):
            log = read_log(self._directory / LOG_NAME)
            outcome = Exit(self._process.wait(), log, stopped=None).crash(run.planner)
            self._restart()
        except BaseException:
            self._restart()  # The rest of this job's messages must not reach the next.
            raise

        if outcome.status is Status.OUT_OF_MEMORY:
            self._restart()
        return run.record(with_limit_message(run, outcome))

    def _start(self) -> None:
        with ExitStack() as cleanup:
            folder = tempfile.TemporaryDirectory(prefix="museplan-", ignore_cleanup_errors=True)
            self._directory = Path(cleanup.enter_context(folder))
            ours, theirs = socket.socketpair()
            self._channel: Connection[Any, Any] = cleanup.enter_context(Connection(ours.detach()))
            with theirs:  # Once it is closed here, the channel ends when the process does.
                command = [sys.executable, "-c", _START, str(theirs.fileno()), *self._arguments]
                process = guarded_process(command, self._directory, pass_fds=[theirs.fileno()])
                self._process = cleanup.enter_context(process)
            self._cleanup = cleanup.pop_all()
        self._is_loaded = False

    def _restart(self) -> None:
        self._cleanup.close()
        self._start()

    def _do_job(
        self, job: object, receive: Callable[[Any], object], limits: Limits, poll: Poll
    ) -> Outcome:
        # The process says when it has loaded. Until then it could not heed the signal.
        while not self._is_loaded:
            if reached := limits.reached():
                return Outcome(reached)
            if self._channel.poll(_POLL_SECONDS):
                self._is_loaded = self._channel.recv()

        self._channel.send(job)
        while (reached := limits.reached()) is None:
            if self._channel.poll(_POLL_SECONDS):
                message = self._channel.recv()
                if isinstance(message, Outcome):
                    return message
                receive(message)
            poll()
        if reached is Status.TIMEOUT and not self._stop_job(receive):
            self._restart()
        return Outcome(reached)

    def _stop_job(self, receive: Callable[[Any], object]) -> bool:
        """Ask the solver to stop, pass on its last messages, and return whether it has stopped."""
        self._process.send_signal(_STOP)
        deadline = time.monotonic() + _SECONDS_TO_STOP
        while (left := deadline - time.monotonic()) > 0 and self._channel.poll(left):
            message = self._channel.recv()
            if isinstance(message, Outcome):
                return True
            receive(message)
        return False


# The rest runs in the resident process.


class _Stopped(BaseException):
    """Ends a solver from within. It is no Exception, so that no solver catches it by mistake."""


class _Job:
    """Calls one solver, and turns the signal into `_Stopped` where that does no harm."""

    def __init__(self, channel: "Connection[Any, Any]") -> None:
        self._channel = channel
        self._must_stop = False
        self._may_stop = False

    def run(self, solver: str, args: tuple[object, ...]) -> Outcome:
        try:
            self._allow_stopping()
            outcome: Outcome = call(solver, self._send, *args)
            self._may_stop = False
        except _Stopped:
            return Outcome(Status.TIMEOUT)
        except MemoryError:
            self._may_stop = False
            return Outcome(Status.OUT_OF_MEMORY)
        return outcome

    def stop(self, *_: object) -> None:
        self._must_stop = True
        if self._may_stop:
            self._may_stop = False
            raise _Stopped

    def _send(self, message: object) -> None:
        self._may_stop = False  # Half a message would garble the channel.
        self._channel.send(message)
        self._allow_stopping()

    def _allow_stopping(self) -> None:
        self._may_stop = True
        if self._must_stop:
            self.stop()


def main(channel_number: int, preload: str, argument: str) -> None:
    """Load, and then do jobs until the channel is closed."""
    channel: Connection[Any, Any] = Connection(channel_number)
    call(preload, argument)
    reply: object = True  # For "loaded".
    with suppress(EOFError):
        while True:
            # The handler is in place before the reply, and so before the caller can send a job.
            job = _Job(channel)
            signal.signal(_STOP, job.stop)
            channel.send(reply)
            reply = job.run(*channel.recv())
