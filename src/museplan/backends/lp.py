"""A warm-started linear program on HiGHS, whose answers do not depend on HiGHS's tolerances.

For any multipliers p of the rows, `c·x = p·Ax + (c - pA)·x`. Each term on the right is at most
its value at the matching end of its range, which gives a true upper bound however inexact p is.
So HiGHS only proposes multipliers, and the bound is computed here.

Infeasibility is checked in the same way. With the objective c = 0, every solution is worth 0, so
multipliers that give a negative bound show that there is none (Farkas's lemma).

Only a column without an upper end needs a tolerance: there a reduced cost within rounding noise
counts as 0, since the least positive one would make the bound infinite.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

_STATUS = highspy.HighsModelStatus
_OPTIONS = {
    "output_flag": False,
    "presolve": "off",  # It would discard the basis of the last solve.
    "threads": 1,
    "simplex_dual_edge_weight_strategy": 2,  # Steepest edge.
    "simplex_scale_strategy": 0,  # Off: the rows come scaled.
}
_EQUILIBRATION = 2
"""The scaling strategy that takes over once HiGHS has failed without one."""
_ATTEMPTS = 2
_LARGEST_COST = 2**24
"""HiGHS's simplex method fails on much larger costs, so it gets those scaled down to this."""

_ROUNDING = 1e-12
"""The allowance for our own rounding errors, relative to the sizes of a bound's terms."""
_NOISE = 1e-11
"""A reduced cost below this share of the size of its own terms is rounding noise."""
_CUTOFF_MARGIN = 0.01
"""HiGHS stops early only this far below the cutoff, so that our bound is mostly below it too."""
_LEAST_IDLE_SHARE = 1 / 8
"""Deleting rows takes time, so it waits until this share of them is idle."""


class Row(NamedTuple):
    """The constraint `low <= sum of value * column <= high`."""

    columns: Sequence[int]
    values: Sequence[float]
    low: float
    high: float


class _Entries(NamedTuple):
    """The entries of a sparse matrix, as three arrays of equal length."""

    rows: Ints
    columns: Ints
    values: Floats


@dataclass(frozen=True)
class Optimum:
    """The values that HiGHS found, and what its multipliers prove."""

    values: Floats
    bound: float
    """No solution within the ranges that were solved is worth more."""
    reduced_costs: Floats
    """Moving a column one unit off its better end lowers the bound by the size of this. The better
    end is the upper one where it is positive."""
    weighted_entries: _Entries
    """The matrix, with each row times its multiplier."""

    def weighted_sum(self, column: int, in_rows_of: int) -> float:
        """Return the sum of a column's weighted entries, over the rows that use another column."""
        rows, columns, values = self.weighted_entries
        wanted_rows = set(rows[columns == in_rows_of].tolist())
        own = columns == column
        own_entries = zip(rows[own].tolist(), values[own], strict=True)
        return float(sum(value for row, value in own_entries if row in wanted_rows))


class NumericalError(Exception):
    """Floating-point numbers were not precise enough to go on."""


class UnboundedError(NumericalError):
    """HiGHS finds no greatest value of the objective."""


class Lp:
    """Maximises `objective · x + offset`, where every column has a finite lower end.

    Cuts come and go, and lasting rows stay. HiGHS minimises, so it gets the objective negated, and
    scaled down if it is huge. Both are undone in its multipliers.
    """

    def __init__(self, objective: Floats, offset: float, low: Floats, high: Floats) -> None:
        self.solves = 0
        self._highs = highspy.Highs()
        for option, value in _OPTIONS.items():
            self._highs.setOptionValue(option, value)
        self._highs.addVars(len(low), low, high)
        self._cost_scale = max(1.0, np.abs(objective).max() / _LARGEST_COST)
        costs = -objective / self._cost_scale
        self._highs.changeColsCost(len(low), np.arange(len(low), dtype=np.int32), costs)

        # Our own copy of the program, from which the bounds are computed.
        self._objective = objective
        self._offset = offset
        self._low = low.copy()
        self._high = high.copy()
        self._entries = _Entries(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))
        self._row_low: Floats = np.empty(0)
        self._row_high: Floats = np.empty(0)
        self._last_used: Floats = np.empty(0)
        """The solve in which a cut last had a multiplier; infinite for a lasting row."""

    @property
    def row_count(self) -> int:
        return len(self._row_low)

    def add_rows(self, rows: Sequence[Row], lasting: bool = False) -> None:
        """Add cuts, or rows that are never dropped. Raises NumericalError if HiGHS refuses."""
        sizes = np.array([len(row.columns) for row in rows], np.int64)
        starts = (np.cumsum(sizes) - sizes).astype(np.int32)
        columns = np.fromiter(chain.from_iterable(row.columns for row in rows), np.int32)
        values = np.fromiter(chain.from_iterable(row.values for row in rows), np.float64)
        low = np.array([row.low for row in rows], np.float64)
        high = np.array([row.high for row in rows], np.float64)
        status = self._highs.addRows(len(rows), low, high, len(values), starts, columns, values)
        if status == highspy.HighsStatus.kError:
            raise NumericalError("HiGHS refused a row")

        row_numbers = self.row_count + np.arange(len(rows))
        self._entries = _Entries(
            rows=np.append(self._entries.rows, np.repeat(row_numbers, sizes)),
            columns=np.append(self._entries.columns, columns),
            values=np.append(self._entries.values, values),
        )
        self._row_low = np.append(self._row_low, low)
        self._row_high = np.append(self._row_high, high)
        last_used = np.inf if lasting else self.solves
        self._last_used = np.append(self._last_used, np.full(len(rows), last_used))

    def add_column(self, high: float) -> int:
        """Add a column from 0 to `high` that the objective ignores, and return its number."""
        self._highs.addVar(0, high)
        self._objective = np.append(self._objective, 0)
        self._low = np.append(self._low, 0)
        self._high = np.append(self._high, high)
        return len(self._low) - 1

    def set_ranges(self, low: Floats, high: Floats) -> None:
        """Set the ranges of all columns."""
        changed = np.flatnonzero((low != self._low) | (high != self._high))
        if len(changed) == 0:
            return
        numbers = changed.astype(np.int32)
        self._highs.changeColsBounds(len(changed), numbers, low[changed], high[changed])
        self._low = low.copy()
        self._high = high.copy()

    def solve(self, cutoff: float) -> Optimum | None:
        """Return the optimum, or None if the program is proven infeasible.

        If the bound is below the cutoff, HiGHS may have stopped early, and the values mean nothing.
        Raises NumericalError if HiGHS gives no answer that can be checked.
        """
        self.solves += 1
        optimum = self._solve_until(self._offset + _CUTOFF_MARGIN - cutoff)
        stopped_early = self._highs.getModelStatus() != _STATUS.kOptimal
        if optimum and stopped_early and optimum.bound >= cutoff:
            # Our bound does not confirm that HiGHS was right to stop.
            return self._solve_until(np.inf)
        return optimum

    def drop_idle_cuts(self, idle_solves: int) -> None:
        """Drop the cuts that have had no multiplier for more than so many solves."""
        dropped = self._last_used < self.solves - idle_solves
        if dropped.sum() < _LEAST_IDLE_SHARE * self.row_count:
            return

        # The basis survives only the loss of rows that are in it. HiGHS lists row r as -1 - r.
        _, basis = self._highs.getBasicVariables()
        is_basic = np.zeros(self.row_count, np.bool_)
        is_basic[-1 - basis[basis < 0]] = True
        dropped &= is_basic
        self._highs.deleteRows(int(dropped.sum()), np.flatnonzero(dropped).astype(np.int32))

        kept = ~dropped
        new_number = np.cumsum(kept) - 1
        rows, columns, values = self._entries
        in_kept_row = kept[rows]
        self._entries = _Entries(
            rows=new_number[rows[in_kept_row]],
            columns=columns[in_kept_row],
            values=values[in_kept_row],
        )
        self._row_low = self._row_low[kept]
        self._row_high = self._row_high[kept]
        self._last_used = self._last_used[kept]

    def used_cuts(self, solves: int) -> list[Row]:
        """Return the cuts that have had a multiplier within so many solves."""
        is_used = np.isfinite(self._last_used) & (self._last_used > self.solves - solves)
        rows, columns, values = self._entries
        cuts = []
        for row in np.flatnonzero(is_used):
            own = slice(*np.searchsorted(rows, [row, row + 1]))
            ends = float(self._row_low[row]), float(self._row_high[row])
            cuts.append(Row(columns[own].tolist(), values[own].tolist(), *ends))
        return cuts

    def _solve_until(self, objective_bound: float) -> Optimum | None:
        """Run HiGHS, which may stop once the negated objective must exceed `objective_bound`."""
        self._highs.setOptionValue("objective_bound", objective_bound / self._cost_scale)
        for _ in range(_ATTEMPTS):
            self._highs.run()
            status = self._highs.getModelStatus()
            if status in (_STATUS.kOptimal, _STATUS.kObjectiveBound):
                return self._read_optimum()
            if status == _STATUS.kInfeasible and self._is_proven_infeasible():
                return None
            # Start afresh, with HiGHS's own scaling.
            self._highs.clearSolver()
            self._highs.setOptionValue("simplex_scale_strategy", _EQUILIBRATION)

        message = f"HiGHS ended with '{self._highs.modelStatusToString(status)}'"
        if status in (_STATUS.kUnbounded, _STATUS.kUnboundedOrInfeasible):
            raise UnboundedError(message)
        if status == _STATUS.kInfeasible:
            message += " and no exact proof"
        raise NumericalError(message)

    def _read_optimum(self) -> Optimum:
        solution = self._highs.getSolution()
        multipliers = self._usable(-self._cost_scale * np.array(solution.row_dual))
        is_cut = self._last_used < np.inf
        self._last_used[is_cut & (multipliers != 0)] = self.solves

        bound, reduced_costs, weighted = self._safe_bound(
            self._objective, self._offset, multipliers
        )
        if not np.isfinite(bound):  # Every comparison with NaN fails, which could drop a node.
            raise NumericalError("HiGHS gave multipliers that are not finite")
        values = np.clip(solution.col_value, self._low, self._high)
        return Optimum(values, bound, reduced_costs, self._entries._replace(values=weighted))

    def _is_proven_infeasible(self) -> bool:
        """Whether the multipliers behind HiGHS's verdict, its dual ray, bear it out."""
        _, has_ray, ray = self._highs.getDualRay()
        if not has_ray:
            return False
        no_objective = np.zeros(len(self._objective))
        bound, _, _ = self._safe_bound(no_objective, 0.0, self._usable(-np.array(ray)))
        return bound < 0

    def _usable(self, multipliers: Floats) -> Floats:
        """Zero the multipliers that rounding has turned towards an infinite end of their row."""
        ends = np.where(multipliers > 0, self._row_high, self._row_low)
        return np.where(np.isinf(ends), 0.0, multipliers)

    def _safe_bound(
        self, objective: Floats, offset: float, multipliers: Floats
    ) -> tuple[float, Floats, Floats]:
        """Return the bound that multipliers prove, the reduced costs and the weighted entries."""
        rows, columns, values = self._entries
        weighted = values * multipliers[rows]
        reduced_costs = objective - np.bincount(columns, weighted, len(objective))
        if np.isinf(self._high).any():
            sizes = np.abs(objective) + np.bincount(columns, np.abs(weighted), len(objective))
            reduced_costs[np.isinf(self._high) & (np.abs(reduced_costs) <= _NOISE * sizes)] = 0

        # Take each row and each column at the end of its range that favours the objective.
        row_ends = np.where(multipliers > 0, self._row_high, self._row_low)
        row_ends[multipliers == 0] = 0  # Zero times an infinite end would be NaN.
        column_ends = np.where(reduced_costs > 0, self._high, self._low)
        terms = np.concatenate((multipliers * row_ends, reduced_costs * column_ends))

        allowance = _ROUNDING * (np.abs(terms).sum() + np.abs(weighted).sum())
        return float(offset + terms.sum() + allowance), reduced_costs, weighted
