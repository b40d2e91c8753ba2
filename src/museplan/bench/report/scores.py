"""Judges each run against the best that any run of the experiment reached on its instance.

Every stored plan has been validated, so the best known value is truly reachable. A proof, a claim
or a bound that it contradicts is therefore a fault of the planner that gave it.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from statistics import median

from museplan.bench.records import Value
from museplan.bench.report.runs import RunSummary, grouped
from museplan.runtime.result import Status

Measure = Callable[[RunSummary], Value | None]
"""Gives a number for a run, or None if the run has none."""
Efforts = dict[str, dict[str, Value]]
"""A measure for each configuration and instance, as the median over the seeds.

A run without an answer counts as infinite. An instance is left out if a run with an answer lacks
the measure, and a configuration if it has no finite number.
"""

# The classes of Le Berre, Marquis and Roussel (2013), and one for runs without a plan.
REGRET_CLASSES = ("OPT", "BEST", "10", "20", "50", "50+", "none")
_REGRET_PERCENTS = (10, 20, 50)
_REGRET_DIGITS = 9

_FAILURES = (Status.ERROR, Status.INVALID_PLAN)


class Scores:
    """The runs of an experiment, with the measures that compare them."""

    def __init__(self, runs: list[RunSummary]) -> None:
        self.runs = runs
        self.by_configuration = grouped(runs, lambda run: run.configuration)
        self.by_instance = grouped(runs, lambda run: run.instance)

        self.best: dict[str, Value] = {}
        """The best known value of each instance for which some run found a plan."""
        for instance, rivals in self.by_instance.items():
            values = [run.value for run in rivals if run.value is not None]
            if values:
                self.best[instance] = max(values) if rivals[0].maximise else min(values)

    @cached_property
    def by_task(self) -> dict[str, dict[str, list[RunSummary]]]:
        """For each configuration and each instance that it ran on, the runs of all seeds."""
        return {
            label: grouped(runs, lambda run: run.instance)
            for label, runs in self.by_configuration.items()
        }

    @cached_property
    def tasks_by_domain(self) -> dict[str, list[str]]:
        """The names of each group's instances."""
        tasks: dict[str, list[str]] = {}
        for instance, runs in self.by_instance.items():
            tasks.setdefault(runs[0].group, []).append(instance)
        return tasks

    def quality(self, run: RunSummary) -> float:
        """Return how close a run came to the best known value, from 0 to 1.

        A run without a plan scores 0, unless it proved that there is none.
        """
        if run.instance not in self.best:
            return float(run.status is Status.UNSOLVABLE)
        return self.quality_score(run)

    def quality_over_time(self, run: RunSummary) -> tuple[Sequence[float], list[float]]:
        """Return the times at which the run's quality rose, and the quality from each on."""
        best = self.best.get(run.instance)
        if best is None:  # No run has a plan, so the best answer is a proof that there is none.
            return ([run.seconds], [1.0]) if run.status is Status.UNSOLVABLE else ([], [])
        return run.plan_times, [_closeness(value, best) for value in run.plan_values]

    def mean_quality(self, runs: list[RunSummary]) -> float:
        return math.fsum(map(self.quality, runs)) / len(runs)

    @cached_property
    def ranking(self) -> list[str]:
        """The configurations, the one with the highest mean quality first."""
        means = {label: self.mean_quality(runs) for label, runs in self.by_configuration.items()}
        return sorted(means, key=lambda label: -means[label])

    def raw_quality(self, run: RunSummary) -> float:
        """Return the quality of the planner's own plan, before shortening."""
        if run.raw_value is None:
            return self.quality(run)
        return _closeness(run.raw_value, self.best[run.instance])

    def quality_score(self, run: RunSummary) -> float:
        """Return the planning competition's score for a plan's quality, which is 0 for no plan."""
        return self._quality_scores.get(run, 0.0)

    @cached_property
    def _quality_scores(self) -> dict[RunSummary, float]:
        with_plan = ((run, run.value) for run in self.runs if run.value is not None)
        return {run: _closeness(value, self.best[run.instance]) for run, value in with_plan}

    def time_to_best(self, run: RunSummary) -> float | None:
        """Return when the run found a plan of the best known value, or None if it never did."""
        for seconds, value in zip(run.plan_times, run.plan_values, strict=True):
            if abs(value - self.best[run.instance]) <= run.tie_margin:
                return seconds
        return None

    def time_score(self, run: RunSummary) -> float:
        """Return the score for the time to the best known value."""
        return _speed_score(self.time_to_best(run), run.time_limit)

    def regret_class(self, run: RunSummary) -> str:
        """Return one of REGRET_CLASSES. Regret is the shortfall from the best known, in percent."""
        if run.value is None:
            return "none"
        if run.value == self.best[run.instance]:
            return "OPT" if run.status is Status.OPTIMAL else "BEST"
        # Without rounding, the error of floats could push exactly 10% into the next class.
        regret = round(100 * (1 - self.quality(run)), _REGRET_DIGITS)
        for percent in _REGRET_PERCENTS:
            if regret <= percent:
                return str(percent)
        return "50+"

    def is_settled(self, instance: str) -> bool:
        """Whether some run proved the best known value optimal, or that there is no plan."""
        return instance in self._settled

    @cached_property
    def _settled(self) -> set[str]:
        proofs = (run for run in self.runs if run.status.is_proof)
        # An instance without a plan has no best value, like an `unsolvable` run.
        return {run.instance for run in proofs if run.value == self.best.get(run.instance)}

    def faults(self) -> Iterator[tuple[RunSummary, str]]:
        """Yield each run that failed or that another run contradicts, with what is wrong."""
        for run in self.runs:
            if run.status in _FAILURES:
                yield run, f"{run.status}: {run.message}"
            elif run.status is Status.SOLVED and run.ended in _FAILURES:
                # Its plan is valid, so the status alone would hide the failure.
                yield run, f"failed after finding a plan: {run.message}"
            elif contradiction := self.contradiction(run) or self.refutation(run):
                yield run, f"contradiction: {contradiction}"

    def contradiction(self, run: RunSummary) -> str | None:
        """Describe the run's proof or bound that the best known plan refutes, if it has one."""
        best = self.best.get(run.instance)
        if best is None:
            return None
        if run.status is Status.UNSOLVABLE:
            return f"called unsolvable, but a plan has the value {best}"
        if run.status is Status.OPTIMAL and run.value != best:
            return f"called {run.value} optimal, but a plan has {best}"
        if run.bound is None:
            return None
        # Stored values are rounded to floats, which keeps their order: no tolerance is needed.
        beats_bound = best > run.bound if run.maximise else best < run.bound
        if beats_bound:
            return f"gave the bound {run.bound}, but a plan has {best}"
        return None

    def has_standing_claim(self, run: RunSummary) -> bool:
        """Whether the run makes a claim that no plan refutes."""
        return run.claim is not None and self.refutation(run) is None

    def refutation(self, run: RunSummary) -> str | None:
        """Describe the run's claim that the best known plan refutes, if it has one."""
        best = self.best.get(run.instance)
        if best is None or run.claim is None:
            return None
        if run.own_value is None:
            return f"declared optimal and found no plan, but a plan has the value {best}"
        if abs(run.own_value - best) > run.tie_margin:
            return f"declared optimal and found {run.own_value}, but a plan has {best}"
        return None

    @cached_property
    def times(self) -> Efforts:
        """The `time_measure` of each configuration on each instance."""
        return self._efforts(self.time_measure[1])

    @cached_property
    def expansions(self) -> Efforts:
        return self._efforts(lambda run: run.expansions)

    def _efforts(self, measure: Measure) -> Efforts:
        efforts = {}
        for label, tasks in self.by_task.items():
            medians = {}
            for instance, runs in tasks.items():
                numbers = [measure(run) if run.has_answer else math.inf for run in runs]
                known = [number for number in numbers if number is not None]
                if len(known) == len(numbers):
                    medians[instance] = median(known)
            if any(number != math.inf for number in medians.values()):
                efforts[label] = medians
        return efforts

    @cached_property
    def time_measure(self) -> tuple[str, Measure]:
        """The best measure of a run's time that all runs with an answer have, and its name."""
        if all(run.planner_cpu_seconds is not None for run in self.runs if run.has_answer):
            return "Planner's CPU time (s)", lambda run: run.planner_cpu_seconds
        return "Wall time (s)", lambda run: run.wall_seconds

    @cached_property
    def competition_scores(self) -> dict[str, Callable[[RunSummary], float]]:
        """The three scores that planning competitions add up over their tasks, by name."""
        return {"Coverage": coverage, "Quality": self.quality_score, "Agile": agile}


def coverage(run: RunSummary) -> float:
    """Return 1 for a run with a valid plan."""
    return float(run.status.has_plan)


def agile(run: RunSummary) -> float:
    """Return the score of the competition's agile track, which is for the time to a first plan."""
    return _speed_score(run.first_plan_seconds, run.time_limit)


def _speed_score(seconds: float | None, time_limit: float) -> float:
    """Return 1 within a second, falling with log time to 0 at the limit; 0 for never."""
    if seconds is None:
        return 0.0
    if seconds <= 1 or time_limit <= 1:  # The logarithms below must be positive.
        return 1.0
    return max(1 - math.log(seconds) / math.log(time_limit), 0)


def _closeness(value: Value, best: Value) -> float:
    """Return the smaller of two numbers over the larger, by size; 0 if their signs differ."""
    gap = abs(value - best)
    if gap == 0:
        return 1.0
    if 0 <= best < value:  # The usual case, spelt out since a large report asks a million times.
        return 1 - gap / value
    return max(1 - gap / max(abs(best), abs(value)), 0)
