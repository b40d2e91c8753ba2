"""All the works of a museum in a few columns.

Works fall into groups. A group has a column for the units of time spent on it and one for the
utility gained. For any price p of time, `utility <= p * time + prizes of the visited rooms`, where
a room's prize is the sum of `utility - p * time` over those of its works for which that is
positive. Over all prices these rows describe the fractional knapsack exactly, and only the
violated ones are added.

If there are few different viewing times, each has its own group. A whole number of works of each
time then makes the knapsack exact, so the search never branches on single works.
"""

from dataclasses import dataclass

import numpy as np

from museplan.families.museum.solvers.exact.lp import Row
from museplan.runtime.jit import Floats, Ints

_FEW_TIMES = 4
_VIOLATION = 0.05
"""In points. A better tour gains at least one."""


@dataclass(frozen=True)
class Group:
    """Works by falling utility per time. Utilities are scaled to keep the rows' numbers near 1."""

    items: Ints
    room: Ints
    utility: Floats
    units: Floats
    unit: int
    scale: float

    def violated_price(self, visited: Floats, spent: float, gained: float) -> float | None:
        """The price of the most violated row, if one is violated."""
        shares = visited[self.room]
        critical = int(np.searchsorted(np.cumsum(shares * self.units), spent, side="right"))
        price = self.utility[critical] / self.units[critical] if critical < len(shares) else 0.0
        surplus = self.utility[:critical] - price * self.units[:critical]
        excess = gained - price * spent - shares[:critical] @ surplus
        return float(price) if excess > max(_VIOLATION / self.scale, 1e-6) else None

    def row(self, price: float, first_room: int, spent: int, gained: int) -> Row:
        """The row for a price, given the columns of the first room, the time and the utility."""
        prizes = np.bincount(self.room, np.maximum(self.utility - price * self.units, 0))
        rooms = np.flatnonzero(prizes)
        columns = [gained, spent, *(rooms + first_room).tolist()]
        return Row(columns, [1, -price, *(-prizes[rooms]).tolist()], -np.inf, 0)


def group_works(items: Ints, room: Ints, utility: Ints, time: Ints) -> list[Group]:
    """Group the items, which all take time."""
    times = np.unique(time[items])
    groups = []
    for members in (
        [items[time[items] == t] for t in times] if len(times) <= _FEW_TIMES else [items]
    ):
        unit = int(np.gcd.reduce(time[members]))
        scale = float(2 ** np.ceil(np.log2(utility[members].max())))
        groups.append(
            Group(
                members, room[members], utility[members] / scale, time[members] / unit, unit, scale
            )
        )
    return groups
