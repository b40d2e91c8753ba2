"""A museum visit as the pipeline sees it."""

from museplan.family import Recognised
from museplan.museum.itinerary import itinerary
from museplan.museum.obstacles import obstacle
from museplan.museum.recognition import Match
from museplan.museum.solvers.boolean.planners import SOLVERS as BOOLEAN_SOLVERS
from museplan.museum.solvers.planners import SOLVERS, MuseumSolver
from museplan.pddl import Plan
from museplan.planners.engine import Engine
from museplan.planners.planner import Planner
from museplan.planners.result import Ending
from museplan.planners.run import Run


class MuseumTask(Recognised):
    solvers = (*SOLVERS, *BOOLEAN_SOLVERS)
    preferred = ("exact", "fast-downward", "exhaustive")

    def __init__(self, found: Match, known_obstacle: str = "") -> None:
        self._match, self._known_obstacle = found, known_obstacle

    def obstacle(self) -> str:
        return self._known_obstacle or obstacle(self._match.visit)

    def solve(self, planner: Planner, run: Run) -> Ending:
        if isinstance(planner, MuseumSolver):
            return planner.solve_visit(run, self._match)
        if isinstance(planner, Engine) and planner.blind_search:
            from museplan.museum.encodings.rounds import plan_in_rounds  # Imports numpy.

            return plan_in_rounds(planner, run, self._match)
        return planner.solve(run)

    def describe(self, plan: Plan) -> str:
        return itinerary(self._match, plan)
