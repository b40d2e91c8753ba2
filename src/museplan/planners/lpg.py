"""LPG (Gerevini and others): stochastic local search.

It takes the metric as written and proves nothing.
"""

from collections.abc import Mapping, Sequence

from museplan.base.errors import UnsupportedError
from museplan.pddl import Task
from museplan.pddl.formula import Comparison, Condition, Exists, Forall, walk
from museplan.pddl.normaliser import Normalised, numeric_with_metric
from museplan.runtime.engine import DOMAIN_FILE, PLAN_FILE, PROBLEM_FILE, Engine
from museplan.runtime.log_patterns import REPORTED_TIME, SEARCH_TIME, LogPattern
from museplan.runtime.process import Exit
from museplan.runtime.programs import shipped_file
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run
from museplan.runtime.settings import Mode

_GAVE_UP = (
    "goals of the planning problem can not be reached",
    "no solution",
    "unsolvable",
    "goal can be simplified to false",
    "not supported",
    "search limit exceeded",  # Where steps must overlap, this is its last word.
)


def _compares_under_quantifier(condition: Condition) -> bool:
    quantifiers = (node for node in walk(condition) if isinstance(node, Exists | Forall))
    return any(isinstance(node, Comparison) for part in quantifiers for node in walk(part))


class Lpg(Engine):
    name = "lpg"
    abilities = "numeric tasks, and temporal ones that need no overlap; proves nothing"
    package = "up-lpg"
    extra = "lpg"
    reads_numbers = True
    reads_time = True
    proves = False

    def takes_seed(self, options: tuple[str, ...]) -> bool:
        return "-seed" not in options

    def log_patterns(self) -> Mapping[str, LogPattern]:
        return {
            SEARCH_TIME: LogPattern(r"^Search time: +(\S+)"),
            REPORTED_TIME: LogPattern(r"^Total time: +(\S+)"),
        }

    def normalise(self, task: Task) -> Normalised:
        if task.preferences:  # Only those of a temporal task come here uncompiled.
            raise UnsupportedError("it reads no soft goals beside durative actions")
        normalised = numeric_with_metric(task)
        # LPG crashes on this. Only a temporal task still has its quantifiers.
        if _compares_under_quantifier(normalised.task.goal):
            raise UnsupportedError("it reads no comparison under a quantifier in the goal")
        return normalised

    def command(self, run: Run, options: Sequence[str]) -> list[str]:
        # LPG takes the last of repeated options. With a seed of 0 it would use the clock.
        seed = run.settings.seed or 1234
        seconds = int(run.remaining) + 2  # Past our own limit, so that we are the ones to stop it.
        return [
            str(shipped_file("up_lpg", "lpg")),
            *("-o", DOMAIN_FILE, "-f", PROBLEM_FILE, "-n", "1", "-out", PLAN_FILE),
            *("-seed", str(seed), "-cputime", str(seconds)),
            *options,
        ]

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
