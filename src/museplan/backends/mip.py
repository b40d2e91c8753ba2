"""One search of HiGHS for whole solutions, of the many that a caller's own tree asks for.

It minimises. All coefficients are whole numbers, and callers keep them below MAX_COEFFICIENT,
where HiGHS's tolerances are far smaller than one unit. Its bounds are then taken with a margin,
and its verdict "infeasible" as it stands.

Import this only in a worker: OR-Tools bundles another HiGHS, and the two cannot share a process.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from math import ceil, inf, isfinite
from typing import Any, NamedTuple

import highspy
import numpy as np

from museplan.backends.lp import Floats, NumericalError

MAX_COEFFICIENT = 10**6

_STATUS = highspy.HighsModelStatus
_ABSOLUTE_MARGIN = 0.01
_RELATIVE_MARGIN = 1e-7
_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.5,  # The objective is whole, so a smaller gap than 1 is none.
    # These heuristics and long strong branching cost more than they gain in short searches.
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_pscost_minreliable": 2,
}


class Row(NamedTuple):
    """The sum of `coefficient * column` is at least `low`."""

    terms: Mapping[int, int]
    low: int


class Ranges(NamedTuple):
    """The least and the greatest value of each column. The arrays are narrowed in place."""

    low: Floats
    high: Floats

    @property
    def are_empty(self) -> bool:
        return bool((self.low > self.high).any())

    def copy(self) -> "Ranges":
        return Ranges(self.low.copy(), self.high.copy())


class Answer(NamedTuple):
    values: Floats | None
    """The best solution that was found, if any."""
    bound: float
    """No solution has a smaller objective. Whole, or infinite."""
    is_complete: bool


INFEASIBLE = Answer(None, inf, is_complete=True)


@dataclass(frozen=True)
class Mip:
    costs: Floats
    ranges: Ranges
    rows: Sequence[Row]
    whole: int
    """So many of the first columns are whole."""

    def solve(
        self, seed: int, on_solution: Callable[[Floats], object], stop: Callable[[float], bool]
    ) -> Answer:
        """Search, until `stop(bound)` is true. Raises NumericalError if HiGHS fails."""
        highs = self._load()
        highs.setOptionValue("random_seed", seed)

        def take(event: Any) -> None:
            on_solution(np.array(event.data_out.mip_solution))

        def ask(event: Any) -> None:
            event.interrupt(stop(_whole_bound(event.data_out.mip_dual_bound)))

        highs.cbMipImprovingSolution.subscribe(take)
        highs.cbMipInterrupt.subscribe(ask)
        highs.run()

        status = highs.getModelStatus()
        if status == _STATUS.kInfeasible:
            return INFEASIBLE
        if status not in (_STATUS.kOptimal, _STATUS.kInterrupt):
            raise NumericalError(f"HiGHS ended with '{highs.modelStatusToString(status)}'")
        solution = highs.getSolution()
        values = np.array(solution.col_value) if solution.value_valid else None
        bound = _whole_bound(highs.getInfo().mip_dual_bound)
        return Answer(values, bound, is_complete=status == _STATUS.kOptimal)

    def _load(self) -> Any:
        highs = highspy.Highs()
        for option, value in _OPTIONS.items():
            highs.setOptionValue(option, value)

        rows = self.rows
        sizes = np.array([len(row.terms) for row in rows], np.int32)
        starts = (np.cumsum(sizes) - sizes).astype(np.int32)
        columns = np.fromiter(chain.from_iterable(row.terms for row in rows), np.int32)
        values = np.fromiter(chain.from_iterable(row.terms.values() for row in rows), np.float64)
        low = np.array([row.low for row in rows], np.float64)
        numbers = np.arange(len(self.costs), dtype=np.int32)
        is_whole = (numbers < self.whole).astype(np.uint8)
        statuses = [
            highs.addVars(len(numbers), *self.ranges),
            highs.changeColsCost(len(numbers), numbers, self.costs),
            highs.changeColsIntegrality(len(numbers), numbers, is_whole),
            highs.addRows(
                len(rows), low, np.full(len(rows), inf), len(values), starts, columns, values
            ),
        ]
        if highspy.HighsStatus.kError in statuses:  # It would go on, and solve another program.
            raise NumericalError("HiGHS refused the program")
        return highs


def _whole_bound(objective: float) -> float:
    if not isfinite(objective):
        return objective
    return ceil(objective - _ABSOLUTE_MARGIN - _RELATIVE_MARGIN * abs(objective))
