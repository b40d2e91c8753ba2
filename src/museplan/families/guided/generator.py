"""The guided museum's entry in the registry of generators."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from museplan.families.family import TaskGenerator
from museplan.pddl import Task

if TYPE_CHECKING:
    from museplan.base.documents import Document


class GuidedMuseums(TaskGenerator):
    name = "guided"

    def generate(self, recipe: "Document", seed: int | None) -> Iterator[Task]:
        # Recipes need pydantic, which is too slow to import for every command.
        from museplan.families.guided.drawing import tasks_of

        return tasks_of(recipe, seed)
