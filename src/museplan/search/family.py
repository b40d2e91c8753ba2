"""The search family."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from museplan.family import Family, Recognised
from museplan.pddl import Task
from museplan.search.command import search
from museplan.search.recognised import SearchTask
from museplan.search.recognition import match

if TYPE_CHECKING:
    from museplan.files.documents import Document


class Searches(Family):
    name = "search"
    solvers = SearchTask.solvers
    command = staticmethod(search)

    def recognise(self, task: Task) -> Recognised | None:
        found = match(task)
        return SearchTask(found) if found else None

    def generate(self, recipe: "Document", seed: int | None) -> Iterator[Task]:
        from museplan.search.generator import tasks_of  # Imports pydantic.

        return tasks_of(recipe, seed)
