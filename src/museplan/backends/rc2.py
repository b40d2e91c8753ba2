"""Partial weighted MaxSAT on python-sat's RC2, which raises a lower bound until it is met."""

from collections.abc import Callable
from typing import Any, NamedTuple

from pysat.examples.rc2 import RC2, RC2Stratified


class Optimum(NamedTuple):
    cost: int
    true: set[int]


class _EnoughError(Exception):
    pass


def minimum(
    formula: Any, below: int | None = None, on_bound: Callable[[int], object] = bool
) -> Optimum | None:
    """The best solution of a WCNF, or None if there is none that costs less than `below`."""
    # The stratified solver fails on a formula with no soft clause.
    base: Any = RC2Stratified if len(set(formula.wght)) > 1 else RC2

    class Solver(base):  # type: ignore[misc]
        def process_core(self) -> None:
            super().process_core()
            if below is not None and self.cost >= below:
                raise _EnoughError
            on_bound(self.cost)

    with Solver(formula, solver="g4", adapt=True, exhaust=True, minz=True) as solver:
        try:
            model = solver.compute()
        except _EnoughError:
            return None
        if model is None or (below is not None and solver.cost >= below):
            return None
        return Optimum(solver.cost, {literal for literal in model if literal > 0})
