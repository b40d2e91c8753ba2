"""Runs a solver written in Python in a process of its own, under the same limits as any planner.

A solver is a function `(send, *args) -> Outcome`. It is named by text, as `module:name`, so that
its libraries are loaded only in the worker. What it passes to `send` reaches `receive` in the
caller.

The job reaches the worker as a file. Messages come back through a pipe, each as its length and
its pickle, and the last one is the Outcome.
"""

import importlib
import os
import pickle
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any, Self

from museplan.pddl.reader.syntax import allow_deep_formulas
from museplan.runtime.process import guarded_process, supervise, with_limit_message
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run
from museplan.runtime.shared_plan import SharedPlan

_JOB = "job.pickle"
_JOB_POLL_SECONDS = 0.005
_LENGTH_BYTES = 8
_READ_BYTES = 2**20

# Loading libraries makes many objects and no garbage, so the collector is told to wait longer.
_START = """
import gc, sys
gc.set_threshold(200_000)
pipe, preload, argument, *sys.path[:] = sys.argv[1:]
from museplan.runtime.worker import main
main(int(pipe), preload, argument)
"""

Poll = Callable[[], None]


def idle() -> None:
    """The poll of a caller that has nothing to do between messages."""


def run_solver(
    run: Run,
    solver: str,
    args: tuple[object, ...],
    receive: Callable[[Any], object],
    seconds: float | None = None,
    until: Callable[[], bool] | None = None,
    shares_best: bool = False,
    poll: Poll = idle,
) -> Outcome:
    """Call the function `module:name` in a new worker, and return its outcome.

    It is stopped at the run's limits, after `seconds`, or once `until()` is true. With
    `shares_best`, it can take the run's best plan from a `SharedPlan`. `poll` is called now and
    then while it works.
    """
    directory = run.directory()
    shared_plan = SharedPlan(directory)

    def share_and_poll() -> None:
        if shares_best:
            shared_plan.publish(run)
        poll()

    with Worker(directory) as worker:
        return worker.solve(run, solver, args, receive, seconds, until, poll=share_and_poll)


class Worker:
    """A process for one job. While it waits for that, it calls `preload` with `argument`."""

    def __init__(self, directory: Path, preload: str = "", argument: str = "") -> None:
        self._directory = directory
        self._unread = bytearray()
        with ExitStack() as cleanup:
            self._pipe, write_end = os.pipe()
            cleanup.callback(os.close, self._pipe)
            cleanup.callback(os.close, write_end)
            cleanup.callback((directory / _JOB).unlink, missing_ok=True)
            # Reads never block, so a worker that is killed in mid-message cannot hang the caller.
            os.set_blocking(self._pipe, False)
            arguments = [str(write_end), preload, argument, *import_paths()]
            command = [sys.executable, "-c", _START, *arguments]
            process = guarded_process(command, directory, pass_fds=[write_end])
            self._process = cleanup.enter_context(process)
            self._cleanup = cleanup.pop_all()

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
        until: Callable[[], bool] | None = None,
        *,
        poll: Poll = idle,
    ) -> Outcome:
        """Give the worker its job, as `run_solver` does, and call `poll` while it works."""
        # Renaming is atomic, so the worker never sees half a job.
        draft = self._directory / f"{_JOB}.part"
        draft.write_bytes(pickle.dumps((solver, args)))
        draft.rename(self._directory / _JOB)

        outcomes: list[Outcome] = []

        def deliver() -> None:
            for message in self._messages():
                if isinstance(message, Outcome):
                    outcomes.append(message)
                else:
                    receive(message)
            poll()

        exit_ = supervise(run, self._process, self._directory, deliver, seconds, until)
        deliver()
        if not outcomes:
            return run.record(exit_.stopped or exit_.crash(run.planner))
        outcome = replace(outcomes[0], log=exit_.log)
        return run.record(with_limit_message(run, outcome))

    def _messages(self) -> list[Any]:
        """The messages that have arrived whole since the last call."""
        try:
            self._unread += os.read(self._pipe, _READ_BYTES)
        except BlockingIOError:
            return []
        messages = []
        while len(self._unread) >= _LENGTH_BYTES:
            end = _LENGTH_BYTES + int.from_bytes(self._unread[:_LENGTH_BYTES])
            if len(self._unread) < end:
                break
            messages.append(pickle.loads(self._unread[_LENGTH_BYTES:end]))
            del self._unread[:end]
        return messages


def import_paths() -> list[str]:
    """Return `sys.path` for a process that works in another directory."""
    return [str(Path(entry).absolute()) for entry in sys.path]


def call(function: str, *args: object) -> Any:
    """Call the function `module:name` in this process."""
    module, name = function.split(":")
    return getattr(importlib.import_module(module), name)(*args)


def main(pipe_number: int, preload: str, argument: str) -> None:
    """The worker's side: wait for the job, do it, and send its outcome."""
    allow_deep_formulas()
    if preload:
        call(preload, argument)
    while not Path(_JOB).exists():
        time.sleep(_JOB_POLL_SECONDS)
    solver, args = pickle.loads(Path(_JOB).read_bytes())

    with os.fdopen(pipe_number, "wb") as pipe:

        def send(message: object) -> None:
            data = pickle.dumps(message)
            pipe.write(len(data).to_bytes(_LENGTH_BYTES) + data)
            pipe.flush()

        try:
            send(call(solver, send, *args))
        except MemoryError:
            send(Outcome(Status.OUT_OF_MEMORY))
    sys.stdout.flush()
    os._exit(0)  # Freeing millions of search nodes one by one would only waste the user's time.
