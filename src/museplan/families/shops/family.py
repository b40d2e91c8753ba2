"""The shop family's entry in the registry of families."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from museplan.families.family import Family
from museplan.families.shops.pddl.recognition import match
from museplan.families.shops.recognised import ShopTask
from museplan.pddl import Task
from museplan.pipeline.recognised import Recognised

if TYPE_CHECKING:
    from museplan.base.documents import Document


class Shops(Family):
    name = "shop"
    solvers = ShopTask.solvers
    is_temporal = True

    def recognise(self, task: Task) -> Recognised | None:
        encoding = match(task)
        return ShopTask(encoding) if encoding else None

    def generate(self, recipe: "Document", seed: int | None) -> Iterator[Task]:
        from museplan.families.shops.generator import tasks_of  # Imports pydantic.

        return tasks_of(recipe, seed)
