"""Runs a solver written in Python in a process of its own, under the same limits as any planner.

A solver is a function `(send, *args) -> Outcome`. It is named by text, so that its libraries are
loaded only in the worker. What it passes to `send` reaches `receive` in the caller.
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
from museplan.runtime.process import guarded_process, limit_message, supervise
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run

_JOB = "job.pickle"
# Loading libraries makes many objects and no garbage, so the collector is told to wait longer.
_START = """
import gc, sys
gc.set_threshold(200_000)
sys.path[:] = sys.argv[4:]
from museplan.runtime.worker import main
main()
"""


class Worker:
    """A process for one job. Until that comes, it may call `module:name` with one text."""

    def __init__(self, directory: Path, first: str = "", argument: str = "") -> None:
        self._directory, self._pending = directory, bytearray()
        paths = [str(Path(entry).absolute()) for entry in sys.path]
        with ExitStack() as cleanup:
            self._pipe, write_end = os.pipe()
            cleanup.callback(os.close, self._pipe)
            cleanup.callback(os.close, write_end)
            cleanup.callback((directory / _JOB).unlink, missing_ok=True)
            os.set_blocking(self._pipe, False)
            command = [sys.executable, "-c", _START, str(write_end), first, argument, *paths]
            self._process = cleanup.enter_context(
                guarded_process(command, directory, pass_fds=[write_end])
            )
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
        until: Callable[[], bool] = bool,
    ) -> Outcome:
        draft = self._directory / f"{_JOB}.part"
        draft.write_bytes(pickle.dumps((solver, args)))
        draft.rename(self._directory / _JOB)
        outcomes: list[Outcome] = []

        def drain() -> None:
            for message in self._messages():
                (outcomes.append if isinstance(message, Outcome) else receive)(message)

        exit_ = supervise(run, self._process, self._directory, drain, seconds, until)
        drain()
        if not outcomes:
            return run.record(exit_.stopped or exit_.crash(run.planner))
        outcome = replace(outcomes[0], log=exit_.log)
        if outcome.status in (Status.TIMEOUT, Status.OUT_OF_MEMORY) and not outcome.message:
            outcome = replace(outcome, message=limit_message(run, outcome.status))
        return run.record(outcome)

    def _messages(self) -> list[Any]:
        """Reads never block, so a worker killed in mid-message cannot hang the caller."""
        pending, messages = self._pending, list[object]()
        try:
            pending.extend(os.read(self._pipe, 2**20))
        except BlockingIOError:
            return messages
        while len(pending) >= 8 and len(pending) >= (end := 8 + int.from_bytes(pending[:8])):
            messages.append(pickle.loads(pending[8:end]))
            del pending[:end]
        return messages


def run_solver(
    run: Run,
    solver: str,
    args: tuple[object, ...],
    receive: Callable[[Any], object],
    seconds: float | None = None,
    until: Callable[[], bool] = bool,
) -> Outcome:
    """Call the function `module:name` in a worker, until it returns or `until()` is true."""
    with Worker(run.directory()) as worker:
        return worker.solve(run, solver, args, receive, seconds, until)


def call(function: str, *args: object) -> Any:
    module, name = function.split(":")
    return getattr(importlib.import_module(module), name)(*args)


def main() -> None:
    allow_deep_formulas()
    if sys.argv[2]:
        call(sys.argv[2], sys.argv[3])
    while not Path(_JOB).exists():
        time.sleep(0.005)
    solver, args = pickle.loads(Path(_JOB).read_bytes())
    with os.fdopen(int(sys.argv[1]), "wb") as pipe:

        def send(message: object) -> None:
            data = pickle.dumps(message)
            pipe.write(len(data).to_bytes(8) + data)
            pipe.flush()

        try:
            send(call(solver, send, *args))
        except MemoryError:
            send(Outcome(Status.OUT_OF_MEMORY))
    sys.stdout.flush()
    os._exit(0)  # Freeing millions of search nodes one by one would only waste the user's time.
