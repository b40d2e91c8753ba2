"""What an experiment stores: a manifest of its runs, and one record for each finished run.

Readers ignore keys that they do not know, so a new optional key needs no new format version.
"""

import hashlib
import re
from datetime import UTC, datetime
from decimal import Decimal
from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict

from museplan.runtime.log_patterns import LogPattern
from museplan.runtime.result import Status
from museplan.runtime.settings import Mode

FORMAT_VERSION = 1

MANIFEST_FILE = "experiment.json"
PLANNERS_FOLDER = "planners"

_KEY_NAME_LENGTH = 120  # Well below the 255 bytes that a file name may have.
_KEY_DIGEST_LENGTH = 8


def _whole_if_text(value: object) -> object:
    """`solve --json` gives a number beyond the range of floats as text, such as "1e+400"."""
    if isinstance(value, str) and re.fullmatch(r"-?[0-9.]+e\+[0-9]{1,4}", value):
        return int(Decimal(value))
    return value


Value = Annotated[int | float, BeforeValidator(_whole_if_text)]
"""A value of a task's metric."""

Figures = dict[str, int | float]
"""Numbers from a planner's log, by name."""


def now() -> str:
    """Return the date and time in UTC, as in 2026-01-31T12:00:00+00:00."""
    return datetime.now(UTC).isoformat(timespec="seconds")


def run_key(instance: str, configuration: str, seed: int) -> str:
    """Return a file name that no other run of the experiment has."""
    names = f"{instance}--{configuration}--{seed}"
    readable = re.sub(r"[^A-Za-z0-9_-]+", "_", names)[-_KEY_NAME_LENGTH:]
    # Different names may look the same once they are cleaned and cut.
    identity = repr((instance, configuration, seed))
    digest = hashlib.sha256(identity.encode()).hexdigest()[:_KEY_DIGEST_LENGTH]
    return f"{readable}-{digest}"


def task_files(task_hash: str) -> tuple[str, str]:
    """Return where a task's domain and problem lie in a results folder."""
    return f"tasks/{task_hash}/domain.pddl", f"tasks/{task_hash}/problem.pddl"


class Stored(BaseModel):
    """An immutable object that is kept as JSON."""

    model_config = ConfigDict(frozen=True)


class PlannedRun(Stored):
    """All that is known of a run before it starts."""

    instance: str
    """The task's name, such as `watering/p1`."""
    configuration: str
    """The name that the suite gives to a planner with its options."""
    seed: int
    group: str
    """The domain or recipe that the instance comes from."""
    planner: str
    maximise: bool
    """Whether a higher value is better."""
    temporal: bool = False
    """Whether the steps of the task's plans have times."""
    time_limit: float
    memory_limit: int
    input_hash: str
    """A hash of the task, the configuration, the limits, the versions and the content hashes."""
    cpu_limit: float | None = None
    task_hash: str = ""
    command: list[str] = []
    """The run's command. It works in the results folder too."""
    options: str = ""
    """The planner's options, or the command of the user's own planner, as the suite has them."""
    mode: Mode | None = None
    as_written: bool = False
    shorten: bool = True
    planner_folder: str = ""
    """Where the results folder has the files of the user's own planner."""
    planner_origin: str = ""
    """The folder that those files were copied from."""
    seeded: bool | None = None
    """Whether the seed reaches the planner, if that is known."""
    declared_optimal: bool = False
    """Whether the suite says that the planner is optimal."""
    patterns: dict[str, LogPattern] = {}
    """The suite's own patterns for figures in the planner's log."""

    @property
    def key(self) -> str:
        """A file name that no other run of the experiment has."""
        return run_key(self.instance, self.configuration, self.seed)

    @property
    def task_files(self) -> tuple[str, str]:
        """Where the task's domain and problem lie in the results folder."""
        return task_files(self.task_hash)


class Record(PlannedRun):
    """One finished run. The fields from `status` to `claims_unsolvable` are keys of its JSON."""

    version: Literal[1] = 1
    status: Status
    message: str = ""
    value: Value | None = None
    raw_value: Value | None = None
    """The value of the planner's own plan, before shortening."""
    bound: Value | None = None
    improvements: list[tuple[float, Value]] = []
    """The seconds and the value of each plan that was better than all before it."""
    plan: list[str] | None = None
    nodes: int | None = None
    horizon: int | None = None
    """From a bounded search: no plan within so many steps or moves is better."""
    ended: Status | None = None
    """How the last planner ended, if that is known. It may have crashed after finding a plan."""
    claims_unsolvable: bool = False
    found_by: str = ""
    """The planner that gave the result. Under `auto`, it is a member of the portfolio."""
    wall_seconds: float = 0
    cpu_seconds: float = 0
    peak_megabytes: float = 0
    planner_cpu_seconds: float | None = None
    """The CPU time of the planner's processes, without museplan's own."""
    planner_megabytes: float | None = None
    waited_seconds: float | None = None
    """How long the run could have computed, but had no core."""
    starved: bool = False
    improvement_cpu_seconds: list[float] = []
    """Under a CPU limit, the CPU time at each of `improvements`."""
    figures: Figures = {}
    planner_commands: list[str] = []
    """The command line of each planner process that is a program."""
    date: str = ""
    """When the run began."""
    versions: dict[str, str] = {}
    """The versions of museplan and of the planner, by package."""
    hashes: dict[str, str] = {}
    """The content hashes of museplan, and of the planner or each of its files."""
    machine: dict[str, str] = {}
    log: str = ""
    """What `solve` printed, and the logs of planners that failed. logs/ has the whole."""

    @property
    def claim(self) -> Status | None:
        """OPTIMAL or UNSOLVABLE, if that is what the suite's declaration makes of the run.

        A claim is no proof. One of optimality is about `raw_value`, the planner's own plan.
        """
        if not self.declared_optimal:
            return None
        if self.status is Status.SOLVED and self.ended is Status.SOLVED:
            return Status.OPTIMAL
        if self.claims_unsolvable and not self.status.has_plan:
            return Status.UNSOLVABLE
        return None


class Manifest(Stored):
    """The runs that an experiment consists of."""

    version: Literal[1] = 1
    suite: str
    runs: dict[str, str]
    """The input hash for each run's key."""
    skipped: dict[str, str] = {}
    """For each configuration that could not run, how to install its planner."""
    date: str = ""
    """When the suite was last started or resumed."""
    libraries: dict[str, str] = {}
    """The versions of the packages that museplan depends on, at that time."""
