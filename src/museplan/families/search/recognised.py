"""A search as the pipeline sees it."""

from fractions import Fraction

from museplan.base.numbers import Number, brief
from museplan.families.family import Solver
from museplan.families.search import check
from museplan.families.search.model import Walk
from museplan.families.search.pddl import Encoding
from museplan.families.search.views import steps_table
from museplan.pddl import Plan
from museplan.pipeline.recognised import Recognised
from museplan.runtime.kernels import Kernels
from museplan.runtime.planner import Planner
from museplan.runtime.result import Outcome
from museplan.runtime.run import Run

_HOME = f"{__package__}.solvers"


def _constraint_model(name: str, objective: str) -> Solver:
    abilities = (
        f"the paper's Cp{objective.title()} model on CP-SAT, with rounded chances; no proofs"
    )
    return Solver(name, abilities, f"{_HOME}.cp:by_{objective}", package="ortools", extra="paper")


class SearchTask(Recognised):
    solvers = (
        Solver(
            "exact",
            "proves optima, or gives a bound",
            f"{_HOME}.exact:solve",
            kernels=Kernels(_HOME),
        ),
        Solver("total-detection", "the paper's heuristic", f"{_HOME}.total_detection:solve"),
        _constraint_model("cp-sum", "sum"),
        _constraint_model("cp-max", "max"),
    )
    preferred = ("exact", "total-detection")

    def __init__(self, encoding: Encoding) -> None:
        self._encoding, self._search = encoding, encoding.search

    def infeasibility(self) -> str:
        """The searcher can always stay."""
        return ""

    def solve(self, planner: Planner, run: Run) -> Outcome:
        if not (isinstance(planner, Solver) and planner in self.solvers):
            return planner.solve(run)
        pacer = _Pacer(run, self._encoding)
        outcome = planner.work(run, self._search, pacer.receive)
        pacer.offer()
        return planner.unless_faulty(outcome, pacer.faults)

    def describe(self, plan: Plan) -> str:
        return steps_table(self._search, self._encoding.walk(plan))

    def independent_check(self, plan: Plan, value: Number) -> str:
        walk = self._encoding.walk(plan)
        own = check.value(self._search, walk)
        return next(
            check.faults(self._search, walk), f"its chance is {brief(own)}" * (own != value)
        )


class _Pacer:
    """Validating a walk can take seconds, so it gets at most a fifth of the time.

    A solver's walks only get better, and those that come in between are skipped.
    """

    def __init__(self, run: Run, encoding: Encoding) -> None:
        self.waiting: Walk | None = None
        self.faults: list[str] = []
        self._run, self._encoding = run, encoding
        self._due = 0.0

    def receive(self, message: Walk | float) -> None:
        if isinstance(message, tuple):
            self.waiting = message
        else:
            self._run.prove(Fraction(message))
        if self._run.elapsed >= self._due:
            self.offer()

    def offer(self) -> None:
        if self.waiting:
            walk, self.waiting, began = self.waiting, None, self._run.elapsed
            self.faults.append(self._run.offer(self._encoding.plan(walk)).reason)
            seconds = self._run.elapsed - began
            self._run.reserve(seconds)  # For the last walk.
            self._due = self._run.elapsed + 4 * seconds
