"""The museum's own solvers as planners."""

import importlib
import os
import subprocess
import sys
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

from museplan.museum.instance import Instance, Solution
from museplan.museum.obstacles import obstacle
from museplan.museum.recognition import Match, match
from museplan.museum.solvers.compilation import compile_in_background, is_compiled
from museplan.pddl import UnsupportedError
from museplan.planners.planner import Planner
from museplan.planners.result import Ending, Status
from museplan.planners.run import Run
from museplan.planners.settings import Mode
from museplan.planners.worker import run_solver

Receive = Callable[[Solution | int], object]
"""Takes each better solution, and each better bound in points."""


@dataclass
class MuseumSolver(Planner):
    name: str
    abilities: str

    @abstractmethod
    def work(self, run: Run, found: Match, instance: Instance, receive: Receive) -> Ending:
        """Solve the instance in a worker."""

    def solve(self, run: Run) -> Ending:
        found = match(run.task)
        if found is None:
            raise UnsupportedError("it is not a museum visit")
        if reason := obstacle(found.visit):
            return Ending(Status.UNSOLVABLE, reason)
        return self.solve_visit(run, found)

    def solve_visit(self, run: Run, found: Match) -> Ending:
        """The visit must have no obstacle."""
        instance, faults = Instance.of(found.visit), list[str]()

        def receive(message: Solution | int) -> None:
            if isinstance(message, Solution):
                faults.append(
                    run.offer(
                        found.plan(instance.tour(message)), wins_ties=run.settings.break_ties
                    ).reason
                )
            elif not instance.rounded:
                run.prove(found.initial_utility + instance.utility(message))

        ending = self.work(run, found, instance, receive)
        if any(faults):
            return Ending(
                Status.INVALID_PLAN, f"{self.name} gave a plan that is not valid: {max(faults)}"
            )
        if instance.rounded and ending.status.is_proof:
            message = "nothing is proven, because numbers with very many digits were rounded"
            return Ending(Status.SOLVED if run.best else Status.UNSUPPORTED, message)
        return ending


@dataclass
class CompiledSolver(MuseumSolver):
    module: str
    """In this package. It has `solve(send, instance, seed, first_only)`."""

    tie_breaker: str = ""
    """A module like it, which also prefers less walking."""

    def prepare(self) -> None:
        if not is_compiled():
            subprocess.run([sys.executable, "-m", str(__package__)], check=False)

    def work(self, run: Run, found: Match, instance: Instance, receive: Receive) -> Ending:
        module = self.tie_breaker if run.settings.break_ties and self.tie_breaker else self.module
        return run_kernels(run, module, instance, run.settings.mode is Mode.SATISFICING, receive)


class Greedy(MuseumSolver):
    def work(self, run: Run, found: Match, instance: Instance, receive: Receive) -> Ending:
        return run_solver(run, f"{__package__}.greedy:solve", (instance,), receive)


def run_kernels(
    run: Run, module: str, instance: Instance, first_only: bool, receive: Receive
) -> Ending:
    """On a first run the kernels are interpreted, until their compilation has ended."""
    entry, args = f"{__name__}:in_worker", (module, instance, run.settings.seed, first_only)
    if not is_compiled():
        compile_in_background()
        ending = run_solver(run, entry, (True, *args), receive, until=is_compiled)
        if ending.status is not Status.TIMEOUT or not run.remaining:
            return ending
    return run_solver(run, entry, (False, *args), receive)


def in_worker(send: Receive, interpreted: bool, module: str, *args: object) -> Ending:
    # numba would spend a third of a second on SciPy's BLAS, which no kernel calls.
    sys.modules["scipy"] = None  # type: ignore[assignment]
    if interpreted:
        os.environ["NUMBA_DISABLE_JIT"] = "1"
    ending: Ending = importlib.import_module(f"{__package__}.{module}").solve(send, *args)
    return ending


SOLVERS = (
    CompiledSolver(
        "exact", "museum visits; proves optima, or gives a bound", "exact.search", "exact.walking"
    ),
    CompiledSolver("local-search", "museum visits; near-optimal at once, no proof", "local_search"),
    CompiledSolver("mip", "museum visits; the plain model on HiGHS; proves optima", "mip"),
    Greedy("greedy", "museum visits; the best works first, a baseline"),
)
