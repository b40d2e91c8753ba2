"""Judges each run against the best that any run of the experiment reached on its instance.

Every stored plan has been validated, so the best known value is truly reachable. A proof or a
bound that it contradicts is therefore a fault of the planner that gave it.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from statistics import fmean
from typing import TypeVar

from museplan.bench.records import Record, Value
from museplan.pddl.task import DEFAULT_TOLERANCE
from museplan.runtime.result import Status

Key = TypeVar("Key")

# The classes of Le Berre, Marquis and Roussel (2013), and one for runs without a plan.
REGRET_CLASSES = ("OPT", "BEST", "10", "20", "50", "50+", "none")
_REGRET_PERCENTS = (10, 20, 50)
_REGRET_DIGITS = 9

_FAILURES = (Status.ERROR, Status.INVALID_PLAN)


def grouped(records: Iterable[Record], key: Callable[[Record], Key]) -> dict[Key, list[Record]]:
    """Return the records by their key, in the order in which the keys first appear."""
    groups: dict[Key, list[Record]] = {}
    for record in records:
        groups.setdefault(key(record), []).append(record)
    return groups


class Scores:
    """The runs of an experiment, with the measures that compare them."""

    def __init__(self, records: list[Record]) -> None:
        self.records = records
        self.by_configuration = grouped(records, lambda record: record.configuration)
        self.by_instance = grouped(records, lambda record: record.instance)

        self.best: dict[str, Value] = {}
        """The best known value of each instance for which some run found a plan."""
        for instance, runs in self.by_instance.items():
            values = [run.value for run in runs if run.value is not None]
            if values:
                self.best[instance] = max(values) if runs[0].maximise else min(values)

    def quality(self, record: Record, by_seconds: float = math.inf) -> float:
        """Return how close a run had come to the best known value by some time, from 0 to 1.

        A run without a plan scores 0, unless it proved that there is none.
        """
        best = self.best.get(record.instance)
        if best is None:  # No run has a plan, so the best answer is a proof that there is none.
            is_proven = record.status is Status.UNSOLVABLE and record.wall_seconds <= by_seconds
            return 1.0 if is_proven else 0.0
        for seconds, value in reversed(_improvements(record)):
            if seconds <= by_seconds:
                return _closeness(value, best)
        return 0.0

    def mean_quality(self, records: list[Record], by_seconds: float = math.inf) -> float:
        return fmean(self.quality(record, by_seconds) for record in records)

    def ranking(self) -> list[str]:
        """Return the configurations, the one with the highest mean quality first."""
        means = {label: self.mean_quality(runs) for label, runs in self.by_configuration.items()}
        return sorted(means, key=lambda label: -means[label])

    def raw_quality(self, record: Record) -> float:
        """Return the quality of the planner's own plan, before shortening."""
        if record.raw_value is None:
            return self.quality(record)
        return _closeness(record.raw_value, self.best[record.instance])

    def time_to_best(self, record: Record) -> float | None:
        """Return when the run found a plan of the best known value, or None if it never did."""
        for seconds, value in _improvements(record):
            if abs(value - self.best[record.instance]) <= _tie_margin(record):
                return seconds
        return None

    def time_score(self, record: Record) -> float:
        """Return 1 for the best known value within a second, falling with log time to 0."""
        seconds = self.time_to_best(record)
        if seconds is None:
            return 0.0
        if seconds <= 1 or record.time_limit <= 1:  # The logarithms below must be positive.
            return 1.0
        return max(1 - math.log(seconds) / math.log(record.time_limit), 0)

    def regret_class(self, record: Record) -> str:
        """Return one of REGRET_CLASSES. Regret is the shortfall from the best known, in percent."""
        if record.value is None:
            return "none"
        if record.value == self.best[record.instance]:
            return "OPT" if record.status is Status.OPTIMAL else "BEST"
        # Without rounding, the error of floats could push exactly 10% into the next class.
        regret = round(100 * (1 - self.quality(record)), _REGRET_DIGITS)
        for percent in _REGRET_PERCENTS:
            if regret <= percent:
                return str(percent)
        return "50+"

    def is_settled(self, instance: str) -> bool:
        """Whether some run proved the best known value optimal, or that there is no plan."""
        best = self.best.get(instance)  # None, like the value of an `unsolvable` run.
        return any(run.status.is_proof and run.value == best for run in self.by_instance[instance])

    def faults(self) -> Iterator[tuple[Record, str]]:
        """Yield each run that failed or that another run contradicts, with what is wrong."""
        for record in self.records:
            if record.status in _FAILURES:
                yield record, f"{record.status}: {record.message}"
            elif record.status is Status.SOLVED and record.ended in _FAILURES:
                # Its plan is valid, so the status alone would hide the failure.
                yield record, f"failed after finding a plan: {record.message}"
            elif contradiction := self.contradiction(record):
                yield record, f"contradiction: {contradiction}"

    def contradiction(self, record: Record) -> str | None:
        """Describe the run's claim that the best known plan refutes, if it made one."""
        best = self.best.get(record.instance)
        if best is None:
            return None
        if record.status is Status.UNSOLVABLE:
            return f"called unsolvable, but a plan has the value {best}"
        if record.status is Status.OPTIMAL and record.value != best:
            return f"called {record.value} optimal, but a plan has {best}"
        if record.bound is None:
            return None
        # Stored values are rounded to floats, which keeps their order: no tolerance is needed.
        beats_bound = best > record.bound if record.maximise else best < record.bound
        if beats_bound:
            return f"gave the bound {record.bound}, but a plan has {best}"
        return None


def _improvements(record: Record) -> list[tuple[float, Value]]:
    """Return the improvements that count."""
    # When a family's own check rejects a plan, the run loses the plan but keeps its history.
    if record.value is None:
        return []
    return record.improvements


def _tie_margin(record: Record) -> Value:
    """Return by how much a run may miss the best known value, and still have reached it."""
    if not record.temporal:
        return 0
    # A step starts a small gap after one that it waits for. So two schedules that are equally
    # good may differ by a gap for each step, as 41.0004 and 41.0005 do.
    return float(len(record.plan or ()) * DEFAULT_TOLERANCE)


def _closeness(value: Value, best: Value) -> float:
    """Return the smaller of two numbers over the larger, by size; 0 if their signs differ."""
    gap = abs(value - best)
    if gap == 0:
        return 1.0
    return max(1 - gap / max(abs(best), abs(value)), 0)
