"""The museum's own solvers as planners."""

import importlib
import os
from dataclasses import dataclass
from typing import TYPE_CHECKING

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

if TYPE_CHECKING:
    from museplan.museum.solvers.incumbent import Send


@dataclass
class MuseumSolver(Planner):
    name: str
    module: str
    """In this package. It has `solve(send, instance, seed, first_only)`."""
    abilities: str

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
                faults.append(run.offer(found.plan(instance.tour(message))).reason)
            elif not instance.rounded:
                run.prove(found.initial_utility + instance.utility(message))

        ending = self._work(run, instance, receive)
        if any(faults):
            return Ending(
                Status.INVALID_PLAN, f"{self.name} gave a plan that is not valid: {max(faults)}"
            )
        if instance.rounded and ending.status.is_proof:
            message = "nothing is proven, because numbers with very many digits were rounded"
            return Ending(Status.SOLVED if run.best else Status.UNSUPPORTED, message)
        return ending

    def _work(self, run: Run, instance: Instance, receive: "Send") -> Ending:
        """On a first run the kernels are interpreted, until their compilation has ended."""
        entry = f"{__name__}:in_worker"
        args = (self.module, instance, run.settings.seed, run.settings.mode is Mode.SATISFICING)
        if not is_compiled():
            compile_in_background()
            ending = run_solver(run, entry, (True, *args), receive, until=is_compiled)
            if ending.status is not Status.TIMEOUT or not run.remaining:
                return ending
        return run_solver(run, entry, (False, *args), receive)


def in_worker(send: "Send", interpreted: bool, module: str, *args: object) -> Ending:
    if interpreted:
        os.environ["NUMBA_DISABLE_JIT"] = "1"
    ending: Ending = importlib.import_module(f"{__package__}.{module}").solve(send, *args)
    return ending


SOLVERS = (
    MuseumSolver("exact", "exact.search", "museum visits; proves optima, or gives a bound"),
    MuseumSolver(
        "local-search", "local_search", "museum visits; near-optimal at once, proves nothing"
    ),
    MuseumSolver(
        "mip", "mip", "museum visits; the plain model on HiGHS, a baseline; proves optima"
    ),
)
