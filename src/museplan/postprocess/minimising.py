"""The least partial order by MaxSAT, with better orders on the way.

RC2 finds no solution before the optimum. So a SAT solver is first asked, for each edge or step of
the best order, for a solution nearby that does without it, and the Relaxer tidies that up.
"""

from collections.abc import Callable
from random import Random

from pysat.solvers import Glucose4

from museplan.backends.rc2 import minimum
from museplan.postprocess.encoding import YES, Encoding
from museplan.postprocess.needs import Needs
from museplan.postprocess.orders import Order, Pair
from museplan.postprocess.relaxer import relaxer
from museplan.runtime.result import Outcome, Status

_CONFLICTS = 500


Send = Callable[[Order | Pair], object]


def minimise(
    send: Send, needs: Needs, best: Order, deorder: bool, dropping: bool, seed: int
) -> Outcome:
    """Sends each better order, and each higher bound on the size of the best."""
    encoding = Encoding(needs, deorder, dropping)

    def prove(cost: int) -> None:
        send(divmod(cost + encoding.fixed_cost, encoding.step_weight))

    prove(0)
    if encoding.cost(best) and not deorder:
        best = _improved(send, needs, encoding, best, Random(seed))
    if encoding.cost(best) and (found := minimum(encoding.formula(), encoding.cost(best), prove)):
        send(encoding.order(found.true))
    return Outcome(Status.OPTIMAL)


def _improved(send: Send, needs: Needs, encoding: Encoding, best: Order, random: Random) -> Order:
    with Glucose4(bootstrap_with=encoding.hard) as solver:
        tried, true = set[int](), encoding.literals(best)
        while True:
            steps = [encoding.kept[step] for step in best.earlier]
            edges = [encoding.variables.get(edge, YES) for edge in best.edges()]
            if not (
                left := sorted(set(steps) - {YES} - tried) or sorted(set(edges) - {YES} - tried)
            ):
                return best
            tried.add(doubted := random.choice(left))
            solver.set_phases(true)
            solver.conf_budget(_CONFLICTS)
            if solver.solve_limited([-doubted]):
                found = encoding.order({literal for literal in solver.get_model() if literal > 0})
                tidy = min(found, relaxer(needs, found.linearisation()), key=lambda each: each.size)
                if tidy.size < best.size:
                    send(best := tidy)
                    true = encoding.literals(best)
