"""How a problem family plugs into the pipeline."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import TYPE_CHECKING

from museplan.pddl import Plan, Task
from museplan.planners.planner import Planner
from museplan.planners.result import Ending
from museplan.planners.run import Run

if TYPE_CHECKING:
    from museplan.files.documents import Document


class Recognised(ABC):
    """A task that a family has found to be one of its own."""

    preferred: tuple[str, ...]
    """The planners that `auto` tries, in order."""

    @abstractmethod
    def obstacle(self) -> str:
        """Why the task plainly has no plan, or nothing. This must be a proof."""

    @abstractmethod
    def solve(self, planner: Planner, run: Run) -> Ending:
        """Let the planner work, on an encoding that suits it if the family has one."""

    @abstractmethod
    def describe(self, plan: Plan) -> str:
        """A valid plan in the family's own terms."""


class Family(ABC):
    name: str
    planners: tuple[Planner, ...] = ()
    """Solvers that take only this family's tasks."""

    @abstractmethod
    def recognise(self, task: Task) -> Recognised | None:
        """Decide by the task's structure, never by its names."""

    @abstractmethod
    def generate(self, recipe: "Document", seed: int | None) -> Iterator[Task]:
        """The recipe's tasks. Without a seed, the recipe's own is used."""
