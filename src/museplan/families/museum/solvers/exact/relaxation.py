"""The linear relaxation of a visit.

Columns: how often each door is passed, whether each room is visited, and two for each group of
works. Rows: the budget, and three kinds that are added only when violated. These are the rows of
`works`, the balance of one-way doors, and connectivity: the doors around a set of rooms without
the start are passed at least twice if any room in it is visited.
"""

from collections.abc import Sequence

import numpy as np

from museplan.families.museum.solvers.exact.doors import Doors
from museplan.families.museum.solvers.exact.lp import Lp, Optimum, Row
from museplan.families.museum.solvers.exact.works import group_works
from museplan.families.museum.solvers.incumbent import Incumbent
from museplan.families.museum.solvers.network import Paths, contracted
from museplan.runtime.jit import Floats, Ints

_TOLL = 0.02
"""Points charged for visiting all rooms, and given back in the bound. Without a toll, rooms with
nothing to gain count as visited at random, and the cuts that this violates cost many rounds."""


class Relaxation:
    def __init__(self, incumbent: Incumbent, paths: Paths, items: Ints) -> None:
        """Only these arcs and these items are on offer."""
        instance = incumbent.instance
        kept = {instance.start, instance.end, *instance.stops, *incumbent.item_room[items].tolist()}
        self.doors = doors = Doors(instance, contracted(paths, kept))
        self._budget = incumbent.instance.budget
        room, utility, time = (
            doors.number[incumbent.item_room],
            incumbent.item_utility,
            incumbent.item_time,
        )
        self.item_room, items = room, items[room[items] >= 0]
        self._free = items[time[items] == 0]
        self.groups = group_works(items[time[items] > 0], room, utility, time)
        self.first_room = len(doors)
        self.spent = self.first_room + doors.rooms + np.arange(len(self.groups))
        """The columns of the time spent on each group. Those of the utility gained follow them."""
        self.whole = self.first_room + doors.rooms + len(self.groups)
        """So many columns, from the first, are whole numbers in a tour."""
        self.useful = np.bincount(room[items], minlength=doors.rooms) > 0
        self.useful[doors.required] = True
        self._sums: dict[tuple[tuple[int, ...], tuple[float, ...]], int] = {}
        self._last_price: dict[int, tuple[float, int]] = {}
        self._time_scale = 2 ** -np.ceil(np.log2(np.median(np.append(doors.times, 1)) + 1))
        self.low, self.high = self._ranges()
        prizes = np.bincount(room[self._free], utility[self._free], doors.rooms)
        gains = [group.scale for group in self.groups]
        objective = np.concatenate(
            (np.zeros(len(doors)), prizes - _TOLL / doors.rooms, np.zeros(len(gains)), gains)
        )
        self.lp = Lp(objective, _TOLL, self.low, self.high)
        self.lp.add([self._budget_row()], lasting=True)
        if incumbent.most_walking < self._budget:
            times, most = doors.times * self._time_scale, incumbent.most_walking * self._time_scale
            self.lp.add([Row(range(len(doors)), times.tolist(), -np.inf, most)], lasting=True)
        self.lp.add(self._first_cuts())

    def passes(self, columns: Floats) -> Floats:
        return columns[: self.first_room]

    def visited(self, columns: Floats) -> Floats:
        return columns[self.first_room : self.first_room + self.doors.rooms]

    def padded(self, low: Floats, high: Floats) -> tuple[Floats, Floats]:
        """Copies of the ranges, with those of the columns that were added since."""
        return np.append(low, self.low[len(low) :]), np.append(high, self.high[len(high) :])

    def solve(self, low: Floats, high: Floats, cutoff: float) -> Optimum | None:
        """The optimum within the ranges, where it closes the doors of rooms that are ruled out."""
        self.close_doors(high)
        if (low > high).any():
            return None
        self.lp.bound_columns(low, high)
        return self.lp.solve(cutoff)

    def close_doors(self, high: Floats) -> None:
        closed = self.visited(high) == 0
        self.passes(high)[closed[self.doors.tails] | closed[self.doors.heads]] = 0

    def separate(self, optimum: Optimum) -> int:
        """Add rows that the optimum violates, and return their number."""
        values = optimum.values
        passes, visited = self.passes(values), self.visited(values)
        rows = [self._cut(room, doors) for room, doors in self.doors.cuts(passes, visited)]
        rows += map(self._balance, self.doors.unbalanced(passes))
        for number, (group, spent) in enumerate(zip(self.groups, self.spent.tolist(), strict=True)):
            price = group.violated_price(visited, values[spent], values[spent + len(self.groups)])
            # A row that is violated again at once is beyond HiGHS's precision.
            if price is not None and self._last_price.get(number) != (price, self.lp.solves - 1):
                self._last_price[number] = price, self.lp.solves
                rows.append(self._price_row(number, price))
        if rows:
            self.lp.add(rows)
        return len(rows)

    def items_within(self, optimum: Optimum, cutoff: float) -> Ints:
        """The items that a tour worth `cutoff` can see, within the optimum's ranges.

        Seeing a work tightens each row of its group by at least `price * time - utility`, and
        the bound falls by that times the row's multiplier.
        """
        kept = [self._free]
        for group, spent in zip(self.groups, self.spent.tolist(), strict=True):
            gained = spent + len(self.groups)
            prices = -optimum.charges(spent, only_with=gained)
            loss = (1 - 1e-9) * prices * group.units - optimum.charges(
                gained, gained
            ) * group.utility
            kept.append(group.items[optimum.bound - loss >= cutoff - 1e-6])
        return np.concatenate(kept)

    def column_for(self, columns: Sequence[int], weights: Sequence[float] | None = None) -> int:
        """A column that equals a weighted sum of others, so that the search can bound the sum."""
        key = tuple(columns), tuple(weights or [1] * len(columns))
        if key[1] == (1,):
            return columns[0]
        if key not in self._sums:
            most = float(self.high[list(columns)] @ key[1])
            self._sums[key] = self.lp.add_column(most)
            self.low, self.high = np.append(self.low, 0), np.append(self.high, most)
            self.lp.add([Row([*columns, self._sums[key]], [*key[1], -1], 0, 0)], lasting=True)
        return self._sums[key]

    def _ranges(self) -> tuple[Floats, Floats]:
        doors = self.doors
        # Some best tour is a chain of shortest paths, one to each useful room.
        enough = self.useful.sum() + 1
        fitting = np.floor(self._budget / np.maximum(doors.times, 1e-9) + 1e-6)
        passes = np.where(doors.times > 0, np.minimum(fitting, enough), enough)
        units = [min(group.units.sum(), self._budget // group.unit) for group in self.groups]
        utilities = [group.utility.sum() for group in self.groups]
        high = np.concatenate((passes, np.ones(doors.rooms), units, utilities), dtype=np.float64)
        low = np.zeros(len(high))
        self.visited(low)[doors.required] = 1
        if not doors.closed:
            low[len(doors) - 1] = high[len(doors) - 1] = 1
        return low, high

    def _budget_row(self) -> Row:
        times = (
            np.append(self.doors.times, [group.unit for group in self.groups]) * self._time_scale
        )
        columns = [*range(self.first_room), *self.spent.tolist()]
        return Row(columns, times.tolist(), -np.inf, self._budget * self._time_scale)

    def _balance(self, rooms: list[int]) -> Row:
        doors, leading_out = self.doors.crossing(rooms)
        return Row(doors.tolist(), np.where(leading_out, -1, 1).tolist(), 0, np.inf)

    def _cut(self, room: int, doors: list[int]) -> Row:
        return Row([*doors, self.first_room + room], [1] * len(doors) + [-2], 0, np.inf)

    def _price_row(self, number: int, price: float) -> Row:
        spent = int(self.spent[number])
        return self.groups[number].row(price, self.first_room, spent, spent + len(self.groups))

    def _first_cuts(self) -> list[Row]:
        """The rows around single rooms, and a few prices for each group."""
        doors = self.doors
        rooms = [room for room in np.flatnonzero(self.useful).tolist() if room != doors.start]
        rows = [self._cut(room, doors.at(room).tolist()) for room in rooms]
        rows += [self._balance([room]) for room in np.unique(doors.tails[~doors.two_way]).tolist()]
        for number, group in enumerate(self.groups):
            times = self.high[self.spent[number]] * np.array([1, 3, 9])
            prices = np.append(group.utility / group.units, 0)[
                np.searchsorted(np.cumsum(group.units), times)
            ]
            rows += [self._price_row(number, price) for price in np.unique(prices).tolist()]
        return rows
