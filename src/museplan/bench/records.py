"""What an experiment stores: a manifest of its runs, and one record for each finished run."""

import hashlib
import re
from typing import Literal

from pydantic import BaseModel, ConfigDict

from museplan.runtime.result import Status

VERSION = 1

Value = int | float


class Stored(BaseModel):
    model_config = ConfigDict(frozen=True)


class RunId(Stored):
    instance: str
    configuration: str
    seed: int

    @property
    def key(self) -> str:
        """A file name that no other run has, whatever its names hold."""
        names = f"{self.instance}--{self.configuration}--{self.seed}"
        digest = hashlib.sha256(repr((self.instance, self.configuration, self.seed)).encode())
        return f"{re.sub(r'[^A-Za-z0-9_-]+', '_', names)[-120:]}-{digest.hexdigest()[:8]}"


class Planned(RunId):
    """All that is known of a run before it starts."""

    group: str
    planner: str
    maximise: bool
    time_limit: float
    memory_limit: int
    input_hash: str
    """Of the task's text, configuration, limits and versions. A change redoes the run."""


class Record(Planned):
    version: Literal[1] = 1
    status: Status
    message: str = ""
    value: Value | None = None
    raw_value: Value | None = None
    bound: Value | None = None
    improvements: list[tuple[float, Value]] = []
    plan: list[str] | None = None
    nodes: int | None = None
    wall_seconds: float = 0
    cpu_seconds: float = 0
    peak_megabytes: float = 0
    versions: dict[str, str] = {}
    machine: dict[str, str] = {}
    log: str = ""


class Manifest(Stored):
    version: Literal[1] = 1
    suite: str
    runs: dict[str, str]
    """The input hash for each run's key."""
    skipped: dict[str, str] = {}
    """For each configuration that could not run, how to install its planner."""
