"""Finds the least partial order by MaxSAT, and reports better orders on the way.

The MaxSAT solver RC2 works from below: it raises a lower bound, and has no solution before the
optimum. A hard reordering would so end at the time limit with nothing gained. Therefore a local
search runs first. For each step or edge of the best order, it asks a SAT solver for a solution
nearby that does without it, and lets the Relaxer tidy that up.

This module runs in a worker process.
"""

from collections.abc import Callable
from random import Random

from pysat.solvers import Glucose4

from museplan.backends.rc2 import minimum
from museplan.postprocess.causal_links import Requirements
from museplan.postprocess.encoding import Encoding
from museplan.postprocess.partial_order import PartialOrder, Size
from museplan.postprocess.relaxer import deorder
from museplan.runtime.result import Outcome, Status

_CONFLICTS_PER_ATTEMPT = 500

Send = Callable[[PartialOrder | Size], object]
"""Takes each better order, and each higher lower bound on the size of the least."""


def minimise(
    send: Send,
    requirements: Requirements,
    best: PartialOrder,
    only_deorder: bool,
    may_drop: bool,
    seed: int,
) -> Outcome:
    """Improve on the order `best`, until the last that was sent is the least.

    OPTIMAL here means least among the orders that meet the requirements. Whether that is a proof
    about the plan depends on their being exact.
    """
    encoding = Encoding(requirements, only_deorder, may_drop)

    def send_bound(cost: int) -> None:
        send(encoding.size_at(cost))

    # An order that costs 0 has only what every order must have, and needs no search.
    send_bound(0)
    if encoding.cost_of(best.size) > 0 and not only_deorder:  # A deordering is quickly proven.
        best = _local_search(send, requirements, encoding, best, Random(seed))
    cost = encoding.cost_of(best.size)
    if cost > 0:
        optimum = minimum(encoding.formula(), below=cost, on_bound=send_bound)
        if optimum is not None:
            send(encoding.decode(optimum.true_variables))
    return Outcome(Status.OPTIMAL)


def _local_search(
    send: Send, requirements: Requirements, encoding: Encoding, best: PartialOrder, random: Random
) -> PartialOrder:
    """Try once to do without each step and each edge, and return the best order found."""
    tried: set[int] = set()
    phases = encoding.assignment(best)
    with Glucose4(bootstrap_with=encoding.hard_clauses) as solver:
        while True:
            # Steps come first, since to drop one gains more than any ordering.
            untried = encoding.step_literals(best) - tried or encoding.edge_literals(best) - tried
            if not untried:
                return best
            literal = random.choice(sorted(untried))
            tried.add(literal)

            # The solver guesses as the best order does, and so changes little else.
            solver.set_phases(phases)
            solver.conf_budget(_CONFLICTS_PER_ATTEMPT)
            if not solver.solve_limited(assumptions=[-literal]):
                continue
            found = encoding.decode({each for each in solver.get_model() if each > 0})

            # A model may hold orderings that nothing needs.
            tidied = deorder(requirements, found.linearisation())
            candidate = tidied if tidied.size < found.size else found
            if candidate.size < best.size:
                best = candidate
                send(best)
                phases = encoding.assignment(best)
