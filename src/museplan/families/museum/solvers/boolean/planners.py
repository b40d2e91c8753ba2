"""The pseudo-Boolean solvers as planners, and what their answers prove.

A solver's optimum is the visit's optimum on two conditions. The move bound must be at least K1,
so that it cuts off no better tour. And the numbers must be small enough for the solver to compute
with them exactly. If either fails, its tours still count, but its proofs and bounds do not.
"""

import time
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from pathlib import Path
from typing import NamedTuple

from museplan.families.museum.instance import Instance, Solution
from museplan.families.museum.recognition import Match
from museplan.families.museum.solvers.boolean.move_bounds import k1, move_bound, parse_moves_option
from museplan.families.museum.solvers.boolean.opb_solvers import SAT4J_JAR
from museplan.families.museum.solvers.planners import MuseumSolver
from museplan.runtime.java import NO_JAVA, find_java
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run
from museplan.runtime.settings import Mode
from museplan.runtime.worker import run_solver

BEST_WITHIN = "best among tours of at most"


class TrustedRange(NamedTuple):
    """The largest whole numbers of an instance on which a solver's proofs are believed."""

    budget: int
    total_points: int


# HiGHS takes 0.999999 for 1. From a budget of a million on, that error is a whole unit of time.
_HIGHS_RANGE = TrustedRange(budget=500_000, total_points=10**9)

# CP-SAT 9.15 cuts off best tours in its presolve, and gives false bounds, once a budget or the
# utilities pass about 2**31.
_CP_SAT_RANGE = TrustedRange(budget=10**8, total_points=10**9)


@dataclass
class BooleanSolver(MuseumSolver):
    """A planner that solves the pseudo-Boolean encoding. Its one option is `moves=`."""

    _: KW_ONLY
    package: str = "clingo"
    extra: str = "paper"
    trusted_range: TrustedRange | None = None
    """None for a solver that is exact on all the numbers that it accepts."""

    def check_options(self, options: tuple[str, ...]) -> None:
        parse_moves_option(options)

    def search(
        self,
        run: Run,
        found: Match,
        instance: Instance,
        receive: Callable[[Solution | int], object],
    ) -> Outcome:
        choice = parse_moves_option(run.settings.options)
        moves = move_bound(run, found.visit, instance, choice)
        keeps_a_best_tour = moves >= k1(instance)
        is_exact = self._is_exact_on(instance)

        def receive_if_true(message: Solution | int) -> None:
            if isinstance(message, Solution):
                # A solver that is not exact may overrun the budget by a hair, and is not at fault.
                if is_exact or _fits_budget(instance, message):
                    receive(message)
            elif keeps_a_best_tour and is_exact:
                receive(message)

        outcome = self._run_worker(run, instance, moves, receive_if_true)
        if instance.rounded:
            return outcome  # `solve_visit` withdraws the proof. None holds within the bound either.
        if not is_exact:
            return run.unproven(outcome, f"the numbers have too many digits for {self.name}")
        if not keeps_a_best_tour:
            return _within_move_bound(outcome, moves)
        return outcome

    def _is_exact_on(self, instance: Instance) -> bool:
        trusted = self.trusted_range
        if trusted is None:
            return True
        # No time in an instance exceeds its budget.
        total_points = sum(item.utility for item in instance.items)
        return instance.budget <= trusted.budget and total_points <= trusted.total_points

    def _run_worker(
        self,
        run: Run,
        instance: Instance,
        moves: int,
        receive: Callable[[Solution | int], object],
    ) -> Outcome:
        def has_all_that_was_asked() -> bool:
            return run.settings.mode is Mode.SATISFICING and run.best is not None

        deadline = time.time() + run.remaining
        args = (instance, self.name, moves, run.settings.seed, deadline)
        solver = f"{__package__}.worker:solve"
        outcome = run_solver(run, solver, args, receive, until=has_all_that_was_asked)

        # Stopping the worker at its first tour looks like a time-out.
        if outcome.status is Status.TIMEOUT and has_all_that_was_asked():
            return Outcome(Status.SOLVED)
        return outcome


class Sat4j(BooleanSolver):
    """Sat4j comes from the system's package manager, not from pip."""

    def version(self) -> str | None:
        if not SAT4J_JAR.exists():
            return None
        # The jar is a link to a file with a name such as org.ow2.sat4j.pb-2.3.5.jar.
        return SAT4J_JAR.resolve().stem.rpartition("-")[2]

    def files(self) -> dict[str, Path]:
        return {SAT4J_JAR.name: SAT4J_JAR} if SAT4J_JAR.exists() else {}

    def missing(self) -> str:
        if not SAT4J_JAR.exists():
            return "apt-get install sat4j"
        return "" if find_java() else NO_JAVA


def _fits_budget(instance: Instance, solution: Solution) -> bool:
    looking = sum(instance.items[item].time for item in solution.items)
    return instance.length(solution.walk) + looking <= instance.budget


def _within_move_bound(outcome: Outcome, moves: int) -> Outcome:
    """Return what is left of an outcome if tours of more moves may be better."""
    if outcome.status is Status.OPTIMAL:
        message = f"{BEST_WITHIN} {moves} moves; a longer tour may be better"
        return Outcome(Status.SOLVED, message, horizon=moves)
    if outcome.status is Status.UNSOLVABLE:
        return Outcome(Status.UNSUPPORTED, f"there is no tour of at most {moves} moves")
    return outcome


_PROVES = "pseudo-Boolean; proves optima under K1"

SOLVERS = (
    BooleanSolver("clasp", _PROVES),
    BooleanSolver("pb-highs", _PROVES, package="highspy", extra="", trusted_range=_HIGHS_RANGE),
    BooleanSolver("pb-cp-sat", _PROVES, package="ortools", extra="", trusted_range=_CP_SAT_RANGE),
    Sat4j("sat4j", _PROVES, package="sat4j", is_seeded=False),
    BooleanSolver("pmv", "pseudo-Boolean, over growing horizons"),
)
