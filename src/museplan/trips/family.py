"""The trip family."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from museplan.family import Family, Recognised
from museplan.pddl import Task
from museplan.trips.command import trip
from museplan.trips.recognised import TripTask
from museplan.trips.recognition import match

if TYPE_CHECKING:
    from museplan.files.documents import Document


class Trips(Family):
    name = "trip"
    solvers = TripTask.solvers
    command = staticmethod(trip)

    def recognise(self, task: Task) -> Recognised | None:
        found = match(task)
        return TripTask(found) if found else None

    def generate(self, recipe: "Document", seed: int | None) -> Iterator[Task]:
        from museplan.trips.generator import tasks_of  # Imports pydantic.

        return tasks_of(recipe, seed)
