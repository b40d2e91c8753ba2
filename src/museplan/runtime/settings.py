"""What the user asks of a solve."""

import math
import os
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from museplan.base.errors import InputError

DEFAULT_TIME_LIMIT = 60.0
DEFAULT_MEMORY_LIMIT = 4096
_MOST_DEFAULT_JOBS = 4


class Mode(StrEnum):
    """How long a planner goes on after its first plan."""

    SATISFICING = "satisficing"
    """Stop at the first plan."""
    ANYTIME = "anytime"
    """Keep improving the plan."""
    OPTIMAL = "optimal"
    """Spend the time on a proof."""


class GoodEnough(NamedTuple):
    """A rule for stopping before the optimum is proven."""

    seconds: float
    """The run goes on for at least so long after its first plan."""
    gap: float
    """After that it stops once its plan is within this share of the bound."""


@dataclass(frozen=True)
class Settings:
    """The limits and choices of one solve. Values out of range raise InputError."""

    mode: Mode = Mode.ANYTIME
    time_limit: float = DEFAULT_TIME_LIMIT
    """Seconds of wall time, reading and post-processing included."""
    memory_limit: int = DEFAULT_MEMORY_LIMIT
    """Megabytes for all the planners' processes together."""
    seed: int = 0
    options: tuple[str, ...] = ()
    """The planner's own options, in place of ours."""
    keep: Path | None = None
    """A folder in which to keep each planner process's files."""
    good_enough: GoodEnough | None = None
    break_ties: bool = False
    """Let a family's solver choose among equally good plans, as by walking less."""
    shorten: bool = True
    jobs: int | None = None
    """How many planners `auto` may run at once; see `cores`."""
    explain: bool = True
    """Look for the cause if there is no plan, and for faults of the task that bear on a plan."""
    cpu_limit: float | None = None
    """Seconds of CPU time for this process since its start, with all processes that it starts."""

    def __post_init__(self) -> None:
        if not 0 < self.time_limit < math.inf:
            raise InputError(f"the time limit must be a positive number, not {self.time_limit}")
        if self.cpu_limit is not None and not 0 < self.cpu_limit < math.inf:
            raise InputError(f"the CPU limit must be a positive number, not {self.cpu_limit}")
        if self.memory_limit <= 0:
            raise InputError(f"the memory limit must be positive, not {self.memory_limit}")
        if not 0 <= self.seed < 2**31:
            raise InputError(f"the seed must be between 0 and {2**31 - 1}, not {self.seed}")
        if self.jobs is not None and self.jobs < 1:
            raise InputError(f"the number of jobs must be at least 1, not {self.jobs}")

    @property
    def time_budget(self) -> float:
        """The seconds that work on one core may take: the lower of the two limits."""
        return min(self.time_limit, self.cpu_limit or math.inf)

    @property
    def memory_bytes(self) -> int:
        return self.memory_limit * 2**20

    @property
    def cores(self) -> int:
        """`jobs`, or by default the cores that this process may use, up to four."""
        return self.jobs or min(_available_cores(), _MOST_DEFAULT_JOBS)


def _available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):  # macOS has no affinity.
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
