"""Passes a solver's solutions on to the run, without spending all the time on validation."""

from collections.abc import Callable
from typing import Generic, TypeVar

from museplan.pddl import Plan
from museplan.runtime.run import Run

Solution = TypeVar("Solution")

_PAUSE_FACTOR = 4
"""After validating a plan, wait so many times as long before validating the next."""


class Reporter(Generic[Solution]):
    """Validating a plan can take seconds, so there is a pause after each.

    A solver's solutions only get better, so of those that arrive during a pause, only the last is
    kept. `plan_of` turns a solution into a plan of the run's task.
    """

    def __init__(self, run: Run, plan_of: Callable[[Solution], Plan]) -> None:
        self.faults: list[str] = []
        """The validator's reason for each plan, which is empty for a valid one."""
        self._run = run
        self._plan_of = plan_of
        self._waiting: Solution | None = None
        self._pause_ends = 0.0

    def take(self, solution: Solution) -> None:
        self._waiting = solution
        self.poll()

    def poll(self) -> None:
        """Offer the waiting solution, if the pause is over."""
        if self._run.elapsed >= self._pause_ends:
            self.flush()

    def flush(self) -> None:
        """Offer the waiting solution now."""
        if self._waiting is None:
            return
        began = self._run.elapsed
        plan = self._plan_of(self._waiting)
        self._waiting = None
        verdict = self._run.offer(plan)
        self.faults.append(verdict.reason)

        seconds = self._run.elapsed - began
        self._run.reserve(seconds)  # The last plan must be validated within the time limit too.
        self._pause_ends = self._run.elapsed + _PAUSE_FACTOR * seconds
