"""PMV, the solver of Le Berre, Marquis and Roussel (2013): the encoding over growing horizons.

A horizon is a bound on the moves. Short horizons give small models, so a first tour comes soon.
Each horizon gets a slice of the time, and has to beat the best tour so far. The last fifth of the
time goes to the horizon that gave the best tour.

A horizon holds the tours of all shorter ones. So a proof at the longest horizon covers them all,
and a proof at any other says nothing.

The authors built PMV on Sat4j. This one uses clasp, which starts fast enough for short limits.
"""

import time
from collections.abc import Callable, Set

from museplan.families.museum.instance import Instance, Solution
from museplan.families.museum.solvers.boolean.encoding import VisitEncoding
from museplan.families.museum.solvers.boolean.opb_solvers import clasp
from museplan.runtime.result import Status

_FINAL_SHARE = 1 / 5
_PUBLISHED_TIME_LIMIT = 900


def pmv(
    send: Callable[[Solution], object],
    instance: Instance,
    max_moves: int,
    seed: int,
    deadline: float,
) -> Status:
    """Send ever better tours of at most `max_moves` moves, until the deadline, a Unix time.

    Raises UnsupportedError when a horizon's model is too large for clasp.
    """
    search = _Search(send, instance, seed)
    time_limit = deadline - time.time()

    # The horizon that gets the rest of the time. If all have had a turn, it is the longest.
    final_moves = max_moves
    for moves in range(min(1, max_moves), max_moves + 1):
        seconds_left = deadline - time.time()
        if search.best_points is not None and seconds_left < _FINAL_SHARE * time_limit:
            final_moves = search.best_moves
            break

        status = search.improve(moves, _time_share(moves) * time_limit)
        if status is Status.ERROR:
            return status
        if status.is_proof and moves == max_moves:
            return search.proven_status()

    status = search.improve(final_moves, deadline - time.time())
    if not status.is_proof:
        return status
    if final_moves == max_moves:
        return search.proven_status()
    return Status.SOLVED


def _time_share(moves: int) -> float:
    """Return a horizon's share of the time limit, from the published 5, 20 and 80 seconds."""
    if moves <= 10:
        return 5 / _PUBLISHED_TIME_LIMIT
    if moves <= 20:
        return 20 / _PUBLISHED_TIME_LIMIT
    return 80 / _PUBLISHED_TIME_LIMIT


class _Search:
    """Remembers the best tour's points and horizon from one call of clasp to the next."""

    def __init__(self, send: Callable[[Solution], object], instance: Instance, seed: int) -> None:
        self.best_points: int | None = None
        self.best_moves = 0
        self._send = send
        self._instance = instance
        self._seed = seed

    def improve(self, moves: int, seconds: float) -> Status:
        """Look for better tours within the horizon. UNSOLVABLE means that none is better."""
        encoding = VisitEncoding(self._instance, moves)
        model = encoding.model
        if self.best_points is not None:
            model.sum_at_least(model.objective, self.best_points + 1)

        def on_solution(true_variables: Set[int]) -> None:
            solution = encoding.decode(true_variables)
            self.best_points = self._instance.points(solution.items)
            self.best_moves = moves
            self._send(solution)

        return clasp(model, on_solution, self._seed, seconds)

    def proven_status(self) -> Status:
        """Return what it means that the longest horizon holds no better tour."""
        return Status.UNSOLVABLE if self.best_points is None else Status.OPTIMAL
