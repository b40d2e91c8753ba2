"""Runs a solver written in Python in a process of its own, under the same limits as any planner.

A solver is a function `(send, *args) -> Ending`. It is named by text, so that its libraries are
loaded only in the worker. What it passes to `send` reaches `receive` in the caller.
"""

import importlib
import os
import pickle
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from museplan.pddl.reader.syntax import allow_deep_formulas
from museplan.planners.process import limit_message, run_process
from museplan.planners.result import Ending, Status
from museplan.planners.run import Run

_JOB = "job.pickle"
# Loading libraries makes many objects and no garbage, so the collector is told to wait longer.
_START = """
import gc, sys
gc.set_threshold(200_000)
sys.path[:] = sys.argv[2:]
from museplan.planners.worker import main
main()
"""


def run_solver(
    run: Run,
    solver: str,
    args: tuple[object, ...],
    receive: Callable[[Any], object],
    seconds: float | None = None,
    until: Callable[[], bool] = bool,
) -> Ending:
    """Call the function `module:name` in a worker, until it returns or `until()` is true."""
    directory = run.directory()
    (directory / _JOB).write_bytes(pickle.dumps((solver, args)))
    endings: list[Ending] = []
    read_end, write_end = os.pipe()
    os.set_blocking(read_end, False)
    pending = bytearray()

    def drain() -> None:
        # Reads never block, so a worker killed in mid-message cannot hang the caller.
        try:
            pending.extend(os.read(read_end, 2**20))
        except BlockingIOError:
            return
        while len(pending) >= 8 and len(pending) >= (end := 8 + int.from_bytes(pending[:8])):
            message = pickle.loads(pending[8:end])
            del pending[:end]
            (endings.append if isinstance(message, Ending) else receive)(message)

    paths = [str(Path(entry).absolute()) for entry in sys.path]
    command = [sys.executable, "-c", _START, str(write_end), *paths]
    try:
        exit_ = run_process(run, command, directory, drain, seconds, [write_end], until)
        drain()
    finally:
        os.close(read_end)
        os.close(write_end)
        (directory / _JOB).unlink()
    if not endings:
        return run.record(exit_.stopped or exit_.crash(run.planner))
    status, message = endings[0].status, endings[0].message
    if status in (Status.TIMEOUT, Status.OUT_OF_MEMORY):
        message = message or limit_message(run, status)
    return run.record(Ending(status, message, exit_.log))


def main() -> None:
    allow_deep_formulas()
    solver, args = pickle.loads(Path(_JOB).read_bytes())
    module, name = solver.split(":")
    with os.fdopen(int(sys.argv[1]), "wb") as pipe:

        def send(message: object) -> None:
            data = pickle.dumps(message)
            pipe.write(len(data).to_bytes(8) + data)
            pipe.flush()

        try:
            send(getattr(importlib.import_module(module), name)(send, *args))
        except MemoryError:
            send(Ending(Status.OUT_OF_MEMORY))
    sys.stdout.flush()
    os._exit(0)  # Freeing millions of search nodes one by one would only waste the user's time.
