"""Mixed-integer programs on HiGHS, whose objective is a whole number.

Import this only in a worker: OR-Tools bundles another HiGHS, and the two cannot share a process.
"""

from collections.abc import Callable, Mapping, Sequence
from math import ceil, floor, isfinite
from typing import Any

import highspy
import numpy as np

from museplan.runtime.result import Outcome, Status

_TOLERANCE = 1e-6


class Program:
    def __init__(self, seed: int, maximise: bool = False) -> None:
        self.highs, self._maximise = highspy.Highs(), maximise
        self.highs.silent()
        options = {"random_seed": seed, "mip_rel_gap": 0.0, "mip_abs_gap": 0.99, "threads": 1}
        for option, value in options.items():
            self.highs.setOptionValue(option, value)
        if maximise:
            self.highs.changeObjectiveSense(highspy.ObjSense.kMaximize)

    def columns(
        self, highs: Sequence[float], costs: Sequence[int] = (), whole: bool = True
    ) -> range:
        """New variables from 0 to each of `highs`."""
        first, count = self.highs.getNumCol(), len(highs)
        self.highs.addVars(count, np.zeros(count), np.array(highs, np.float64))
        new = range(first, first + count)
        if costs:
            self.highs.changeColsCost(count, np.array(new, np.int32), np.array(costs, np.float64))
        if whole:
            self.make_whole(new)
        return new

    def make_whole(self, columns: range) -> None:
        count = len(columns)
        self.highs.changeColsIntegrality(
            count, np.array(columns, np.int32), np.ones(count, np.uint8)
        )

    def row(self, terms: Mapping[int, float], low: float = -np.inf, high: float = np.inf) -> None:
        columns, values = (
            np.array(list(terms), np.int32),
            np.array(list(terms.values()), np.float64),
        )
        self.highs.addRow(low, high, len(terms), columns, values)

    def solve(
        self, take: Callable[[Any], int], bound: Callable[[int], object], first_only: bool = False
    ) -> Outcome:
        """`take` gets the variables' values, and returns the exact objective of the best so far."""
        highs = self.highs
        if first_only:
            highs.setOptionValue("mip_max_improving_sols", 1)

        def bounded(value: float) -> None:
            if isfinite(value):
                slack = _TOLERANCE * (1 + abs(value))
                bound(floor(value + slack) if self._maximise else ceil(value - slack))

        highs.cbMipImprovingSolution.subscribe(lambda event: take(event.data_out.mip_solution))
        highs.cbMipInterrupt.subscribe(lambda event: bounded(event.data_out.mip_dual_bound))
        highs.run()
        status, info = highs.getModelStatus(), highs.getInfo()
        nodes = max(info.mip_node_count, 0)
        if status == highspy.HighsModelStatus.kInfeasible:
            return Outcome(Status.UNSOLVABLE, nodes=nodes)
        message = f"HiGHS ended with '{highs.modelStatusToString(status)}' and no exact proof"
        if not highs.getSolution().value_valid:
            return Outcome(Status.UNSUPPORTED, message)
        # HiGHS works with tolerances, so its optimum counts only if the exact value is as good.
        gap = abs(take(highs.getSolution().col_value) - info.mip_dual_bound)
        if status == highspy.HighsModelStatus.kOptimal and gap < 1 - _TOLERANCE:
            return Outcome(Status.OPTIMAL, nodes=nodes)
        return Outcome(Status.SOLVED, message, nodes=nodes)
