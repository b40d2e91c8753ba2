"""Judges each run against the best that any run of the experiment reached on its instance."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from museplan.bench.records import Record, Value
from museplan.runtime.result import Status

K = TypeVar("K")

REGRET_CLASSES = ("OPT", "BEST", "10", "20", "50", "50+", "none")


def grouped(records: Iterable[Record], key: Callable[[Record], K]) -> dict[K, list[Record]]:
    groups: dict[K, list[Record]] = {}
    for record in records:
        groups.setdefault(key(record), []).append(record)
    return groups


def _share(value: Value, best: Value) -> float:
    gap = abs(value - best)
    return max(1 - gap / max(abs(best), abs(value)), 0) if gap else 1.0


class Scores:
    def __init__(self, records: list[Record]) -> None:
        self.records = records
        self.by_configuration = grouped(records, lambda record: record.configuration)
        self.by_instance = grouped(records, lambda record: record.instance)
        self.best: dict[str, Value] = {}
        for name, runs in self.by_instance.items():
            if values := [run.value for run in runs if run.value is not None]:
                self.best[name] = max(values) if runs[0].maximise else min(values)

    def quality(self, record: Record, by: float = math.inf) -> float:
        """From 0 to 1: value over best for a maximised metric, best over value for a minimised one.

        With `by`, it counts only the plans found by that time. A proof of no plan scores 1.
        """
        best = self.best.get(record.instance)
        if best is None:
            return float(record.status is Status.UNSOLVABLE and record.wall_seconds <= by)
        reached = [value for at, value in record.improvements if at <= by]
        return _share(reached[-1], best) if reached else 0.0

    def raw_quality(self, record: Record) -> float:
        """The quality of the planner's own plan, before shortening."""
        if record.raw_value is None:
            return self.quality(record)
        return _share(record.raw_value, self.best[record.instance])

    def time_to_best(self, record: Record) -> float | None:
        """When the run found a plan as good as the best known, if it did."""
        return next(
            (at for at, value in record.improvements if value == self.best[record.instance]), None
        )

    def time_score(self, record: Record) -> float:
        """1 for a plan of the best known value within a second, falling with log time to 0."""
        seconds = self.time_to_best(record)
        if seconds is None or seconds <= 1 or record.time_limit <= 1:
            return float(seconds is not None)
        return max(1 - math.log(seconds) / math.log(record.time_limit), 0)

    def regret_class(self, record: Record) -> str:
        """The paper's classes: proven, best known, or the most regret in percent."""
        if record.value is None:
            return "none"
        if record.value == self.best[record.instance]:
            return "OPT" if record.status is Status.OPTIMAL else "BEST"
        regret = round(100 * (1 - self.quality(record)), 9)
        return next((str(most) for most in (10, 20, 50) if regret <= most), "50+")

    def is_settled(self, instance: str) -> bool:
        best = self.best.get(instance)
        return any(run.status.is_proof and run.value == best for run in self.by_instance[instance])

    def faults(self) -> Iterator[tuple[Record, str]]:
        """Crashes, invalid plans, and claims that another run's validated plan refutes."""
        for record in self.records:
            best = self.best.get(record.instance)
            if record.status in (Status.ERROR, Status.INVALID_PLAN):
                yield record, f"{record.status}: {record.message}"
            elif " crashed " in record.message or "not valid" in record.message:
                yield record, f"failed after finding a plan: {record.message}"
            elif best is None:
                continue
            elif record.status is Status.UNSOLVABLE:
                yield record, f"contradiction: called unsolvable, but a plan has the value {best}"
            elif record.status is Status.OPTIMAL and record.value != best:
                yield record, f"contradiction: called {record.value} optimal, but a plan has {best}"
            elif record.bound is not None and (
                record.bound < best if record.maximise else record.bound > best
            ):
                yield record, f"contradiction: gave the bound {record.bound}, but a plan has {best}"
