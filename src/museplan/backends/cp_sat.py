"""Solves constraint models with OR-Tools' CP-SAT.

Import this only in a worker: OR-Tools bundles a HiGHS that cannot share a process with highspy's.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ortools.sat.python import cp_model

from museplan.runtime.result import Outcome, Status

_STATUSES = {
    cp_model.OPTIMAL: Status.OPTIMAL,
    cp_model.FEASIBLE: Status.SOLVED,
    cp_model.INFEASIBLE: Status.UNSOLVABLE,
}
_EXACT_FLOATS = 2**53
"""Floats hold every whole number below this."""
_MAX_MESSAGE_LENGTH = 200
_POLL_SECONDS = 0.01


def solve_model(
    model: Any,
    take: Callable[[Callable[[Any], int]], object],
    bound: Callable[[float], object],
    seed: int,
    until: Callable[[], bool] | None = None,
    **parameters: object,
) -> Outcome:
    """Solve a `CpModel` whose objective, if it has one, has whole coefficients.

    For each better solution, `take` gets a function that gives a variable's value. `bound` gets
    each better bound on the objective. `parameters` are fields of CP-SAT's `SatParameters`.
    A model that CP-SAT refuses or gives up on yields the status ERROR. Once `until()` is true, the
    search stops, with the status TIMEOUT if it has found nothing.
    """

    class Listener(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            take(self.value)

    def pass_on_if_exact(value: float) -> None:
        # A larger bound may have been rounded past the optimum on its way into a float.
        if abs(value) < _EXACT_FLOATS:
            bound(value)

    solver = cp_model.CpSolver()
    solver.best_bound_callback = pass_on_if_exact
    solver.parameters.num_workers = 1
    solver.parameters.random_seed = seed
    # With its default limit, CP-SAT says OPTIMAL once the value and the bound are the same float.
    # For a huge objective that happens while they are still different whole numbers.
    solver.parameters.absolute_gap_limit = 0
    for name, value in parameters.items():
        setattr(solver.parameters, name, value)

    with _stopping(solver, until):
        status = solver.solve(model, Listener())
    if status == cp_model.UNKNOWN and until and until():
        return Outcome(Status.TIMEOUT, nodes=solver.num_branches)
    if status not in _STATUSES:
        reason = model.validate() or "no reason given"
        return Outcome(Status.ERROR, f"CP-SAT gave up: {reason}"[:_MAX_MESSAGE_LENGTH])
    return Outcome(_STATUSES[status], nodes=solver.num_branches)


@contextmanager
def _stopping(solver: Any, until: Callable[[], bool] | None) -> Iterator[None]:
    """During the block, let a thread stop the solver's search once `until()` is true."""
    if until is None:
        yield
        return
    has_ended = threading.Event()

    def watch() -> None:
        while not has_ended.wait(_POLL_SECONDS):
            if until():
                solver.stop_search()  # It is repeated, since a search that has not begun misses it.

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield
    finally:
        has_ended.set()
        watcher.join()
