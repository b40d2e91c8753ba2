"""The integer program of a net. Every plan gives a solution whose objective is at most its loss.

Its columns are the count of each operator, and then whether each wanted place is reached
(`connectivity.py`). The objective is whole: the loss is at least `offset + unit * objective`.
"""

from collections.abc import Iterator
from math import inf

import numpy as np

from museplan.backends.lp import Floats
from museplan.backends.mip import Ranges, Row
from museplan.base.numbers import Number, exact
from museplan.ground.expressions import Linear, evaluate, scaled
from museplan.planners.counts import rows
from museplan.planners.counts.connectivity import Connectivity
from museplan.planners.counts.net import Net
from museplan.planners.counts.resources import Resources

_MAX_LINKED_CAP = 10_000
"""Beyond this, a place that is reached only within HiGHS's tolerance would let operators fire."""


class Model:
    """The columns, costs and lasting rows for a net.

    With `for_loss` false, or a loss that has no linear lower bound, the objective counts steps.
    """

    def __init__(self, net: Net, resources: Resources, for_loss: bool) -> None:
        self.net = net
        self.graph = Connectivity(net)
        self.width = self.graph.places.stop
        self._columns = {operator: column for column, operator in enumerate(net.operators)}

        self.costs = np.zeros(self.width)
        self._offset: Number = 0
        self._unit: Number = 1
        self.bounds_loss = for_loss and self._price_loss(resources)
        """Whether a bound on the objective says anything about the loss."""
        if not self.bounds_loss:
            self.costs[: len(net.operators)] = 1

        inequalities = [
            *rows.state_equation(net),
            *rows.conditional_effects(net),
            *resources.inequalities(),
            *net.inequalities,
        ]
        rounded = (rows.rounded_row(each, self._columns) for each in inequalities)
        self._all_rows = [row for row in rounded if row]
        # A row that only caps one count is better left to that column's range.
        self.rows = [row for row in self._all_rows if not _is_cap(row)] + self.graph.first_cuts()

    def ranges(self, cutoff: float) -> Ranges:
        """Return the ranges of all solutions with an objective of at most `cutoff`."""
        limits = list(self._all_rows)
        if cutoff < inf:
            limits.append(self.within(cutoff))
        ranges = Ranges(np.zeros(self.width), np.ones(self.width))
        ranges.high[: len(self.net.operators)] = rows.caps(limits, len(self.net.operators))
        ranges.low[self.graph.goal] = 1
        return ranges

    def within(self, cutoff: float) -> Row:
        """Return the row by which the objective is at most the cutoff."""
        terms = {column: -int(cost) for column, cost in enumerate(self.costs.tolist()) if cost}
        return Row(terms, -int(cutoff))

    def linkable(self, high: Floats) -> Iterator[tuple[int, int]]:
        """Yield each operator that has a usable cap, with each place that it needs."""
        for operator in np.flatnonzero((high > 0) & (high <= _MAX_LINKED_CAP)).tolist():
            if operator < len(self.graph.needs):
                for place in self.graph.needs[operator]:
                    yield operator, place

    def cutoff(self, loss: Number | None) -> float:
        """Return the greatest objective that a plan with a smaller loss can have."""
        if loss is None or not self.bounds_loss:
            return inf
        cutoff = -((self._offset - loss) // self._unit) - 1
        return cutoff if abs(cutoff) < 2**50 else inf  # Floats would round a larger one.

    def loss_bound(self, objective: float) -> Number:
        """Return the least loss of a plan with this whole objective."""
        return exact(self._offset + self._unit * int(objective))

    def objective(self, values: Floats) -> int:
        """Return the objective of a whole solution."""
        return round(float(self.costs @ np.rint(values[: self.width])))

    def _price_loss(self, resources: Resources) -> bool:
        """Give each operator the least that it adds to the loss, if all have such a limit."""
        gain = scaled(self.net.loss, -1)
        gains = resources.gains(gain.terms) if isinstance(gain, Linear) else None
        if gains is None:
            return False
        self._offset = evaluate(self.net.loss, self.net.values)
        self._unit = rows.unit_for(list(set(gains.values())))
        for operator, most in gains.items():
            self.costs[self._columns[operator]] = -most // self._unit
        return True


def link(operator: int, place: int, cap: float) -> Row:
    """Return the row by which an operator fires only if a place that it needs is reached."""
    return Row({place: int(cap), operator: -1}, 0)


def _is_cap(row: Row) -> bool:
    coefficients = list(row.terms.values())
    is_upper_limit = len(coefficients) == 1 and coefficients[0] < 0
    return is_upper_limit and -rows.MAX_CAP <= row.low <= 0
