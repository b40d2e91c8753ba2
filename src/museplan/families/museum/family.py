"""The museum family: recognises museum visits, and generates them from recipes."""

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
    """The personalised museum visit of Le Berre, Marquis and Roussel (2013)."""

    name = "museum"
    solvers = MuseumTask.solvers

    def recognise(self, task: Task) -> Recognised | None:
        found = match(task)
        if found is None:
            return None
        return MuseumTask(found)

    def generate(self, recipe: "Document", seed: int | None) -> Iterator[Task]:
        # Recipes need pydantic, which is too slow to import for every command.
        from museplan.families.museum.generator.recipe import tasks_of

        return tasks_of(recipe, seed)
