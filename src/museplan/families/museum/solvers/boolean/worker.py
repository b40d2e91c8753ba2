"""What a pseudo-Boolean planner does in its worker process: encode the visit, and call a solver."""

from collections.abc import Callable, Set

from museplan.base.errors import UnsupportedError
from museplan.families.museum.instance import Instance, Solution
from museplan.families.museum.solvers.boolean.encoding import VisitEncoding
from museplan.families.museum.solvers.boolean.library_solvers import cp_sat, highs
from museplan.families.museum.solvers.boolean.opb_solvers import clasp, sat4j
from museplan.families.museum.solvers.boolean.pmv import pmv
from museplan.runtime.result import Outcome, Status

Send = Callable[[Solution | int], object]
"""Takes each better solution, and each better bound in points."""


def solve(
    send: Send, instance: Instance, planner: str, moves: int, seed: int, deadline: float
) -> Outcome:
    """Run the named planner's solver. The deadline is a Unix time.

    The outcome and the bounds are the solver's own word, and speak only of tours of at most
    `moves` moves. The caller decides what they prove about the visit.
    """
    try:
        if planner == "pmv":
            status = pmv(send, instance, moves, seed, deadline)
        else:
            status = _solve_encoding(send, VisitEncoding(instance, moves), planner, seed, deadline)
    except UnsupportedError as error:
        return Outcome(Status.UNSUPPORTED, str(error))

    if status is Status.ERROR:
        return Outcome(status, f"{planner} ended without an answer")
    return Outcome(status)


def _solve_encoding(
    send: Send, encoding: VisitEncoding, planner: str, seed: int, deadline: float
) -> Status:
    def on_solution(true_variables: Set[int]) -> None:
        send(encoding.decode(true_variables))

    model = encoding.model
    match planner:
        case "clasp":
            return clasp(model, on_solution, seed)
        case "sat4j":
            return sat4j(model, on_solution, deadline)
        case "pb-highs":
            return highs(model, on_solution, send, seed)
        case "pb-cp-sat":
            wanted = range(encoding.tour_variable_count)
            return cp_sat(model, wanted, on_solution, send, seed)
    raise ValueError(f"no pseudo-Boolean planner is named '{planner}'")
