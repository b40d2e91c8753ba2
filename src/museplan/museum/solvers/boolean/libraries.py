"""HiGHS and CP-SAT on a pseudo-Boolean model, in the place of the paper's CPLEX.

Each is imported where it is used: OR-Tools bundles another HiGHS, and the two cannot share a
process.
"""

from collections.abc import Callable
from itertools import chain
from math import isfinite
from typing import Any

from museplan.museum.solvers.boolean.model import Model
from museplan.museum.solvers.boolean.programs import Found
from museplan.planners.result import Status

Bounded = Callable[[int], object]

_TOLERANCE = 1e-6


def highs(model: Model, found: Found, bounded: Bounded, seed: int) -> Status:
    import highspy
    import numpy as np

    solver, count, rows = highspy.Highs(), model.variables, model.constraints
    for option, value in (
        ("random_seed", seed),
        ("mip_rel_gap", 0.0),
        ("mip_abs_gap", 0.99),
        ("threads", 1),
    ):
        solver.setOptionValue(option, value)
    solver.addVars(count, np.zeros(count), np.ones(count))
    solver.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.ones(count, np.uint8))
    for variable, weight in model.objective.items():
        solver.changeColCost(variable, weight)
    solver.changeObjectiveSense(highspy.ObjSense.kMaximize)
    sizes = np.array([len(row.variables) for row in rows])
    solver.addRows(
        len(rows),
        np.array([row.bound for row in rows], np.float64),
        np.array([row.bound if row.equal else np.inf for row in rows], np.float64),
        sizes.sum(),
        (np.cumsum(sizes) - sizes).astype(np.int32),
        np.fromiter(chain.from_iterable(row.variables for row in rows), np.int32),
        np.fromiter(chain.from_iterable(row.weights for row in rows), np.float64),
    )

    def take(values: Any) -> None:
        found(set(np.flatnonzero(np.array(values) > 0.5).tolist()))

    def bound(value: float) -> None:
        if isfinite(value):
            bounded(int(value + _TOLERANCE * (1 + abs(value))))

    solver.cbMipImprovingSolution.subscribe(lambda event: take(event.data_out.mip_solution))
    solver.cbMipInterrupt.subscribe(lambda event: bound(event.data_out.mip_dual_bound))
    solver.run()
    if solver.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        take(solver.getSolution().col_value)
        return Status.OPTIMAL
    return (
        Status.UNSOLVABLE
        if solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible
        else Status.ERROR
    )


def cp_sat(model: Model, decisive: int, found: Found, bounded: Bounded, seed: int) -> Status:
    from ortools.sat.python import cp_model

    problem = cp_model.CpModel()
    variables = [problem.new_bool_var("") for _ in range(model.variables)]
    for row in model.constraints:
        linear = problem.proto.constraints.add().linear
        linear.vars.extend(row.variables)
        linear.coeffs.extend(row.weights)
        linear.domain.extend((row.bound, row.bound if row.equal else cp_model.INT_MAX))
    if model.objective:
        problem.maximize(sum(weight * variables[v] for v, weight in model.objective.items()))

    class Listener(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            found({v for v in range(decisive) if self.boolean_value(variables[v])})

    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.random_seed = 1, seed
    solver.best_bound_callback = lambda value: bounded(int(value + _TOLERANCE))
    answers = {cp_model.OPTIMAL: Status.OPTIMAL, cp_model.INFEASIBLE: Status.UNSOLVABLE}
    return answers.get(solver.solve(problem, Listener()), Status.ERROR)
