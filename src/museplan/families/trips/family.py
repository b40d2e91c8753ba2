"""The trip family, as the registry of families lists it."""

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
        encoding = match(task)
        if encoding is None:
            return None
        return TripTask(encoding)

    def generate(self, recipe: "Document", seed: int | None) -> Iterator[Task]:
        # Imported late, because it loads pydantic, which solving does not need.
        from museplan.families.trips.generator import generate_tasks

        return generate_tasks(recipe, seed)
