"""A trip as the pipeline sees it: which planner gets which form of it, and what is proven."""

from dataclasses import replace
from functools import cached_property

from museplan.base.errors import UnsupportedError
from museplan.base.numbers import Number, show
from museplan.families.family import Solver
from museplan.families.trips import check
from museplan.families.trips.classical import classical_task, route_of
from museplan.families.trips.clock import Clock
from museplan.families.trips.infeasibility import (
    Constraint,
    conflict_text,
    exact_stay_hint,
    infeasibility,
)
from museplan.families.trips.model import Route
from museplan.families.trips.pddl import Encoding
from museplan.families.trips.scaling import ScaledTrip
from museplan.families.trips.views import itinerary_text
from museplan.pddl import Plan
from museplan.pipeline.recognised import Recognised
from museplan.runtime.encoded import EncodedRun
from museplan.runtime.engine import Engine
from museplan.runtime.kernels import Kernels
from museplan.runtime.planner import Planner
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run

_SOLVERS = f"{__package__}.solvers"
_KERNELS = Kernels(_SOLVERS)

_EXACT = Solver(
    name="exact",
    abilities="proves optima, or gives a bound",
    function=f"{_SOLVERS}.exact:solve",
    kernels=_KERNELS,
    is_seeded=False,
)
_MIP = Solver(
    name="mip",
    abilities="the time-expanded model on HiGHS; proves optima",
    function=f"{_SOLVERS}.mip:solve",
)
_IP = Solver(
    name="ip",
    abilities="Babukova's IP model on HiGHS; proves optima",
    function=f"{_SOLVERS}.ip:solve",
)
_CP = Solver(
    name="cp",
    abilities="Babukova's CP model on CP-SAT; proves optima",
    function=f"{_SOLVERS}.cp:solve",
    package="ortools",
)

_SECONDS_TO_EXPLAIN = 10
_LARGEST_SUM = 2**52
"""Sums of scaled numbers up to this are exact as floats, and fit 64 bits in the unit of `exact`."""
_LARGEST_FOR_HIGHS = 10**9
"""Beside a larger scaled cost or time, a difference of 1 drowns in the tolerances of HiGHS."""


class TripTask(Recognised):
    """A task that is a trip. The clock says how to show its times; by default, as day numbers."""

    solvers = (_EXACT, _MIP, _IP, _CP)
    preferred = ("exact", "mip", "exhaustive")

    def __init__(self, encoding: Encoding, clock: Clock | None = None) -> None:
        self._encoding = encoding
        self._trip = encoding.trip
        self._clock = clock or Clock()

    def infeasibility(self) -> str:
        return infeasibility(self._trip, self._clock)

    def solve(self, planner: Planner, run: Run) -> Outcome:
        if isinstance(planner, Solver) and planner in self.solvers:
            outcome = self._solve_with_own_solver(planner, run)
        elif _is_classical(planner):
            outcome = self._solve_as_classical_task(planner, run)
        else:
            outcome = planner.solve(run)
        if outcome.status is Status.UNSOLVABLE:
            return replace(outcome, message=self._why_unsolvable(run))
        return outcome

    def describe(self, plan: Plan) -> str:
        route = self._encoding.route(plan)
        return itinerary_text(self._trip, self._clock, route)

    def independent_check(self, plan: Plan, value: Number) -> str:
        route = self._encoding.route(plan)
        fault = next(check.faults(self._trip, route), "")
        if fault:
            return fault
        true_value = check.value(self._trip, route)
        if true_value != value:
            return f"it costs {show(true_value)}"
        return ""

    @cached_property
    def _scaled(self) -> ScaledTrip:
        return ScaledTrip.of(self._trip)

    def _plan_for(self, scaled_route: Route) -> Plan:
        route = self._scaled.original_route(scaled_route)
        return self._encoding.plan(route)

    def _solve_as_classical_task(self, planner: Planner, run: Run) -> Outcome:
        def restore(plan: Plan) -> Plan:
            return self._plan_for(route_of(plan))

        task = classical_task(self._scaled)
        return planner.solve(EncodedRun(run, task, restore))

    def _solve_with_own_solver(self, solver: Solver, run: Run) -> Outcome:
        """Raises UnsupportedError if the scaled numbers could overflow."""
        scaled = self._scaled
        largest = max(scaled.max_cost, scaled.trip.longest_stay)
        # A solver may add up one such number for each flight of a route, and one more.
        if largest * (scaled.max_flights + 1) > _LARGEST_SUM:
            raise UnsupportedError("its costs pass 2^52; rank fewer criteria, or round the times")
        is_trusted = solver not in (_MIP, _IP) or largest <= _LARGEST_FOR_HIGHS
        faults = []

        def receive(message: Route | int) -> None:
            if isinstance(message, tuple):
                verdict = run.offer(self._plan_for(message))
                faults.append(verdict.reason)
            elif is_trusted:
                run.prove(scaled.value(message))

        outcome = solver.work(run, scaled, receive)
        outcome = solver.unless_faulty(outcome, faults)
        if not is_trusted:
            return run.unproven(outcome, "the costs are too large for HiGHS")
        return outcome

    def _why_unsolvable(self, run: Run) -> str:
        """Look for conflicting constraints. The proof stands whether or not they are found."""
        conflicts: list[list[Constraint]] = []
        if run.remaining and self._scaled.trip.longest_stay <= _LARGEST_SUM:
            seconds = min(run.remaining, _SECONDS_TO_EXPLAIN)
            function = f"{_SOLVERS}.conflict:find"
            _KERNELS.run(run, function, (self._scaled,), conflicts.append, seconds)
        if not conflicts:
            hint = exact_stay_hint(self._trip, self._clock, self._trip.total_stays)
            return f"no trip meets all the demands{hint}"
        smallest = conflicts[-1]
        return conflict_text(self._trip, self._clock, smallest)


def _is_classical(planner: Planner) -> bool:
    """Whether the planner finds cheapest plans with action costs, but reads no other numbers."""
    if not isinstance(planner, Engine):
        return False
    return bool(planner.blind_search) and not planner.reads_numbers
