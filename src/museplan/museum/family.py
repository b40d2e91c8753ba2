"""The museum family as the pipeline sees it."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from museplan.family import Family, Recognised
from museplan.museum.itinerary import itinerary
from museplan.museum.obstacles import obstacle
from museplan.museum.recognition import Match, match
from museplan.museum.solvers.boolean.planners import SOLVERS as BOOLEAN_SOLVERS
from museplan.museum.solvers.planners import SOLVERS, MuseumSolver
from museplan.pddl import Plan, Task
from museplan.planners.engine import Engine
from museplan.planners.planner import Planner
from museplan.planners.result import Ending
from museplan.planners.run import Run

if TYPE_CHECKING:
    from museplan.files.documents import Document


class MuseumTask(Recognised):
    preferred = ("exact", "fast-downward", "exhaustive")

    def __init__(self, found: Match) -> None:
        self._match = found

    def obstacle(self) -> str:
        return obstacle(self._match.visit)

    def solve(self, planner: Planner, run: Run) -> Ending:
        if isinstance(planner, MuseumSolver):
            return planner.solve_visit(run, self._match)
        if isinstance(planner, Engine) and planner.blind_search:
            from museplan.museum.encodings.rounds import plan_in_rounds  # Imports numpy.

            return plan_in_rounds(planner, run, self._match)
        return planner.solve(run)

    def describe(self, plan: Plan) -> str:
        return itinerary(self._match, plan)


class Museums(Family):
    name = "museum"
    planners = (*SOLVERS, *BOOLEAN_SOLVERS)

    def recognise(self, task: Task) -> Recognised | None:
        found = match(task)
        return MuseumTask(found) if found else None

    def generate(self, recipe: "Document", seed: int | None) -> Iterator[Task]:
        from museplan.museum.generator.recipe import tasks_of  # Imports pydantic.

        return tasks_of(recipe, seed)
