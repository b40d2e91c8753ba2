"""Solves a visit's encoding with one back end, or over growing horizons as the paper's PMV does."""

import time
from collections.abc import Callable, Set

from museplan.base.errors import UnsupportedError
from museplan.families.museum.instance import Instance, Solution
from museplan.families.museum.solvers.boolean import libraries, programs
from museplan.families.museum.solvers.boolean.encoding import VisitEncoding
from museplan.families.museum.solvers.boolean.model import Constraint
from museplan.runtime.result import Outcome, Status

Send = Callable[[Solution | int], object]

_PAPER_LIMIT = 900
_SAT4J_MARGIN = 1.5


def solve(
    send: Send, instance: Instance, back_end: str, moves: int, seed: int, deadline: float
) -> Outcome:
    """Statuses and bounds speak of tours of at most `moves` moves. The deadline is a Unix time."""
    try:
        if back_end == "pmv":
            return Outcome(_pmv(send, instance, moves, seed, deadline))
        encoding = VisitEncoding(instance, moves)
    except UnsupportedError as error:
        return Outcome(Status.UNSUPPORTED, str(error))

    def found(true: Set[int]) -> None:
        send(encoding.decode(true))

    model = encoding.model
    solvers = {
        "clasp": lambda: programs.clasp(model, found, seed),
        "sat4j": lambda: programs.sat4j(
            model, found, lambda: deadline - time.time() - _SAT4J_MARGIN
        ),
        "pb-highs": lambda: libraries.highs(model, found, send, seed),
        "pb-cp-sat": lambda: libraries.cp_sat(model, encoding.decisive, found, send, seed),
    }
    status = solvers[back_end]()
    return Outcome(status, f"{back_end} ended without an answer" * (status is Status.ERROR))


def _pmv(send: Send, instance: Instance, most: int, seed: int, deadline: float) -> Status:
    """Each horizon must beat the best tour so far, within 5, 20 or 80 s in every 900.

    The last fifth of the time goes to the horizon that gave the best tour. The paper's solver
    was built on Sat4j; this one uses clasp, which starts fast enough for short limits.
    """
    limit = deadline - time.time()
    best, best_moves = -1, 0

    def improve(moves: int, seconds: float) -> Status:
        encoding = VisitEncoding(instance, moves)
        objective = encoding.model.objective
        encoding.model.constraints.append(
            Constraint(list(objective), list(objective.values()), best + 1)
        )

        def found(true: Set[int]) -> None:
            nonlocal best, best_moves
            solution = encoding.decode(true)
            best, best_moves = instance.points(solution.items), moves
            send(solution)

        return programs.clasp(encoding.model, found, seed, seconds)

    for moves in range(min(1, most), most + 1):
        if best >= 0 and deadline - time.time() < limit / 5:
            break
        status = improve(
            moves, (5 if moves <= 10 else 20 if moves <= 20 else 80) * limit / _PAPER_LIMIT
        )
        if status is Status.ERROR:
            return status
        if moves == most and status.is_proof:
            return Status.OPTIMAL if best >= 0 else Status.UNSOLVABLE
    else:
        best_moves = most  # Every horizon has had its turn, and the longest holds all the others.
    status = improve(best_moves, deadline - time.time())
    if status.is_proof and best_moves == most:
        return Status.OPTIMAL if best >= 0 else Status.UNSOLVABLE
    return Status.SOLVED if status.is_proof else status
