"""A warm-started linear program on HiGHS, whose bounds do not depend on HiGHS's tolerances.

For any multipliers p of the rows, `c·x = p·Ax + (c - pA)·x`. Each term on the right is at most
its value at the matching end of its range, which gives a true upper bound however inexact p is.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import highspy
import numpy as np

from museplan.runtime.jit import Floats, Ints

_STATUS = highspy.HighsModelStatus
_ROUNDING = 1e-12
_OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "threads": 1,
    "simplex_dual_edge_weight_strategy": 2,  # Steepest edge.
    "simplex_scale_strategy": 0,
}


class Row(NamedTuple):
    columns: Sequence[int]
    values: Sequence[float]
    low: float
    high: float


@dataclass(frozen=True)
class Optimum:
    values: Floats
    bound: float
    reduced: Floats
    """Moving a column one unit off its better end lowers the bound by the size of this."""
    entries: tuple[Ints, Ints, Floats]
    """Of the matrix: row, column, and value times the row's multiplier."""

    def charges(self, column: int, only_with: int) -> float:
        """The sum of a column's entries, over the rows in which another column stands."""
        rows, columns, charges = self.entries
        own, others = columns == column, set(rows[columns == only_with].tolist())
        return float(
            sum(c for row, c in zip(rows[own].tolist(), charges[own], strict=True) if row in others)
        )


class NumericalError(Exception):
    """HiGHS could not solve a linear program."""


class Lp:
    """Maximises. Every column has a finite range. Cuts come and go; lasting rows stay."""

    def __init__(self, objective: Floats, offset: float, low: Floats, high: Floats) -> None:
        self.solves = 0
        self._offset = offset
        self._highs = highspy.Highs()
        for option, value in _OPTIONS.items():
            self._highs.setOptionValue(option, value)
        self._objective, self._low, self._high = objective, low.copy(), high.copy()
        self._highs.addVars(len(low), low, high)
        self._highs.changeColsCost(len(low), np.arange(len(low), dtype=np.int32), -objective)
        self._entry_row: Ints = np.empty(0, np.int64)
        self._entry_column: Ints = np.empty(0, np.int64)
        self._entry_value: Floats = np.empty(0)
        self._row_low: Floats = np.empty(0)
        self._row_high: Floats = np.empty(0)
        self._last_used: Floats = np.empty(0)
        """The solve in which a cut last had a multiplier; infinite for a row that stays."""

    @property
    def rows(self) -> int:
        return len(self._row_low)

    def add(self, rows: Sequence[Row], lasting: bool = False) -> None:
        sizes = np.array([len(row.columns) for row in rows], np.int64)
        columns = np.fromiter(chain.from_iterable(row.columns for row in rows), np.int32)
        values = np.fromiter(chain.from_iterable(row.values for row in rows), np.float64)
        low, high = np.array([row[2:] for row in rows], np.float64).reshape(-1, 2).T.copy()
        starts = (np.cumsum(sizes) - sizes).astype(np.int32)
        status = self._highs.addRows(len(rows), low, high, len(values), starts, columns, values)
        if status == highspy.HighsStatus.kError:
            raise NumericalError("HiGHS refused a row")
        self._entry_row = np.append(
            self._entry_row, np.repeat(np.arange(len(rows)) + self.rows, sizes)
        )
        self._entry_column = np.append(self._entry_column, columns)
        self._entry_value = np.append(self._entry_value, values)
        self._row_low, self._row_high = (
            np.append(self._row_low, low),
            np.append(self._row_high, high),
        )
        self._last_used = np.append(
            self._last_used, np.full(len(rows), np.inf if lasting else self.solves)
        )

    def add_column(self, high: float) -> int:
        self._highs.addVar(0, high)
        self._objective = np.append(self._objective, 0)
        self._low, self._high = np.append(self._low, 0), np.append(self._high, high)
        return len(self._low) - 1

    def bound_columns(self, low: Floats, high: Floats) -> None:
        changed = np.flatnonzero((low != self._low) | (high != self._high))
        if len(changed):
            self._highs.changeColsBounds(
                len(changed), changed.astype(np.int32), low[changed], high[changed]
            )
            self._low, self._high = low.copy(), high.copy()

    def solve(self, cutoff: float) -> Optimum | None:
        """None if it is infeasible.

        The values are no optimum if the bound is below the cutoff.
        """
        self.solves += 1
        self._highs.setOptionValue("objective_bound", self._offset + 0.01 - cutoff)
        optimum = self._optimum(self._run())
        stopped = self._highs.getModelStatus() != _STATUS.kOptimal
        if optimum and optimum.bound >= cutoff and stopped:
            self._highs.setOptionValue("objective_bound", np.inf)
            return self._optimum(self._run())
        return optimum

    def _optimum(self, status: highspy.HighsModelStatus) -> Optimum | None:
        if status == _STATUS.kInfeasible:
            return None
        solution = self._highs.getSolution()
        duals = -np.array(solution.row_dual)
        ends = np.where(duals > 0, self._row_high, self._row_low)
        unbounded = np.isinf(ends)  # Such a multiplier has the wrong sign, by rounding.
        duals[unbounded] = ends[unbounded] = 0
        self._last_used[(duals != 0) & (self._last_used < np.inf)] = self.solves
        charges = self._entry_value * duals[self._entry_row]
        reduced = self._objective - np.bincount(self._entry_column, charges, len(self._low))
        terms = np.concatenate(
            (
                duals * ends,
                reduced * np.where(reduced > 0, self._high, self._low),
            )
        )
        bound = (
            self._offset + terms.sum() + _ROUNDING * (np.abs(terms).sum() + np.abs(charges).sum())
        )
        return Optimum(
            np.clip(solution.col_value, self._low, self._high),
            float(bound),
            reduced,
            (self._entry_row, self._entry_column, charges),
        )

    def forget(self, idle: int) -> None:
        """Drop the cuts that have been slack for so many solves."""
        old = self._last_used < self.solves - idle
        if 8 * old.sum() < self.rows:
            return
        basic = np.zeros(self.rows, np.bool_)
        variables = self._highs.getBasicVariables()[1]
        basic[-1 - variables[variables < 0]] = True
        old &= basic
        self._highs.deleteRows(int(old.sum()), np.flatnonzero(old).astype(np.int32))
        kept = ~old[self._entry_row]
        self._entry_row = (np.cumsum(~old) - 1)[self._entry_row[kept]]
        self._entry_column, self._entry_value = self._entry_column[kept], self._entry_value[kept]
        self._row_low, self._row_high = self._row_low[~old], self._row_high[~old]
        self._last_used = self._last_used[~old]

    def _run(self) -> highspy.HighsModelStatus:
        for _ in range(2):
            self._highs.run()
            status = self._highs.getModelStatus()
            if status in (_STATUS.kOptimal, _STATUS.kInfeasible, _STATUS.kObjectiveBound):
                return status
            self._highs.clearSolver()
            self._highs.setOptionValue("simplex_scale_strategy", 2)
        raise NumericalError(f"HiGHS ended with '{self._highs.modelStatusToString(status)}'")
