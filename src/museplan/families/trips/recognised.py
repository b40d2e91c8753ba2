"""A trip as the pipeline sees it."""

from dataclasses import replace
from functools import cached_property

from museplan.base.errors import UnsupportedError
from museplan.base.numbers import Number, show
from museplan.families.family import Solver
from museplan.families.trips import check
from museplan.families.trips.classical import classical_task, route_of
from museplan.families.trips.clock import Clock
from museplan.families.trips.infeasibility import Demand, conflict_text, infeasibility
from museplan.families.trips.model import Route
from museplan.families.trips.pddl import Encoding
from museplan.families.trips.views import itinerary
from museplan.families.trips.whole import Whole
from museplan.pddl import Plan
from museplan.pipeline.recognised import Recognised
from museplan.runtime.encoded import EncodedRun
from museplan.runtime.engine import Engine
from museplan.runtime.kernels import Kernels
from museplan.runtime.planner import Planner
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run

_HOME = f"{__package__}.solvers"
_KERNELS = Kernels(_HOME)
_EXPLAINING_SECONDS = 10
_LARGEST = 2**52
"""For sums of costs in 64 bits, with room for the fine steps of `exact`'s multipliers."""
_LARGEST_FOR_PROOFS = 10**9
"""Beyond it, a cost of 1 drowns in the tolerances of HiGHS."""


class TripTask(Recognised):
    solvers = (
        Solver(
            "exact", "proves optima, or gives a bound", f"{_HOME}.exact:solve", kernels=_KERNELS
        ),
        Solver("mip", "the time-expanded model on HiGHS; proves optima", f"{_HOME}.mip:solve"),
        Solver("ip", "the paper's IP model on HiGHS; proves optima", f"{_HOME}.ip:solve"),
        Solver(
            "cp",
            "the paper's CP model on CP-SAT; proves optima",
            f"{_HOME}.cp:solve",
            package="ortools",
            extra="paper",
        ),
    )
    preferred = ("exact", "mip", "exhaustive")

    def __init__(self, encoding: Encoding, clock: Clock | None = None) -> None:
        self._encoding, self._trip, self._clock = encoding, encoding.trip, clock or Clock()

    def infeasibility(self) -> str:
        return infeasibility(self._trip, self._clock)

    def solve(self, planner: Planner, run: Run) -> Outcome:
        if isinstance(planner, Solver) and planner in self.solvers:
            outcome = self._with_solver(planner, run)
        elif isinstance(planner, Engine) and planner.blind_search and not planner.reads_numbers:
            task = classical_task(self._whole)
            outcome = planner.solve(EncodedRun(run, task, lambda plan: self._plan(route_of(plan))))
        else:
            outcome = planner.solve(run)
        return self._explained(outcome, run) if outcome.status is Status.UNSOLVABLE else outcome

    def describe(self, plan: Plan) -> str:
        return itinerary(self._trip, self._clock, self._encoding.route(plan))

    def independent_check(self, plan: Plan, value: Number) -> str:
        route = self._encoding.route(plan)
        own = check.value(self._trip, route)
        return next(check.faults(self._trip, route), f"it costs {show(own)}" * (own != value))

    @cached_property
    def _whole(self) -> Whole:
        return Whole.of(self._trip)

    def _plan(self, route: Route) -> Plan:
        return self._encoding.plan(self._whole.original(route))

    def _with_solver(self, solver: Solver, run: Run) -> Outcome:
        whole = self._whole
        if max(whole.ceiling, whole.trip.deadline) * (whole.longest + 1) > _LARGEST:
            raise UnsupportedError("its costs pass 2^52; rank fewer criteria, or round the times")
        largest = max(whole.ceiling, whole.trip.deadline)
        proves = solver.name not in ("mip", "ip") or largest <= _LARGEST_FOR_PROOFS
        faults = []

        def receive(message: Route | int) -> None:
            if isinstance(message, tuple):
                faults.append(run.offer(self._plan(message)).reason)
            elif proves:
                run.prove(whole.value(message))

        outcome = solver.unless_faulty(solver.work(run, whole, receive), faults)
        return outcome if proves else run.unproven(outcome, "the costs are too large for HiGHS")

    def _explained(self, outcome: Outcome, run: Run) -> Outcome:
        """The proof stands whether or not a reason is found in the time left."""
        found: list[list[Demand]] = []
        if run.remaining and self._whole.trip.deadline <= _LARGEST:
            seconds = min(run.remaining, _EXPLAINING_SECONDS)
            _KERNELS.run(run, f"{_HOME}.conflict:find", (self._whole,), found.append, seconds)
        reason = conflict_text(self._trip, self._clock, found[-1]) if found else ""
        return replace(outcome, message=reason or "no trip meets all the demands")
