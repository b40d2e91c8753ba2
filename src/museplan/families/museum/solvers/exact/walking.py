"""Among the best tours, the one with the least walking.

Once the optimum is proven, the search runs again with the walk limited to less than the best
tour's and the optimum as the value to reach, until no such tour is left.
"""

from collections.abc import Sequence
from contextlib import suppress

from museplan.families.museum.instance import Instance, Solution
from museplan.families.museum.solvers.exact import search
from museplan.families.museum.solvers.exact.lp import NumericalError
from museplan.families.museum.solvers.incumbent import Incumbent, Send
from museplan.families.museum.solvers.local_search import LocalSearch
from museplan.runtime.result import Outcome, Status


class _FoundError(Exception):
    pass


class _Shorter(Incumbent):
    """Looks for one tour that is as good as the best and walks less."""

    def __init__(self, instance: Instance, best: Solution) -> None:
        super().__init__(instance, lambda _: None)
        self.points, self.most_walking = (
            instance.points(best.items) - 1,
            instance.length(best.walk) - 1,
        )

    def offer(self, walk: Sequence[int]) -> None:
        super().offer(walk)
        if self.solution:
            raise _FoundError


def solve(send: Send, instance: Instance, seed: int, first_only: bool) -> Outcome:
    tours: list[Solution] = []

    def remember(message: Solution | int) -> None:
        tours.extend([message] if isinstance(message, Solution) else [])
        send(message)

    outcome = search.solve(remember, instance, seed, first_only)
    if outcome.status is Status.OPTIMAL:
        send(instance.points(tours[-1].items))  # The proof stands even if the time runs out below.
    while (
        outcome.status is Status.OPTIMAL
        and instance.length(tours[-1].walk) > instance.to_end[instance.start]
    ):
        shorter = _Shorter(instance, tours[-1])
        with suppress(_FoundError, NumericalError):
            search.to_the_end(shorter, LocalSearch(shorter, seed))
        if shorter.solution is None:
            break
        remember(shorter.solution)
    return outcome
