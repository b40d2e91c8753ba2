"""Solves a pseudo-Boolean model with HiGHS or CP-SAT.

They stand in for CPLEX, which Le Berre, Marquis and Roussel (2013) used. Each is imported inside
its function: OR-Tools bundles another HiGHS, and the two cannot share a process.
"""

from collections.abc import Callable
from itertools import chain
from typing import TYPE_CHECKING, Any

from museplan.families.museum.solvers.boolean.model import Constraint, Model, OnSolution
from museplan.runtime.result import Status

if TYPE_CHECKING:
    from museplan.backends.highs import Program

OnBound = Callable[[int], object]
"""A solver calls it with each number that the objective cannot exceed."""

_TOLERANCE = 1e-6


def highs(model: Model, on_solution: OnSolution, on_bound: OnBound, seed: int) -> Status:
    """Solve the model as an integer program, and return OPTIMAL, UNSOLVABLE or ERROR."""
    import numpy as np

    from museplan.backends.highs import Program

    program = Program(seed, maximise=True)
    upper_bounds = [1] * model.variable_count
    weights = [model.objective.get(variable, 0) for variable in range(model.variable_count)]
    program.columns(upper_bounds, weights)
    _add_rows(program, model.constraints)

    def take(values: Any) -> int:
        # The values are floats near 0 or 1.
        true_variables = set(np.flatnonzero(np.array(values) > 0.5).tolist())
        on_solution(true_variables)
        return sum(weights[variable] for variable in true_variables)

    status = program.solve(take, on_bound).status
    return status if status.is_proof else Status.ERROR


def _add_rows(program: "Program", rows: list[Constraint]) -> None:
    """Add the constraints as one sparse matrix, which is far faster than one row at a time."""
    import numpy as np

    lower = [row.bound for row in rows]
    upper = [row.bound if row.is_equality else np.inf for row in rows]
    sizes = np.array([len(row.variables) for row in rows])
    starts = np.cumsum(sizes) - sizes
    columns = chain.from_iterable(row.variables for row in rows)
    weights = chain.from_iterable(row.weights for row in rows)
    program.highs.addRows(
        len(rows),
        np.array(lower, np.float64),
        np.array(upper, np.float64),
        sizes.sum(),
        starts.astype(np.int32),
        np.fromiter(columns, np.int32),
        np.fromiter(weights, np.float64),
    )


def cp_sat(
    model: Model, wanted: range, on_solution: OnSolution, on_bound: OnBound, seed: int
) -> Status:
    """Solve the model with CP-SAT, and return its status.

    Reading a value is slow, so `on_solution` hears only of the `wanted` variables.
    """
    from ortools.sat.python import cp_model

    from museplan.backends.cp_sat import solve_model

    problem = cp_model.CpModel()
    variables = [problem.new_bool_var("") for _ in range(model.variable_count)]

    # Filling in the protocol buffer is much faster than building linear expressions.
    for row in model.constraints:
        upper = row.bound if row.is_equality else cp_model.INT_MAX
        linear = problem.proto.constraints.add().linear
        linear.vars.extend(row.variables)
        linear.coeffs.extend(row.weights)
        linear.domain.extend((row.bound, upper))

    if model.objective:
        terms = [weight * variables[number] for number, weight in model.objective.items()]
        problem.maximize(sum(terms))

    def take(value_of: Callable[[Any], int]) -> None:
        on_solution({number for number in wanted if value_of(variables[number])})

    def take_bound(bound: float) -> None:
        on_bound(int(bound + _TOLERANCE))  # The objective is whole, so a bound can be rounded down.

    return solve_model(problem, take, take_bound, seed).status
