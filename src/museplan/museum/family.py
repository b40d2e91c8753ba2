"""The museum family."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from museplan.family import Family, Recognised
from museplan.museum.command import tour
from museplan.museum.recognised import MuseumTask
from museplan.museum.recognition import match
from museplan.pddl import Task

if TYPE_CHECKING:
    from museplan.files.documents import Document


class Museums(Family):
    name = "museum"
    solvers = MuseumTask.solvers
    command = staticmethod(tour)

    def recognise(self, task: Task) -> Recognised | None:
        found = match(task)
        return MuseumTask(found) if found else None

    def generate(self, recipe: "Document", seed: int | None) -> Iterator[Task]:
        from museplan.museum.generator.recipe import tasks_of  # Imports pydantic.

        return tasks_of(recipe, seed)
