"""LPG (Gerevini and others): stochastic local search.

It takes the metric as written and proves nothing.
"""

import sys
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from museplan.pddl import Task
from museplan.pddl.normaliser import Normalised, numeric_with_metric
from museplan.runtime.engine import FILES, Engine
from museplan.runtime.process import Exit
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run
from museplan.runtime.settings import Mode

_GAVE_UP = (
    "goals of the planning problem can not be reached",
    "no solution",
    "unsolvable",
    "goal can be simplified to false",
    "not supported",
)


class Lpg(Engine):
    name = "lpg"
    abilities = "numeric tasks, linear metrics; proves nothing"
    package = "up-lpg"
    extra = "lpg"
    reads_numbers = True
    proves = False

    def normalise(self, task: Task) -> Normalised:
        return numeric_with_metric(task)

    def command(self, run: Run, options: Sequence[str]) -> list[str]:
        # LPG takes the last of repeated options. With a seed of 0 it would use the clock.
        seed = run.settings.seed or 1234
        seconds = int(run.remaining) + 2  # Past our own limit, so that we are the ones to stop it.
        engine = _engine_class()()
        return [*engine._get_cmd(*FILES), "-seed", str(seed), "-cputime", str(seconds), *options]

    def without_plan(self, exit_: Exit) -> Status:
        log = exit_.log.lower()
        if "out of memory" in log or "no memory" in log:
            return Status.OUT_OF_MEMORY
        if exit_.code >= 0 and any(phrase in log for phrase in _GAVE_UP):
            return Status.UNSUPPORTED  # Whatever it says, local search proves nothing.
        return Status.ERROR

    def solve(self, run: Run) -> Outcome:
        if run.offer(()).valid and run.task.metric is None:
            return Outcome(Status.SOLVED)  # LPG writes no plan file if the goal already holds.
        plans = "1" if run.settings.mode is Mode.SATISFICING else "100"
        return self.search(run, self.normalise(run.task), run.settings.options or ("-n", plans))


@cache
def _engine_class() -> Any:
    """Import the engine, with a stand-in for pkg_resources, which it uses but does not declare."""

    def resource_filename(module: str, name: str) -> str:
        return str(Path(sys.modules[module].__file__ or "").with_name(name))

    stand_in = ModuleType("pkg_resources")
    vars(stand_in)["resource_filename"] = resource_filename
    sys.modules.setdefault(stand_in.__name__, stand_in)
    try:
        from up_lpg.lpg_planner import LPGEngine
    finally:
        if sys.modules[stand_in.__name__] is stand_in:
            del sys.modules[stand_in.__name__]
    return LPGEngine
