"""What an experiment stores: a manifest of its runs, and one record for each finished run.

Readers ignore keys that they do not know, so a new optional key needs no new format version.
"""

import hashlib
import re
from decimal import Decimal
from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict

from museplan.runtime.result import Status

FORMAT_VERSION = 1

_KEY_NAME_LENGTH = 120  # Well below the 255 bytes that a file name may have.
_KEY_DIGEST_LENGTH = 8


def _whole_if_text(value: object) -> object:
    """`solve --json` gives a number beyond the range of floats as text, such as "1e+400"."""
    if isinstance(value, str) and re.fullmatch(r"-?[0-9.]+e\+[0-9]{1,4}", value):
        return int(Decimal(value))
    return value


Value = Annotated[int | float, BeforeValidator(_whole_if_text)]
"""A value of a task's metric."""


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
    """The recipe or folder that the instance comes from."""
    planner: str
    maximise: bool
    """Whether a higher value is better."""
    temporal: bool = False
    """Whether the steps of the task's plans have times."""
    time_limit: float
    memory_limit: int
    input_hash: str
    """A hash of the task's text, the configuration, the limits and the versions."""

    @property
    def key(self) -> str:
        """A file name that no other run of the experiment has."""
        names = f"{self.instance}--{self.configuration}--{self.seed}"
        readable = re.sub(r"[^A-Za-z0-9_-]+", "_", names)[-_KEY_NAME_LENGTH:]
        # Different names may look the same once they are cleaned and cut.
        identity = repr((self.instance, self.configuration, self.seed))
        digest = hashlib.sha256(identity.encode()).hexdigest()[:_KEY_DIGEST_LENGTH]
        return f"{readable}-{digest}"


class Record(PlannedRun):
    """One finished run. The fields from `status` to `ended` are keys of `solve --json`."""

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
    wall_seconds: float = 0
    cpu_seconds: float = 0
    peak_megabytes: float = 0
    versions: dict[str, str] = {}
    """The versions of museplan and of the planner, by package."""
    machine: dict[str, str] = {}
    log: str = ""


class Manifest(Stored):
    """The runs that an experiment consists of."""

    version: Literal[1] = 1
    suite: str
    runs: dict[str, str]
    """The input hash for each run's key."""
    skipped: dict[str, str] = {}
    """For each configuration that could not run, how to install its planner."""
