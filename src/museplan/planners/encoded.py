"""Lets a planner work on another task, whose plans stand for plans of the user's."""

from collections.abc import Callable
from pathlib import Path

from museplan.pddl import Plan, Task, Verdict
from museplan.pddl.normaliser.preferences import compile_preferences
from museplan.pddl.numbers import Number
from museplan.planners.planner import Planner
from museplan.planners.result import Ending
from museplan.planners.run import Run


class EncodedRun(Run):
    """It shares its parent's limits, directories and logs, and hands each plan up.

    Proofs carry over only if the encoding has a plan whenever the user's task has, and its best
    plans stand for best plans.
    """

    def __init__(self, parent: Run, task: Task, restore: Callable[[Plan], Plan]) -> None:
        super().__init__(task, parent.settings, parent.started)
        self._parent, self._restore = parent, restore
        self.planner, self.cancelled, self.warnings = (
            parent.planner,
            parent.cancelled,
            parent.warnings,
        )

    @property
    def remaining(self) -> float:
        return self._parent.remaining

    def directory(self) -> Path:
        return self._parent.directory()

    def record(self, ending: Ending) -> Ending:
        return self._parent.record(ending)

    def offer(
        self, plan: Plan, raw_value: Number | None = None, wins_ties: bool = False
    ) -> Verdict:
        verdict = super().offer(plan)
        return self._parent.offer(self._restore(plan)) if verdict.valid else verdict


def solve_any(planner: Planner, run: Run) -> Ending:
    """Let the planner work, with soft goals compiled away if it does not read them."""
    if planner.reads_preferences or not run.task.preferences:
        return planner.solve(run)
    compiled = compile_preferences(run.task)
    return planner.solve(EncodedRun(run, compiled.task, compiled.restore))
