"""A job: one run with all that it needs, so that a worker needs no shared file system."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from museplan.base.writing import write_bytes
from museplan.bench.instances import TaskTexts
from museplan.bench.own_planner import OwnPlanner
from museplan.bench.records import PlannedRun, Record


@dataclass(frozen=True)
class Job:
    """A run, its task's text and, if the planner is the user's own, its files."""

    planned: PlannedRun
    texts: TaskTexts
    own_planner: OwnPlanner | None = None

    def write_task(self, folder: Path) -> None:
        """Write the task where the run's command expects it, seen from a folder."""
        domain_file, problem_file = self.planned.task_files
        write_bytes(folder / domain_file, self.texts.domain)
        write_bytes(folder / problem_file, self.texts.problem)


class Finished(NamedTuple):
    """What comes back from a job."""

    record: Record
    compressed_log: bytes
