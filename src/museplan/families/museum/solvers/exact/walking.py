"""Among the best tours, the one with the least walking.

Once the optimum is proven, the search runs again with the optimum as its cutoff, and with the walk
limited to less than the best tour's. That is repeated until no such tour is left.
"""

from collections.abc import Sequence
from contextlib import suppress

from museplan.backends.lp import NumericalError
from museplan.families.museum.instance import Instance, Solution
from museplan.families.museum.solvers.exact import search
from museplan.families.museum.solvers.incumbent import Incumbent, Send
from museplan.families.museum.solvers.local_search import LocalSearch
from museplan.runtime.result import Outcome, Status


def solve(send: Send, instance: Instance, seed: int, first_only: bool) -> Outcome:
    """As `search.solve`. After a proof, also send equally good tours that walk ever less."""
    tours: list[Solution] = []

    def remember_and_send(message: Solution | int) -> None:
        if isinstance(message, Solution):
            tours.append(message)
        send(message)

    outcome = search.solve(remember_and_send, instance, seed, first_only)
    if outcome.status is not Status.OPTIMAL:
        return outcome
    best = tours[-1]
    send(instance.points(best.items))  # As a bound, the proof stands even if time runs out below.

    shortest_possible = instance.to_end[instance.start]
    while instance.length(best.walk) > shortest_possible:
        shorter = _with_less_walking(instance, best, seed)
        if shorter is None:
            break
        best = shorter
        send(best)
    return outcome


def _with_less_walking(instance: Instance, best: Solution, seed: int) -> Solution | None:
    """Return a tour that is as good as `best` and walks less, or None if none is found."""
    incumbent = _FirstShorterTour(instance, best)
    # A numerical failure costs only the tie-break. The optimum is proven already.
    with suppress(_StopSearchError, NumericalError):
        search.branch_and_cut(incumbent, LocalSearch(incumbent, seed))
    return incumbent.solution


class _StopSearchError(Exception):
    """Ends the search from within, at the first tour."""


class _FirstShorterTour(Incumbent):
    """Accepts only a tour that is as good as `best` and walks less, and then stops the search."""

    def __init__(self, instance: Instance, best: Solution) -> None:
        # Its bounds hold only for short walks, so they must not reach the run.
        super().__init__(instance, send=lambda _: None)
        self.points = instance.points(best.items) - 1
        self.most_walking = instance.length(best.walk) - 1

    def offer(self, walk: Sequence[int]) -> None:
        super().offer(walk)
        if self.solution:
            raise _StopSearchError
