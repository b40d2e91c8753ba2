"""A museum visit as the pipeline sees it."""

from museplan.families.museum.infeasibility import infeasibility
from museplan.families.museum.itinerary import itinerary
from museplan.families.museum.recognition import Match
from museplan.families.museum.solvers.boolean.planners import SOLVERS as BOOLEAN_SOLVERS
from museplan.families.museum.solvers.planners import SOLVERS, MuseumSolver
from museplan.pddl import Plan
from museplan.pipeline.recognised import Recognised
from museplan.runtime.engine import Engine
from museplan.runtime.planner import Planner
from museplan.runtime.result import Outcome
from museplan.runtime.run import Run


class MuseumTask(Recognised):
    """A task that is a museum visit.

    A caller that already knows why the visit has no tour passes that as `known_infeasibility`,
    so that the user reads it in the museum's own names.
    """

    solvers = (*SOLVERS, *BOOLEAN_SOLVERS)
    preferred = ("exact", "fast-downward", "exhaustive")

    def __init__(self, found: Match, known_infeasibility: str = "") -> None:
        self._match = found
        self._known_infeasibility = known_infeasibility

    def infeasibility(self) -> str:
        return self._known_infeasibility or infeasibility(self._match.visit)

    def solve(self, planner: Planner, run: Run) -> Outcome:
        if isinstance(planner, MuseumSolver):
            return planner.solve_visit(run, self._match)

        # A general planner does far better on sweeps, if it can search for a cheapest plan.
        if isinstance(planner, Engine) and planner.blind_search:
            from museplan.families.museum.encodings.rounds import plan_in_rounds  # Imports numpy.

            return plan_in_rounds(planner, run, self._match)

        return planner.solve(run)

    def describe(self, plan: Plan) -> str:
        return itinerary(self._match, plan)
