"""Where a family's compiled kernels are kept, and how they get there without holding up a solve.

A package of solvers has its numba functions in `kernels/`, and in `warm_up.py` a function
`warm_up` that calls them all. On a first run they are interpreted, until a compilation in the
background has ended.
"""

import fcntl
import hashlib
import importlib
import os
import platform
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run
from museplan.runtime.worker import Worker, call, run_solver

_COMPILE = (sys.executable, "-c", f"from {__name__} import main; main()")


@dataclass(frozen=True)
class Kernels:
    package: str

    @cached_property
    def directory(self) -> Path:
        """A folder for exactly these kernels, this numba and this machine."""
        home, numba = (
            Path(str(getattr(find_spec(n), "origin", ""))) for n in (self.package, "numba")
        )
        files = [*sorted(home.with_name("kernels").glob("*.py")), numba]
        identity = [sys.version, platform.node(), *((str(f), f.stat().st_mtime_ns) for f in files)]
        name = f"kernels-{hashlib.sha256(repr(identity).encode()).hexdigest()[:16]}"
        with suppress(OSError, RuntimeError):
            cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
            folder = cache / "museplan" / name
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                return folder
        return Path(tempfile.mkdtemp(prefix="museplan-kernels-"))

    def are_compiled(self) -> bool:
        return (self.directory / "ready").exists()

    def prepare(self) -> None:
        """Compile them now, in another process."""
        if not self.are_compiled():
            subprocess.run([*_COMPILE, self.package], check=False)

    def run(
        self,
        run: Run,
        solver: str,
        args: tuple[object, ...],
        receive: Callable[[Any], object],
        seconds: float | None = None,
    ) -> Outcome:
        """As `run_solver`, for a solver that calls these kernels."""
        entry = f"{__name__}:in_worker"
        if not self.are_compiled():
            self._compile_in_background()
            interpreted = (True, solver, *args)
            outcome = run_solver(run, entry, interpreted, receive, seconds, self.are_compiled)
            if outcome.status is not Status.TIMEOUT or not (run.remaining and self.are_compiled()):
                return outcome
        if worker := run.take_standby():
            return worker.solve(run, solver, args, receive, seconds)
        return run_solver(run, entry, (False, solver, *args), receive, seconds)

    @contextmanager
    def standby(self) -> Iterator[list[Worker]]:
        """A worker for `Run.standby`, which loads the kernels while the caller reads its input."""
        if not self.are_compiled():
            yield []
            return
        with (
            tempfile.TemporaryDirectory(prefix="museplan-", ignore_cleanup_errors=True) as folder,
            Worker(Path(folder), f"{__name__}:load", self.package) as worker,
        ):
            yield [worker]

    def _compile_in_background(self) -> None:
        """It may outlive a short solve, so that the next one gains from it."""
        paths = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path)
        command = [*_COMPILE, self.package, "--unless-busy"]
        subprocess.run(
            ["/bin/sh", "-c", '"$@" &', "sh", *command],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            cwd=self.directory,
            env={**os.environ, "PYTHONPATH": paths},
            start_new_session=True,
            check=False,
        )


def in_worker(send: Callable[[Any], object], interpreted: bool, solver: str, *args: object) -> Any:
    _keep_out_scipy()
    if interpreted:
        os.environ["NUMBA_DISABLE_JIT"] = "1"
    return call(solver, send, *args)


def load(package: str) -> None:
    _keep_out_scipy()
    importlib.import_module(f"{package}.warm_up").warm_up()


def _keep_out_scipy() -> None:
    """numba would spend a third of a second on SciPy's BLAS, which no kernel calls."""
    sys.modules["scipy"] = None  # type: ignore[assignment]


def main() -> None:
    kernels, wait = Kernels(sys.argv[1]), "--unless-busy" not in sys.argv
    with (kernels.directory / "lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
        except BlockingIOError:
            return
        if not kernels.are_compiled():
            load(kernels.package)
            (kernels.directory / "ready").touch()
