"""The pseudo-Boolean back ends as planners."""

import re
import time
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass

from museplan.base.errors import InputError
from museplan.families.museum.instance import Instance, Solution
from museplan.families.museum.recognition import Match
from museplan.families.museum.solvers.boolean.moves import k1, k2
from museplan.families.museum.solvers.boolean.programs import SAT4J_JAR
from museplan.families.museum.solvers.planners import MuseumSolver
from museplan.families.museum.visit import Visit
from museplan.runtime.java import NO_JAVA, find_java
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run
from museplan.runtime.settings import Mode
from museplan.runtime.worker import run_solver

BEST_WITHIN = "best among tours of at most"


@dataclass
class BooleanSolver(MuseumSolver):
    _: KW_ONLY
    package: str = "clingo"
    extra: str = "paper"

    def check_options(self, options: tuple[str, ...]) -> None:
        moves_option(options)

    def search(
        self,
        run: Run,
        found: Match,
        instance: Instance,
        receive: Callable[[Solution | int], object],
    ) -> Outcome:
        moves = horizon(run, found.visit, instance, moves_option(run.settings.options))
        sound = moves >= k1(instance)

        def checked(message: Solution | int) -> None:
            if sound or isinstance(message, Solution):
                receive(message)

        args = (instance, self.name, moves, run.settings.seed, time.time() + run.remaining)
        first_only = run.settings.mode is Mode.SATISFICING
        outcome = run_solver(
            run,
            f"{__package__}.solving:solve",
            args,
            checked,
            until=lambda: first_only and bool(run.best),
        )
        if first_only and run.best and outcome.status is Status.TIMEOUT:
            return Outcome(Status.SOLVED)
        # On rounded numbers nothing is proven, not even within the bound. The caller says so.
        if sound or instance.rounded or not outcome.status.is_proof:
            return outcome
        if outcome.status is Status.OPTIMAL:
            message = f"{BEST_WITHIN} {moves} moves; a longer tour may be better"
            return Outcome(Status.SOLVED, message, horizon=moves)
        return Outcome(Status.UNSUPPORTED, f"there is no tour of at most {moves} moves")


class Sat4j(BooleanSolver):
    def version(self) -> str | None:
        return SAT4J_JAR.resolve().stem.rpartition("-")[2] if SAT4J_JAR.exists() else None

    def missing(self) -> str:
        return "apt-get install sat4j" if not SAT4J_JAR.exists() else "" if find_java() else NO_JAVA


def moves_option(options: tuple[str, ...]) -> str:
    text = " ".join(options).lower() or "moves=k1"
    if not re.fullmatch(r"moves=(k1|k2|[0-9]{1,9})", text):
        raise InputError(f"expected moves=k1, moves=k2 or moves=NUMBER, not '{text}'")
    return text.partition("=")[2]


def horizon(run: Run, visit: Visit, instance: Instance, choice: str) -> int:
    """The number of moves to encode. As in the paper, `k2` means the lesser of K1 and K2."""
    sound = k1(instance)
    if choice.isdigit():
        return int(choice)
    if choice == "k1" or sound < len(instance.rooms):  # K2 is at least one move to each room.
        return sound
    moves, _ = k2(run, visit)
    return sound if moves is None else min(sound, moves)


_TAKES = "pseudo-Boolean"
SOLVERS = (
    BooleanSolver("clasp", f"{_TAKES}; proves optima under K1"),
    BooleanSolver("pb-highs", f"{_TAKES}; proves optima under K1", package="highspy", extra=""),
    BooleanSolver("pb-cp-sat", f"{_TAKES}; proves optima under K1", package="ortools"),
    Sat4j("sat4j", f"{_TAKES}; proves optima under K1", package="sat4j"),
    BooleanSolver("pmv", f"{_TAKES}, over growing horizons"),
)
