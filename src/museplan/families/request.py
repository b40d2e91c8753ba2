"""A user's question as a task, and the answer in the user's own terms."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from museplan.pddl import Task
from museplan.pipeline.recognised import Recognised
from museplan.runtime.result import Result
from museplan.runtime.settings import Settings


class Answer(NamedTuple):
    """What a command shows for a result."""

    text: str
    """For a person. The command adds the result's summary line."""
    fields: Mapping[str, object] = {}
    """What `--json` prints besides the result."""
    files: Mapping[Path, str] = {}
    """The files to write, with their contents."""


class Request(ABC):
    """What a user asked for: a task, and how to present its result."""

    task: Task
    recognised: Recognised | None
    legend: Mapping[str, str] = {}
    """What each of the task's objects stands for, for comments in exported PDDL."""

    def settings(self, given: Settings) -> Settings:
        """Adjust the user's settings to this kind of request."""
        return given

    def caveats(self, result: Result) -> list[str]:
        """Return warnings of what the task allows in a plan, but the user is unlikely to want."""
        return []

    @abstractmethod
    def answer(self, result: Result) -> Answer:
        """Present a result of the task."""
