"""Solves partial weighted MaxSAT with python-sat's RC2.

A formula has hard clauses, which must hold, and soft clauses, each with a weight. The cost of a
solution is the weight of the soft clauses that it violates. RC2 finds *cores*, which are sets of
soft clauses that cannot all hold. Each raises a lower bound, until a solution meets that bound.
Weights are Python's ints throughout, so nothing is rounded.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from pysat.examples.rc2 import RC2, RC2Stratified


class Optimum(NamedTuple):
    """A solution of the least cost."""

    cost: int
    true_variables: set[int]


class _BoundReachedError(Exception):
    """Leaves RC2's search, once no solution can be cheap enough."""


def minimum(
    formula: Any, below: int | None = None, on_bound: Callable[[int], object] | None = None
) -> Optimum | None:
    """Return the best solution of a WCNF.

    None is a proof that there is no solution at all, or none that costs less than `below`.
    `on_bound` gets each new lower bound on the cost. There is no time limit: run this in a worker.
    """

    def is_too_costly(cost: int) -> bool:
        return below is not None and cost >= below

    # Stratification takes the heavy clauses first. That solver fails if there is no soft clause.
    has_several_weights = len(set(formula.wght)) > 1
    base: Any = RC2Stratified if has_several_weights else RC2

    class Solver(base):  # type: ignore[misc]
        def process_core(self) -> None:
            super().process_core()  # This raises `cost`, the lower bound.
            if is_too_costly(self.cost):
                raise _BoundReachedError
            if on_bound:
                on_bound(self.cost)

    # On Glucose 4, with detection of at-most-one constraints, and exhausted and minimised cores.
    with Solver(formula, solver="g4", adapt=True, exhaust=True, minz=True) as solver:
        try:
            model = solver.compute()
        except _BoundReachedError:
            return None
        if model is None or is_too_costly(solver.cost):
            return None
        return Optimum(solver.cost, {literal for literal in model if literal > 0})
