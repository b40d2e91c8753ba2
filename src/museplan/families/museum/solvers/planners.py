"""The museum's own solvers as planners."""

from collections.abc import Callable
from dataclasses import replace

from museplan.families.family import Solver
from museplan.families.museum.instance import Instance, Solution
from museplan.families.museum.recognition import Match
from museplan.runtime.kernels import Kernels
from museplan.runtime.result import Outcome
from museplan.runtime.run import Run

KERNELS = Kernels(str(__package__))

Receive = Callable[[Solution | int], object]
"""Takes each better solution, and each better bound in points."""


class MuseumSolver(Solver):
    def search(self, run: Run, found: Match, instance: Instance, receive: Receive) -> Outcome:
        return self.work(run, instance, receive)

    def solve_visit(self, run: Run, found: Match) -> Outcome:
        """The visit must have no infeasibility."""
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

        outcome = self.unless_faulty(self.search(run, found, instance, receive), faults)
        reason = "numbers with very many digits were rounded"
        return run.unproven(outcome, reason) if instance.rounded else outcome


class Exact(MuseumSolver):
    def search(self, run: Run, found: Match, instance: Instance, receive: Receive) -> Outcome:
        walks_least = replace(self, function=f"{__package__}.exact.walking:solve")
        return (walks_least if run.settings.break_ties else self).work(run, instance, receive)


EXACT = Exact(
    "exact", "proves optima, or gives a bound", f"{__package__}.exact.search:solve", kernels=KERNELS
)
SOLVERS = (
    EXACT,
    MuseumSolver(
        "local-search",
        "near-optimal at once, no proof",
        f"{__package__}.local_search:solve",
        kernels=KERNELS,
    ),
    MuseumSolver(
        "mip",
        "the plain model on HiGHS; proves optima",
        f"{__package__}.mip:solve",
        kernels=KERNELS,
    ),
    MuseumSolver("greedy", "the best works first, a baseline", f"{__package__}.greedy:solve"),
)
