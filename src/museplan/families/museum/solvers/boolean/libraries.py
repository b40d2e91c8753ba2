"""HiGHS and CP-SAT on a pseudo-Boolean model, in the place of the paper's CPLEX.

Each is imported where it is used: OR-Tools bundles another HiGHS, and the two cannot share a
process.
"""

from collections.abc import Callable
from itertools import chain
from typing import Any

from museplan.families.museum.solvers.boolean.model import Model
from museplan.families.museum.solvers.boolean.programs import Found
from museplan.runtime.result import Status

Bounded = Callable[[int], object]

_TOLERANCE = 1e-6


def highs(model: Model, found: Found, bounded: Bounded, seed: int) -> Status:
    import numpy as np

    from museplan.backends.highs import Program

    program, rows = Program(seed, maximise=True), model.constraints
    program.columns(
        [1] * model.variables, [model.objective.get(v, 0) for v in range(model.variables)]
    )
    sizes = np.array([len(row.variables) for row in rows])
    program.highs.addRows(
        len(rows),
        np.array([row.bound for row in rows], np.float64),
        np.array([row.bound if row.equal else np.inf for row in rows], np.float64),
        sizes.sum(),
        (np.cumsum(sizes) - sizes).astype(np.int32),
        np.fromiter(chain.from_iterable(row.variables for row in rows), np.int32),
        np.fromiter(chain.from_iterable(row.weights for row in rows), np.float64),
    )

    def take(values: Any) -> int:
        chosen = set(np.flatnonzero(np.array(values) > 0.5).tolist())
        found(chosen)
        return sum(model.objective.get(variable, 0) for variable in chosen)

    status = program.solve(take, bounded).status
    return status if status.is_proof else Status.ERROR


def cp_sat(model: Model, decisive: int, found: Found, bounded: Bounded, seed: int) -> Status:
    from ortools.sat.python import cp_model

    from museplan.backends.cp_sat import solve_model

    problem = cp_model.CpModel()
    variables = [problem.new_bool_var("") for _ in range(model.variables)]
    for row in model.constraints:
        linear = problem.proto.constraints.add().linear
        linear.vars.extend(row.variables)
        linear.coeffs.extend(row.weights)
        linear.domain.extend((row.bound, row.bound if row.equal else cp_model.INT_MAX))
    if model.objective:
        problem.maximize(sum(weight * variables[v] for v, weight in model.objective.items()))

    def take(value: Callable[[Any], int]) -> None:
        found({v for v in range(decisive) if value(variables[v])})

    return solve_model(problem, take, lambda bound: bounded(int(bound + _TOLERANCE)), seed).status
