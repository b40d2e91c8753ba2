"""The museum's own solvers as planners.

A solver runs in a worker process on an `Instance`, and sends back solutions and bounds in points.
This module turns those into plans and bounds of the user's task.
"""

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
    """A planner that takes only tasks which are recognised as museum visits."""

    def search(self, run: Run, found: Match, instance: Instance, receive: Receive) -> Outcome:
        """Solve the instance, passing solutions and bounds to `receive`. Subclasses override it."""
        return self.work(run, instance, receive)

    def solve_visit(self, run: Run, found: Match) -> Outcome:
        """Report tours and bounds to the run. `infeasibility` must have found nothing."""
        instance = Instance.of(found.visit)
        faults: list[str] = []

        def receive(message: Solution | int) -> None:
            if isinstance(message, Solution):
                plan = found.plan(instance.tour(message))
                verdict = run.offer(plan, wins_ties=run.settings.break_ties)
                faults.append(verdict.reason)  # It is empty for a valid plan.
            elif not instance.rounded:  # A bound on rounded numbers need not hold for the task.
                run.prove(found.initial_utility + instance.utility(message))

        outcome = self.search(run, found, instance, receive)
        outcome = self.unless_faulty(outcome, faults)
        if instance.rounded:
            return run.unproven(outcome, "numbers with very many digits were rounded")
        return outcome


class Exact(MuseumSolver):
    """Branch and cut. Asked to break ties, it goes on to the best tour that walks least."""

    def search(self, run: Run, found: Match, instance: Instance, receive: Receive) -> Outcome:
        if run.settings.break_ties:
            least_walking = replace(self, function=f"{__package__}.exact.walking:solve")
            return least_walking.work(run, instance, receive)
        return self.work(run, instance, receive)


EXACT = Exact(
    name="exact",
    abilities="proves optima, or gives a bound",
    function=f"{__package__}.exact.search:solve",
    kernels=KERNELS,
)
SOLVERS = (
    EXACT,
    MuseumSolver(
        name="local-search",
        abilities="near-optimal at once, no proof",
        function=f"{__package__}.local_search:solve",
        kernels=KERNELS,
    ),
    MuseumSolver(
        name="mip",
        abilities="the plain model on HiGHS; proves optima",
        function=f"{__package__}.mip:solve",
        kernels=KERNELS,
    ),
    MuseumSolver(
        name="greedy",
        abilities="the best works first, a baseline",
        function=f"{__package__}.greedy:solve",
        is_seeded=False,
    ),
)
