"""The museum family."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from museplan.families.family import Family
from museplan.families.museum.recognised import MuseumTask
from museplan.families.museum.recognition import match
from museplan.pddl import Task
from museplan.pipeline.recognised import Recognised

if TYPE_CHECKING:
    from museplan.base.documents import Document


class Museums(Family):
    name = "museum"
    solvers = MuseumTask.solvers

    def recognise(self, task: Task) -> Recognised | None:
        found = match(task)
        return MuseumTask(found) if found else None

    def generate(self, recipe: "Document", seed: int | None) -> Iterator[Task]:
        from museplan.families.museum.generator.recipe import tasks_of  # Imports pydantic.

        return tasks_of(recipe, seed)
