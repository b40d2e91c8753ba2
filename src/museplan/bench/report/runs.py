"""What a report keeps of each record.

A record holds its plan, its log and its commands, which together are a hundred times as large.
"""

import sys
from array import array
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple, Self, TypeVar

from museplan.bench.records import Figures, Record, Value
from museplan.pddl.task import DEFAULT_TOLERANCE
from museplan.runtime.log_patterns import EXPANSIONS
from museplan.runtime.result import Status
from museplan.runtime.settings import Mode

Key = TypeVar("Key")

_ANSWERS = (Status.OPTIMAL, Status.SOLVED, Status.UNSOLVABLE)


class Conditions(NamedTuple):
    """What a configuration's runs are expected to have in common. The fields are a Record's."""

    planner: str
    options: str
    mode: Mode | None
    as_written: bool
    shorten: bool
    time_limit: float
    cpu_limit: float | None
    memory_limit: int
    versions: tuple[tuple[str, str], ...]
    hashes: tuple[tuple[str, str], ...]

    @classmethod
    def of(cls, record: Record) -> "Conditions":
        conditions = cls(
            record.planner,
            record.options,
            record.mode,
            record.as_written,
            record.shorten,
            record.time_limit,
            record.cpu_limit,
            record.memory_limit,
            tuple(record.versions.items()),
            tuple(record.hashes.items()),
        )
        return _first_equal(conditions)

    def describe_planner(self) -> str:
        parts = [
            self.planner,
            f"mode {self.mode}" if self.mode else "",
            "as written" if self.as_written else "",
            "" if self.shorten else "not shortened",
        ]
        return ", ".join(filter(None, parts))

    def describe_limits(self) -> str:
        seconds = f"{self.time_limit:g} s"
        if self.cpu_limit:
            seconds = f"{self.cpu_limit:g} s of CPU time within {seconds}"
        return f"{seconds} and {self.memory_limit} MB"


@lru_cache(maxsize=1024)
def _first_equal(conditions: Conditions) -> Conditions:
    """Let thousands of runs share one object."""
    return conditions


@dataclass(slots=True, eq=False)
class RunSummary:
    """One run. A field without a remark is that of its Record."""

    instance: str
    configuration: str
    seed: int
    group: str
    planner: str
    task_hash: str
    maximise: bool
    seeded: bool | None
    status: Status
    ended: Status | None
    claim: Status | None
    message: str
    value: Value | None
    raw_value: Value | None
    bound: Value | None
    nodes: int | None
    horizon: int | None
    wall_seconds: float
    cpu_seconds: float
    peak_megabytes: float
    planner_cpu_seconds: float | None
    planner_megabytes: float | None
    waited_seconds: float | None
    starved: bool
    figures: Figures
    conditions: Conditions
    processor: str
    day: str
    has_cpu_clock: bool
    """Whether the next three are CPU time, as under a CPU limit, and not wall time."""
    time_limit: float
    seconds: float
    plan_times: Sequence[float]
    """When each better plan came."""
    plan_values: list[Value]
    tie_margin: Value
    """By how much the run may miss the best known value, and still have reached it."""

    @classmethod
    def of(cls, record: Record) -> Self:
        # When a family's own check rejects a plan, the run loses the plan but keeps its history.
        improvements = [] if record.value is None else record.improvements
        times = [seconds for seconds, _ in improvements]
        if improvements and record.improvement_cpu_seconds:
            times = record.improvement_cpu_seconds
        return cls(
            instance=sys.intern(record.instance),
            configuration=sys.intern(record.configuration),
            seed=record.seed,
            group=sys.intern(record.group),
            planner=sys.intern(record.planner),
            task_hash=sys.intern(record.task_hash),
            maximise=record.maximise,
            seeded=record.seeded,
            status=record.status,
            ended=record.ended,
            claim=record.claim,
            message=record.message,
            value=record.value,
            raw_value=record.raw_value,
            bound=record.bound,
            nodes=record.nodes,
            horizon=record.horizon,
            wall_seconds=record.wall_seconds,
            cpu_seconds=record.cpu_seconds,
            peak_megabytes=record.peak_megabytes,
            planner_cpu_seconds=record.planner_cpu_seconds,
            planner_megabytes=record.planner_megabytes,
            waited_seconds=record.waited_seconds,
            starved=record.starved,
            figures=record.figures,
            conditions=Conditions.of(record),
            processor=sys.intern(record.machine.get("processor", "")),
            day=sys.intern(record.date.partition("T")[0]),
            has_cpu_clock=record.cpu_limit is not None,
            time_limit=min(record.time_limit, record.cpu_limit or record.time_limit),
            seconds=record.cpu_seconds if record.cpu_limit else record.wall_seconds,
            plan_times=array("d", times),
            plan_values=[value for _, value in improvements],
            tie_margin=_tie_margin(record),
        )

    def __reduce__(self) -> tuple[type[Self], tuple[object, ...]]:
        """Pickle the values alone, which is several times as fast as with their names."""
        return type(self), _all_values(self)

    @property
    def has_answer(self) -> bool:
        """Whether it has a plan, or a proof or a claim that there is none."""
        return self.status in _ANSWERS or self.claim is not None

    @property
    def first_plan_seconds(self) -> float | None:
        return self.plan_times[0] if self.plan_times else None

    @property
    def own_value(self) -> Value | None:
        """The value of the planner's own plan, before shortening."""
        return self.value if self.raw_value is None else self.raw_value

    @property
    def expansions(self) -> Value | None:
        return self.figure(EXPANSIONS)

    def figure(self, name: str) -> Value | None:
        """Return a figure from the log, unless the planner was stopped and it is only a part."""
        is_whole = self.ended in _ANSWERS or self.claim is not None
        return self.figures.get(name) if is_whole else None


_all_values = attrgetter(*(field.name for field in fields(RunSummary)))


def _tie_margin(record: Record) -> Value:
    if not record.temporal:
        return 0
    # A step starts a small gap after one that it waits for. So two schedules that are equally
    # good may differ by a gap for each step, as 41.0004 and 41.0005 do.
    return float(len(record.plan or ()) * DEFAULT_TOLERANCE)


def grouped(
    runs: Iterable[RunSummary], key: Callable[[RunSummary], Key]
) -> dict[Key, list[RunSummary]]:
    """Return the runs by their key, in the order in which the keys first appear."""
    groups: dict[Key, list[RunSummary]] = {}
    for run in runs:
        groups.setdefault(key(run), []).append(run)
    return groups
