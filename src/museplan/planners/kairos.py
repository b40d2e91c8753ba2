"""Kairos (Martín Rico): heuristic search for numeric and temporal tasks. It starts at once.

It takes the metric as written. It computes in floats and does not say what it prunes, so neither
its "unsolvable" nor the end of its anytime search is passed on as a proof.
"""

from collections.abc import Mapping, Sequence
from math import ceil
from pathlib import Path

from museplan.pddl import Task
from museplan.pddl.normaliser import Normalised, numeric_with_metric
from museplan.pddl.step import time_text
from museplan.postprocess.schedules.durations import separation
from museplan.runtime import log_patterns as figures
from museplan.runtime.engine import DOMAIN_FILE, PLAN_FILE, PROBLEM_FILE, Engine
from museplan.runtime.log_patterns import LogPattern
from museplan.runtime.process import Exit
from museplan.runtime.programs import installed_script
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run
from museplan.runtime.settings import Mode

NOVELTY = ("--search", "lama-novelty")
"""The search to which Kairos turns by itself only after a quarter of its time."""
OVERLAP = ("--engine", "m3")
"""The engine that starts and ends steps separately, and so can let them overlap."""

# The codes that `kairos --help` lists. All others are crashes, or a rejection of our files.
_EXIT_CODES = {
    10: Status.UNSOLVABLE,
    11: Status.TIMEOUT,
    12: Status.OUT_OF_MEMORY,
    13: Status.UNSUPPORTED,
    14: Status.UNSUPPORTED,
}


class Kairos(Engine):
    name = "kairos"
    abilities = "numeric and temporal tasks, ADL, any metric; starts at once; proves nothing"
    package = "kairos-planner"
    reads_numbers = True
    reads_time = True
    proves = False

    def missing(self) -> str:
        return "" if self._program() else f"pip install {self.package}"

    def takes_seed(self, options: tuple[str, ...]) -> bool:
        return "--seed" not in options

    def log_patterns(self) -> Mapping[str, LogPattern]:
        return {
            figures.EXPANSIONS: LogPattern(r"^kairos: .* (\d+) expanded"),
            figures.EVALUATIONS: LogPattern(r"^kairos: .* (\d+) evaluated"),
            figures.SEARCH_TIME: LogPattern(r"^kairos: .* search (\S+) ms", unit=0.001),
            figures.REPORTED_TIME: LogPattern(r"^kairos: .* total (\S+) ms", unit=0.001),
            figures.REPORTED_MEMORY: LogPattern(r"^kairos: .* (\d+) MB peak", is_peak=True),
        }

    def normalise(self, task: Task) -> Normalised:
        return numeric_with_metric(task)

    def command(self, run: Run, options: Sequence[str]) -> list[str]:
        # Its own limits lie past ours, so that we are the ones to stop it.
        seconds = ceil(run.remaining) + 2
        megabytes = 2 * run.settings.memory_limit + 1024
        return [
            *(str(self._program()), "solve", DOMAIN_FILE, PROBLEM_FILE),
            *("--output", PLAN_FILE),
            *("--threads", "1"),
            *("--seed", str(run.settings.seed)),
            *("--timeout", str(seconds)),
            *("--memory", str(megabytes)),
            "--no-anytime" if run.settings.mode is Mode.SATISFICING else "--anytime",
            *(["-v"] if run.settings.keep else []),  # Statistics, for a log that someone reads.
            *options,
        ]

    def options_for(self, run: Run, task: Task) -> Sequence[str]:
        if not task.is_temporal or "--epsilon" in run.settings.options:
            return ()
        # It also rounds durations by this separation, and its default of 0.001 is too coarse.
        return "--epsilon", time_text(separation(task))

    def without_plan(self, exit_: Exit) -> Status:
        return _EXIT_CODES.get(exit_.code, Status.ERROR)

    def solve(self, run: Run) -> Outcome:
        outcome = self.search(run, self.normalise(run.task), run.settings.options)
        return self.unproven(outcome, "it computes in floats")

    def _program(self) -> Path | None:
        return installed_script(self.package, "kairos")
