"""Mixed-integer programs on HiGHS, whose objective value is a whole number.

HiGHS computes in floats, within tolerances. So its optimum counts only if the caller, in exact
arithmetic, finds a solution that is as good. Its bounds and its verdict "infeasible" are trusted.

Import this only in a worker: OR-Tools bundles another HiGHS, and the two cannot share a process.
"""

from collections.abc import Callable, Mapping, Sequence
from math import ceil, floor, isfinite
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

from museplan.runtime.result import Outcome, Status

_TOLERANCE = 1e-6
_OPTIONS = {
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.99,  # The objective is whole, so a smaller gap than 1 is none.
    "threads": 1,
}


class Program:
    """A program that is built column by column and row by row, and then solved once."""

    def __init__(self, seed: int, maximise: bool = False) -> None:
        self.highs = highspy.Highs()
        self.highs.silent()
        self.highs.setOptionValue("random_seed", seed)
        for option, value in _OPTIONS.items():
            self.highs.setOptionValue(option, value)
        if maximise:
            self.highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
        self._maximise = maximise
        self._was_refused = False

    @property
    def column_count(self) -> int:
        return int(self.highs.getNumCol())

    def columns(
        self, highs: Sequence[float], costs: Sequence[int] = (), whole: bool = True
    ) -> range:
        """Add variables that range from 0 to each of `highs`, and return their numbers."""
        count = len(highs)
        new = range(self.column_count, self.column_count + count)
        self._check(self.highs.addVars(count, np.zeros(count), np.array(highs, np.float64)))
        if costs:
            self.set_costs(dict(zip(new, costs, strict=True)))
        if whole:
            self.make_whole(new)
        return new

    def set_costs(self, costs: Mapping[int, int]) -> None:
        """Give variables these coefficients in the objective."""
        numbers = np.array(list(costs), np.int32)
        coefficients = np.array(list(costs.values()), np.float64)
        self._check(self.highs.changeColsCost(len(costs), numbers, coefficients))

    def make_whole(self, columns: range) -> None:
        """Restrict the variables to whole numbers."""
        count = len(columns)
        numbers = np.array(columns, np.int32)
        self.highs.changeColsIntegrality(count, numbers, np.ones(count, np.uint8))

    def fix(self, column: int, value: int) -> None:
        """Restrict a variable to one value."""
        self._check(self.highs.changeColBounds(column, value, value))

    def row(self, terms: Mapping[int, float], low: float = -np.inf, high: float = np.inf) -> None:
        """Add the constraint `low <= sum of coefficient * variable <= high`."""
        columns = np.array(list(terms), np.int32)
        coefficients = np.array(list(terms.values()), np.float64)
        self._check(self.highs.addRow(low, high, len(terms), columns, coefficients))

    def solve_relaxation(self) -> NDArray[np.float64] | None:
        """Solve a program that has no whole variables yet. Return its optimal values, or None."""
        self.highs.run()
        if self.highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        return np.array(self.highs.getSolution().col_value)

    def solve(
        self, take: Callable[[Any], int], bound: Callable[[int], object], first_only: bool = False
    ) -> Outcome:
        """Solve the program, or with `first_only` stop at its first solution.

        `take` gets the variables' values of each better solution, and must return the exact
        objective value of the best so far. `bound` gets proven bounds on the optimum.
        """
        if self._was_refused:  # HiGHS would go on without the row, and solve another program.
            return Outcome(Status.UNSUPPORTED, "the numbers have too many digits for HiGHS")
        highs = self.highs
        if first_only:
            highs.setOptionValue("mip_max_improving_sols", 1)

        def on_solution(event: Any) -> None:
            take(event.data_out.mip_solution)

        def on_progress(event: Any) -> None:
            dual_bound = event.data_out.mip_dual_bound
            if isfinite(dual_bound):
                bound(self._whole_bound(dual_bound))

        highs.cbMipImprovingSolution.subscribe(on_solution)
        highs.cbMipInterrupt.subscribe(on_progress)
        highs.run()
        return self._outcome(take)

    def _outcome(self, take: Callable[[Any], int]) -> Outcome:
        """Return how HiGHS ended, after passing its last solution to `take`."""
        status = self.highs.getModelStatus()
        info = self.highs.getInfo()
        nodes = max(info.mip_node_count, 0)
        if status == highspy.HighsModelStatus.kInfeasible:
            return Outcome(Status.UNSOLVABLE, nodes=nodes)

        message = f"HiGHS ended with '{self.highs.modelStatusToString(status)}' and no exact proof"
        solution = self.highs.getSolution()
        if not solution.value_valid:
            return Outcome(Status.UNSUPPORTED, message)

        # A solution that holds only within the tolerances is worth less when judged exactly.
        gap = abs(take(solution.col_value) - info.mip_dual_bound)
        if status == highspy.HighsModelStatus.kOptimal and gap < 1 - _TOLERANCE:
            return Outcome(Status.OPTIMAL, nodes=nodes)
        return Outcome(Status.SOLVED, message, nodes=nodes)

    def _whole_bound(self, dual_bound: float) -> int:
        """Round a bound of HiGHS to a whole number, allowing for its tolerances."""
        slack = _TOLERANCE * (1 + abs(dual_bound))
        if self._maximise:
            return floor(dual_bound + slack)
        return ceil(dual_bound - slack)

    def _check(self, status: highspy.HighsStatus) -> None:
        """Note a change that HiGHS refused, as it does a coefficient of 1e15 or more."""
        if status == highspy.HighsStatus.kError:
            self._was_refused = True
