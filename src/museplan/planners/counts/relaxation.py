"""The model without whole numbers, as a linear program that gains and loses cuts.

Most rows that tie an operator to its places never bind, so they are cuts too. `Lp` maximises, so
it gets the costs negated.
"""

import time
from math import ceil, inf
from typing import NamedTuple

import numpy as np

from museplan.backends import lp
from museplan.backends.lp import Floats
from museplan.backends.mip import Ranges, Row
from museplan.planners.counts.model import Model, link
from museplan.planners.counts.rows import MAX_CAP

_VIOLATION = 1e-3
_LEAST_PROGRESS = 1e-6
_IDLE_SOLVES = 15
"""A cut that has not been used for so long is dropped."""
_TAILING_OFF = 0.1
"""Cutting ends when a round gains less than this share of the gap to the cutoff."""
_WIDEST_GAP = 0.02
"""As a share of the bound. A poor incumbent must not end the cutting."""
_MAX_ROUNDS = 200
_NEGLIGIBLE_COST = 1e-6
"""A smaller reduced cost may be mere rounding noise."""


class Optimum(NamedTuple):
    objective: float
    """No solution within the ranges has a smaller one, however inexact HiGHS was."""
    values: Floats
    reduced_costs: Floats

    @property
    def bound(self) -> int:
        return ceil(self.objective)


class Relaxation:
    """`ranges` must hold all that it is later solved within. Solving may raise NumericalError."""

    def __init__(self, model: Model, ranges: Ranges) -> None:
        self.ranges = ranges
        self._model = model
        self._lp = lp.Lp(-model.costs, 0, *ranges)
        self._lp.add_rows(list(map(_lp_row, model.rows)), lasting=True)

        # Along a chain of places, the caps in the links would multiply, and HiGHS lose all digits.
        links = [
            (operator, place)
            for operator, place in model.linkable(ranges.high)
            if ranges.high[operator] == 1 or not model.graph.makes[operator]
        ]
        self._linked_operators, self._linked_places = np.array(links, np.int64).reshape(-1, 2).T
        self._caps = ranges.high[self._linked_operators]

    def solve(
        self, ranges: Ranges, cutoff: float, deadline: float, patient: bool
    ) -> Optimum | None:
        """Solve and add cuts in turn, at most until the process time is `deadline`.

        Unless `patient`, stop once they gain little. Return None if no solution is within the
        cutoff.
        """
        previous = -inf
        for _ in range(_MAX_ROUNDS):
            optimum = self.solve_once(ranges, cutoff)
            if optimum is None or time.process_time() > deadline:
                break
            progress = optimum.objective - previous
            previous = optimum.objective
            cuts = self._violated_links(optimum.values)
            gap = min(cutoff - previous, _WIDEST_GAP * abs(previous))
            if patient or progress > _TAILING_OFF * gap:
                cuts += self._model.graph.violated_cuts(optimum.values)
            if not cuts:
                break
            if _LEAST_PROGRESS < progress < inf:  # Otherwise dropping could go in a circle.
                self._lp.drop_idle_cuts(_IDLE_SOLVES)
            self.add_cuts(cuts)
        return optimum

    def solve_once(self, ranges: Ranges, cutoff: float) -> Optimum | None:
        """Solve with the cuts that are there. Return None if no solution is within the cutoff."""
        if ranges.are_empty:
            return None
        self._lp.set_ranges(*ranges)
        optimum = self._lp.solve(-cutoff)
        if optimum is None or -optimum.bound > cutoff:
            return None
        values = self._least_reached(optimum.values, ranges)
        return Optimum(-optimum.bound, values, -optimum.reduced_costs)

    def add_cuts(self, cuts: list[Row]) -> None:
        self._lp.add_rows(list(map(_lp_row, cuts)))

    def used_cuts(self) -> list[Row]:
        """Return the cuts that the last few bounds rest on."""
        cuts = []
        for columns, values, low, _ in self._lp.used_cuts(_IDLE_SOLVES):
            cuts.append(Row(dict(zip(columns, map(int, values), strict=True)), int(low)))
        return cuts

    def _least_reached(self, values: Floats, ranges: Ranges) -> Floats:
        """Lower each place to what its operators need.

        It costs nothing, so HiGHS leaves it anywhere. That would ask for idle cuts and branches.
        """
        needed = ranges.low.copy()
        np.maximum.at(needed, self._linked_places, values[self._linked_operators] / self._caps)
        first = self._model.graph.places.start
        return np.append(values[:first], np.minimum(values, needed)[first:])

    def _violated_links(self, values: Floats) -> list[Row]:
        excess = values[self._linked_operators] - self._caps * values[self._linked_places]
        rows = []
        for at in np.flatnonzero(excess > _VIOLATION):
            operator, place = int(self._linked_operators[at]), int(self._linked_places[at])
            rows.append(link(operator, place, self._caps[at]))
        return rows


def _lp_row(row: Row) -> lp.Row:
    return lp.Row(list(row.terms), list(row.terms.values()), row.low, inf)


def fixed_by_reduced_costs(optimum: Optimum, ranges: Ranges, cutoff: float) -> Ranges:
    """Narrow the ranges that an optimum was found in to what is possible within the cutoff.

    Moving a column k units off its better end raises the objective by k times its reduced cost.
    """
    low, high = narrowed = ranges.copy()
    if cutoff == inf:
        return narrowed
    room = max(cutoff - optimum.objective, 0)
    costs = optimum.reduced_costs
    reach = np.floor(room / np.maximum(np.abs(costs), _NEGLIGIBLE_COST) * (1 + _VIOLATION))
    is_usable = (np.abs(costs) > _NEGLIGIBLE_COST) & (reach <= MAX_CAP)

    at_low = is_usable & (costs > 0)
    high[at_low] = np.minimum(high, low + reach)[at_low]
    at_high = is_usable & (costs < 0)
    low[at_high] = np.maximum(low, high - reach)[at_high]
    return narrowed
