"""The linear relaxation of a visit.

Its columns are, in this order:

- how often each door is passed (see `doors.py`);
- whether each room is visited;
- the time spent on each group of works, and then the utility gained from each (see `works.py`);
- sums of other columns, which the search adds in order to branch on them.

The budget is a lasting row. Three more kinds of row are added only when violated:

- connectivity: the doors around a set of rooms without the start are passed at least twice if any
  room in it is visited;
- the balance of one-way doors;
- the price rows of the works.

A work that takes no time is seen whenever its room is visited, so its utility goes to the room.
"""

from collections.abc import Sequence

import numpy as np

from museplan.backends.lp import Lp, Optimum, Row
from museplan.backends.mip import Ranges
from museplan.families.museum.solvers.exact.doors import NO_ROOM, Doors
from museplan.families.museum.solvers.exact.works import Group, group_items, power_of_two_above
from museplan.families.museum.solvers.incumbent import Incumbent
from museplan.families.museum.solvers.passages import Passages, contracted
from museplan.runtime.jit import Floats, Ints

_TOLL = 0.02
"""Points charged for visiting all rooms, and given back in the bound. Without a toll, rooms with
nothing to gain count as visited at random, and the cuts that this violates cost many rounds."""

_FIRST_PRICE_FACTORS = (1, 3, 9)
"""A group's first price rows are those for these multiples of the time that it can take. A tour
passes only some rooms, so its price is that of a longer visit to all of them."""

# Allowances for rounding, which both err towards keeping an item.
_RELATIVE_SLACK = 1e-9
_SLACK_IN_POINTS = 1e-6


class Relaxation:
    """The relaxation of the tours that use only the given passages and items."""

    def __init__(self, incumbent: Incumbent, passages: Passages, items: Ints) -> None:
        instance = incumbent.instance
        self._budget = instance.budget
        item_rooms = incumbent.item_room[items].tolist()
        kept_rooms = {instance.start, instance.end, *instance.stops, *item_rooms}
        self.doors = Doors(instance, contracted(passages, kept_rooms))

        # Items in rooms that have lost all their doors are out of reach.
        self.item_room = self.doors.own_room[incumbent.item_room]
        items = items[self.item_room[items] != NO_ROOM]
        self.is_useful = np.bincount(self.item_room[items], minlength=self.doors.room_count) > 0
        """Whether a tour has a reason to visit each room: an item, a stop, the start or the end."""
        self.is_useful[self.doors.required] = True

        # Lay out the columns.
        self.first_room_column = len(self.doors)
        first_group_column = self.first_room_column + self.doors.room_count
        takes_time = incumbent.item_time[items] > 0
        self._instant_items = items[~takes_time]
        self.groups = group_items(
            items[takes_time],
            self.item_room,
            incumbent.item_utility,
            incumbent.item_time,
            first_group_column,
        )
        self.spent_columns = [group.spent_column for group in self.groups]
        self.whole_columns = first_group_column + len(self.groups)
        """So many columns, from the first, are whole numbers in a tour."""
        self._sum_columns: dict[tuple[tuple[int, ...], tuple[float, ...]], int] = {}
        self._last_price_row: dict[int, tuple[float, int]] = {}
        """By a group's `spent` column: its latest row's price, and the solve that led to it."""

        self.ranges = self._widest_ranges()
        """The ranges at the root of the search."""
        self.lp = Lp(self._objective(incumbent.item_utility), _TOLL, *self.ranges)
        self.lp.add_rows(self._time_rows(incumbent.most_walking), lasting=True)
        self.lp.add_rows(self._first_cuts())

    def passes(self, columns: Floats) -> Floats:
        """Return a view of the doors' part of an array that has an entry for each column."""
        return columns[: self.first_room_column]

    def visited(self, columns: Floats) -> Floats:
        """Return a view of the rooms' part of an array that has an entry for each column."""
        return columns[self.first_room_column : self.first_room_column + self.doors.room_count]

    def extended(self, ranges: Ranges) -> Ranges:
        """Return a copy of the ranges, with those of the columns that were added since."""
        known = len(ranges.low)
        low = np.append(ranges.low, self.ranges.low[known:])
        high = np.append(ranges.high, self.ranges.high[known:])
        return Ranges(low, high)

    def solve(self, ranges: Ranges, cutoff: float) -> Optimum | None:
        """As `Lp.solve`, within the ranges, to which it first applies `close_doors`."""
        self.close_doors(ranges)
        if (ranges.low > ranges.high).any():
            return None
        self.lp.set_ranges(ranges.low, ranges.high)
        return self.lp.solve(cutoff)

    def close_doors(self, ranges: Ranges) -> None:
        """Rule out the doors of the rooms that the ranges rule out."""
        is_closed = self.visited(ranges.high) == 0
        at_closed_room = is_closed[self.doors.tails] | is_closed[self.doors.heads]
        self.passes(ranges.high)[at_closed_room] = 0

    def add_violated_rows(self, optimum: Optimum) -> bool:
        """Add rows that the optimum violates, and return whether there were any."""
        passes = self.passes(optimum.values)
        visited = self.visited(optimum.values)
        rows = []
        for room, doors in self.doors.connectivity_cuts(passes, visited):
            rows.append(self._connectivity_row(room, doors))
        for rooms in self.doors.unbalanced_sets(passes):
            rows.append(self._balance_row(rooms))
        for group in self.groups:
            price = group.violated_price(optimum.values, visited)
            if price is None:
                continue
            # A row that is violated again at once is beyond HiGHS's precision.
            if self._last_price_row.get(group.spent_column) == (price, self.lp.solves - 1):
                continue
            self._last_price_row[group.spent_column] = (price, self.lp.solves)
            rows.append(group.price_row(price, self.first_room_column))

        if rows:
            self.lp.add_rows(rows)
        return bool(rows)

    def possible_items(self, optimum: Optimum, cutoff: float) -> Ints:
        """Return the items that a tour worth `cutoff` can see, within the optimum's ranges.

        Seeing an item leaves a slack of at least `price * time - utility` in each price row of its
        group, and the bound falls by that times the row's multiplier.
        """
        possible = [self._instant_items]
        for group in self.groups:
            # Only a group's price rows use its `gained` column.
            gained = group.gained_column
            weighted_prices = -optimum.weighted_sum(group.spent_column, in_rows_of=gained)
            multipliers = optimum.weighted_sum(gained, in_rows_of=gained)
            time_cost = (1 - _RELATIVE_SLACK) * weighted_prices * group.units
            loss = time_cost - multipliers * group.utility
            possible.append(group.items[optimum.bound - loss >= cutoff - _SLACK_IN_POINTS])
        return np.concatenate(possible)

    def sum_column(self, columns: Sequence[int], weights: Sequence[float]) -> int:
        """Return a column that equals a weighted sum of others. The weights must be positive."""
        if list(weights) == [1]:
            return columns[0]
        key = (tuple(columns), tuple(weights))
        if key not in self._sum_columns:
            low, high = self.ranges
            most = float(high[list(columns)] @ tuple(weights))
            column = self.lp.add_column(most)
            self.ranges = Ranges(np.append(low, 0), np.append(high, most))
            definition = Row([*columns, column], [*weights, -1], low=0, high=0)
            self.lp.add_rows([definition], lasting=True)
            self._sum_columns[key] = column
        return self._sum_columns[key]

    def _widest_ranges(self) -> Ranges:
        doors = self.doors
        # Some best tour is a chain of shortest paths, one to each useful room, and no such path
        # passes a door twice. This also limits the doors that take no time.
        most_passes = np.full(len(doors), self.is_useful.sum() + 1.0)
        takes_time = doors.times > 0
        affordable = self._budget // doors.times[takes_time]
        most_passes[takes_time] = np.minimum(most_passes[takes_time], affordable)

        most_visited = np.ones(doors.room_count)
        most_spent = [min(group.units.sum(), self._budget // group.unit) for group in self.groups]
        most_gained = [group.utility.sum() for group in self.groups]
        high = np.concatenate((most_passes, most_visited, most_spent, most_gained))

        low = np.zeros(len(high))
        self.visited(low)[doors.required] = 1
        if doors.closing_door is not None:
            low[doors.closing_door] = 1
            high[doors.closing_door] = 1
        return Ranges(low, high)

    def _objective(self, item_utility: Ints) -> Floats:
        room_count = self.doors.room_count
        instant = self._instant_items
        instant_utility = np.bincount(self.item_room[instant], item_utility[instant], room_count)

        objective = np.zeros(len(self.ranges.low))
        self.visited(objective)[:] = instant_utility - _TOLL / room_count
        for group in self.groups:
            objective[group.gained_column] = group.scale
        return objective

    def _time_rows(self, most_walking: int) -> list[Row]:
        """Return the budget's row, and one for walking alone if that has a lower limit."""
        # Scale the rows so that a typical door has a coefficient near 1.
        typical_time = float(np.median(np.append(self.doors.times, 1)))
        scale = power_of_two_above(typical_time + 1)
        door_columns = list(range(len(self.doors)))
        walking = (self.doors.times / scale).tolist()
        viewing = [group.unit / scale for group in self.groups]

        columns = door_columns + self.spent_columns
        rows = [Row(columns, walking + viewing, low=-np.inf, high=self._budget / scale)]
        if most_walking < self._budget:
            rows.append(Row(door_columns, walking, low=-np.inf, high=most_walking / scale))
        return rows

    def _connectivity_row(self, room: int, doors: list[int]) -> Row:
        """Return the row `passes through the doors >= 2 * visited`."""
        columns = [*doors, self.first_room_column + room]
        values = [1] * len(doors) + [-2]
        return Row(columns, values, low=0, high=np.inf)

    def _balance_row(self, rooms: list[int]) -> Row:
        """Return the row `passes that can enter the rooms >= passes that must leave them`."""
        doors, only_out = self.doors.crossing(rooms)
        values = np.where(only_out, -1, 1)
        return Row(doors.tolist(), values.tolist(), low=0, high=np.inf)

    def _first_cuts(self) -> list[Row]:
        """Return the rows that nearly every search would have to add anyway."""
        doors = self.doors
        rows = []
        for room in np.flatnonzero(self.is_useful).tolist():
            if room != doors.start:
                rows.append(self._connectivity_row(room, doors.at(room).tolist()))
        with_one_way_exit = np.unique(doors.tails[~doors.two_way])
        for room in with_one_way_exit.tolist():
            rows.append(self._balance_row([room]))
        for group in self.groups:
            rows += self._first_price_rows(group)
        return rows

    def _first_price_rows(self, group: Group) -> list[Row]:
        most_spent = self.ranges.high[group.spent_column]
        prices = np.unique(group.prices_at(most_spent * np.array(_FIRST_PRICE_FACTORS)))
        return [group.price_row(price, self.first_room_column) for price in prices.tolist()]
