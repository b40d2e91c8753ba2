"""Constraint models on CP-SAT. Import this only in a worker, as `highs` explains."""

from collections.abc import Callable
from typing import Any

from ortools.sat.python import cp_model

from museplan.runtime.result import Outcome, Status

_STATUSES = {
    cp_model.OPTIMAL: Status.OPTIMAL,
    cp_model.FEASIBLE: Status.SOLVED,
    cp_model.INFEASIBLE: Status.UNSOLVABLE,
}


def solve_model(
    model: Any,
    take: Callable[[Callable[[Any], int]], object],
    bound: Callable[[float], object],
    seed: int,
    **parameters: object,
) -> Outcome:
    """For each better solution, `take` gets a function that gives a variable's value."""

    class Listener(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            take(self.value)

    solver = cp_model.CpSolver()
    for name, value in {"num_workers": 1, "random_seed": seed, **parameters}.items():
        setattr(solver.parameters, name, value)
    solver.best_bound_callback = bound
    status = solver.solve(model, Listener())
    if status not in _STATUSES:
        return Outcome(
            Status.ERROR, f"CP-SAT gave up: {model.validate() or 'no reason given'}"[:200]
        )
    return Outcome(_STATUSES[status], nodes=solver.num_branches)
