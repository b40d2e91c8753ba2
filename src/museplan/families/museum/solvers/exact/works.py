"""All the works of a museum in a few columns.

Works fall into groups. A group has a column for the units of time *spent* on it and one for the
utility *gained*. For any price p of time, `gained <= p * spent + prizes of the visited rooms`,
where a room's prize is the sum of `utility - p * time` over those of its works for which that is
positive. Over all prices, these *price rows* describe the fractional knapsack exactly. Only the
violated ones are added.

If there are few different viewing times, each has its own group. A whole number of works of each
time then makes the knapsack exact, so the search never branches on single works.
"""

from dataclasses import dataclass

import numpy as np

from museplan.backends.lp import Row
from museplan.runtime.jit import Floats, Ints

_FEW_TIMES = 4
_VIOLATION_IN_POINTS = 0.05
"""A smaller violation is not worth a row, since a better tour gains at least one point."""
_LEAST_VIOLATION = 1e-6
"""In scaled utility. HiGHS would not notice a much smaller one."""


@dataclass(frozen=True)
class Group:
    """Items by falling utility per time. Each array has an entry for each of them."""

    items: Ints
    room: Ints
    utility: Floats
    """In multiples of `scale`, which keeps the rows' numbers near 1."""
    units: Floats
    """The viewing time, in multiples of `unit`."""
    unit: int
    """In ticks."""
    scale: float
    """In points. It is a power of two, so dividing by it loses no digit."""
    spent_column: int
    gained_column: int

    def prices_at(self, spent: Floats) -> Floats:
        """Return the price of time after spending so many units, if all rooms were visited."""
        critical = np.searchsorted(np.cumsum(self.units), spent)
        prices = np.append(self.utility / self.units, 0)  # Time beyond the last item is worthless.
        return prices[critical]

    def violated_price(self, values: Floats, visited: Floats) -> float | None:
        """Return the price of the row that a solution violates most, or None if it is slight."""
        spent = values[self.spent_column]
        gained = values[self.gained_column]

        # Fill the time with the best items, each as far as its room is visited. The first that
        # does not fit sets the price.
        shares = visited[self.room]
        critical = int(np.searchsorted(np.cumsum(shares * self.units), spent, side="right"))
        price = 0.0
        if critical < len(shares):
            price = self.utility[critical] / self.units[critical]

        profits = self.utility[:critical] - price * self.units[:critical]
        violation = gained - price * spent - shares[:critical] @ profits
        if violation > max(_VIOLATION_IN_POINTS / self.scale, _LEAST_VIOLATION):
            return float(price)
        return None

    def price_row(self, price: float, first_room_column: int) -> Row:
        """Return the row `gained - price * spent - prizes of the visited rooms <= 0`."""
        profits = np.maximum(self.utility - price * self.units, 0)
        prizes = np.bincount(self.room, profits)
        rooms = np.flatnonzero(prizes)
        room_columns = (first_room_column + rooms).tolist()
        return Row(
            columns=[self.gained_column, self.spent_column, *room_columns],
            values=[1, -price, *(-prizes[rooms]).tolist()],
            low=-np.inf,
            high=0,
        )


def group_items(
    items: Ints, room: Ints, utility: Ints, time: Ints, first_column: int
) -> list[Group]:
    """Group the numbered items, which must all take time.

    From `first_column` on come the `spent` columns of all groups, and then their `gained` columns.
    """
    times = np.unique(time[items])
    if len(times) <= _FEW_TIMES:
        partition = [items[time[items] == viewing_time] for viewing_time in times]
    else:
        partition = [items]

    groups = []
    for number, members in enumerate(partition):
        unit = int(np.gcd.reduce(time[members]))
        scale = power_of_two_above(utility[members].max())
        group = Group(
            items=members,
            room=room[members],
            utility=utility[members] / scale,
            units=time[members] / unit,
            unit=unit,
            scale=scale,
            spent_column=first_column + number,
            gained_column=first_column + len(partition) + number,
        )
        groups.append(group)
    return groups


def power_of_two_above(value: float) -> float:
    """Round a positive number up to a power of two."""
    return float(2 ** np.ceil(np.log2(value)))
