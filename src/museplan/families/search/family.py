"""The search family's entry in the registry of families."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from museplan.families.family import Family
from museplan.families.search.recognised import SearchTask
from museplan.families.search.recognition import match
from museplan.pddl import Task
from museplan.pipeline.recognised import Recognised

if TYPE_CHECKING:
    from museplan.base.documents import Document


class Searches(Family):
    name = "search"
    solvers = SearchTask.solvers

    def recognise(self, task: Task) -> Recognised | None:
        encoding = match(task)
        return SearchTask(encoding) if encoding else None

    def generate(self, recipe: "Document", seed: int | None) -> Iterator[Task]:
        from museplan.families.search.generator import tasks_of  # Imports pydantic.

        return tasks_of(recipe, seed)
