"""Decides formulas of arithmetic with Z3.

Formulas are SMT-LIB text, which Z3 reads many times faster than its Python operators build terms.
"""

import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Event, Thread
from typing import Any

import z3

_SHORTEST_WAIT_SECONDS = 0.002
_POSITIVE_VALUE = re.compile(r"\(define-fun (\S+) \(\) (?:Bool\s+true|Int\s+([1-9][0-9]{0,17}))\)")


class Solver:
    """Holds assertions, and checks them together with one condition at a time."""

    def __init__(self, seed: int = 0) -> None:
        self._solver = z3.SimpleSolver()
        self._solver.set(random_seed=seed, ctrl_c=False)
        self._checks = 0
        self._model: Any = None

    def add(self, commands: str) -> None:
        """Take declarations and assertions. Later ones may use the names of earlier ones."""
        self._solver.from_string(commands)

    def check(self, condition: str, seconds: float) -> bool | None:
        """Say if the assertions and the condition can hold together.

        Returns None if that is still open after so many seconds of CPU time.
        """
        # The condition hangs on an assumption, so what Z3 learns stays true for later checks.
        self._checks += 1
        assumption = f"assumption{self._checks}"
        self.add(f"(declare-const {assumption} Bool) (assert (=> {assumption} {condition}))")
        with _cpu_limit(seconds, self._solver.interrupt):
            answer = self._solver.check(z3.Bool(assumption))

        if answer == z3.sat:
            self._model = self._solver.model()
            return True
        if answer == z3.unsat:
            return False
        if "memory" in self._solver.reason_unknown():
            raise MemoryError
        return None

    def solution(self) -> dict[str, int]:
        """Return the last solution's positive integers of up to 18 digits, and 1 for each truth."""
        # Reading the model as text is much faster than asking for one value after another.
        found = _POSITIVE_VALUE.findall(self._model.sexpr())
        return {name: int(digits or 1) for name, digits in found}


@contextmanager
def _cpu_limit(seconds: float, interrupt: Callable[[], None]) -> Iterator[None]:
    """Z3's own timeout is in wall time, which would give a check less on a busy machine."""
    deadline = time.process_time() + seconds
    finished = Event()

    def watch() -> None:
        while not finished.wait(max(deadline - time.process_time(), _SHORTEST_WAIT_SECONDS)):
            if time.process_time() >= deadline:
                interrupt()

    watcher = Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        finished.set()
        watcher.join()
