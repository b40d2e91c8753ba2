"""The trip family."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from museplan.families.family import Family
from museplan.families.trips.recognised import TripTask
from museplan.families.trips.recognition import match
from museplan.pddl import Task
from museplan.pipeline.recognised import Recognised

if TYPE_CHECKING:
    from museplan.base.documents import Document


class Trips(Family):
    name = "trip"
    solvers = TripTask.solvers

    def recognise(self, task: Task) -> Recognised | None:
        found = match(task)
        return TripTask(found) if found else None

    def generate(self, recipe: "Document", seed: int | None) -> Iterator[Task]:
        from museplan.families.trips.generator import tasks_of  # Imports pydantic.

        return tasks_of(recipe, seed)
