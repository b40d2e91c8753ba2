"""`cp`: the paper's constraint model (section 8.1), on CP-SAT.

S[i] is the i-th flight, or the padding flight after the last. Padding stays at home and departs
later than any flight, which gives (12). Times only grow, which gives (13). (16) takes the
connection time where the earlier flight lands. There are as many positions as the longest chain
of flights needs, where the paper has one for every flight.
"""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from ortools.sat.python import cp_model

from museplan.backends.cp_sat import solve_model
from museplan.base.numbers import Number
from museplan.families.trips.model import Route
from museplan.families.trips.whole import Whole
from museplan.runtime.result import Outcome


def solve(
    send: Callable[[Route | int], object], whole: Whole, seed: int, first_only: bool
) -> Outcome:
    model = _Model(whole)

    def take(value: Callable[[Any], int]) -> None:
        send(tuple(j for j in map(value, model.sequence) if j < len(whole.trip.flights)))

    def bound(cost: float) -> None:
        send(max(round(cost), 0))

    return solve_model(model.model, take, bound, seed, stop_after_first_solution=first_only)


class _Model:
    def __init__(self, whole: Whole) -> None:
        self.model = model = cp_model.CpModel()
        self._trip = trip = whole.trip
        flights, places = trip.flights, {name: i for i, name in enumerate(trip.airports)}
        home, last = places[trip.home], whole.longest
        dates = (date.ends for date in trip.appointments)
        never = max(trip.deadline, *map(trip.ready_after, flights), *dates) + 1
        self.sequence = [model.new_int_var(0, len(flights), "") for _ in range(last + 1)]
        origin = self._of([places[flight.origin] for flight in flights], home)
        target = self._of([places[flight.target] for flight in flights], home)
        departs = self._of([flight.departs for flight in flights], never)
        arrives = self._of([flight.arrives for flight in flights], never)
        ready = self._of(list(map(trip.ready_after, flights)), never)
        model.add(origin[0] == home)  # (14). Flights that land too late for (17) are gone.
        model.add(self.sequence[0] < len(flights))
        model.add(self.sequence[last] == len(flights))
        for i in range(last):
            model.add(target[i] == origin[i + 1])  # (15)
            model.add(ready[i] <= departs[i + 1])  # (16)

        @cache
        def lands(place: str) -> list[Any]:
            return self._of([flight.target == place for flight in flights], 0)[:last]

        self._lands, self._arrives, self._departs = lands, arrives, departs
        for place in trip.destinations:
            model.add(sum(lands(place)) >= 1)  # (18)
        for place in sorted(trip.once):
            model.add(sum(lands(place)) <= 1)
        self._add_dates_and_stays()
        costs = self._of(list(map(whole.flight_cost, flights)), 0)
        model.minimize(sum(costs) + int(trip.weights.stays) * self._missed())  # (11)

    def _of(self, table: Sequence[Number], padding: Number) -> list[Any]:
        """For each position, what the table holds for its flight."""
        values = [*map(int, table), int(padding)]
        found = [self.model.new_int_var(min(values), max(values), "") for _ in self.sequence]
        for flight, value in zip(self.sequence, found, strict=True):
            self.model.add_element(flight, values, value)
        return found

    def _add_dates_and_stays(self) -> None:
        trip, arrives, departs = self._trip, self._arrives, self._departs
        for place, starts, ends in trip.appointments:
            ways = [
                [here == 1, arrives[i] <= starts, departs[i + 1] >= ends]
                for i, here in enumerate(self._lands(place))
            ]
            self._add_any(ways + [[departs[0] >= ends]] * (place == trip.home))
        for place, least in trip.stays.items():
            landings = enumerate(self._lands(place))
            self._add_any([[at == 1, departs[i + 1] - arrives[i] >= least] for i, at in landings])
        for place, (least, most) in trip.totals.items():
            self.model.add(self._time_at(place) >= least)
            self.model.add(self._time_at(place) <= (trip.deadline if most is None else most))

    def _add_any(self, ways: list[list[Any]]) -> None:
        chosen = [self.model.new_bool_var("") for _ in ways]
        self.model.add_bool_or(chosen)
        for literal, constraints in zip(chosen, ways, strict=True):
            for constraint in constraints:
                self.model.add(constraint).only_enforce_if(literal)

    def _time_at(self, place: str) -> Any:
        flights = self._trip.flights
        times = [f.departs * (f.origin == place) - f.arrives * (f.target == place) for f in flights]
        return sum(self._of(times, 0))

    def _missed(self) -> Any:
        missed = []
        for place, (least, most) in self._trip.wishes.items():
            spent, room = self._time_at(place), int(max(self._trip.deadline, least))
            for gap in [least - spent, *([] if most is None else [spent - most])]:
                missed.append(self.model.new_int_var(0, room, ""))
                self.model.add(missed[-1] >= gap)
        return sum(missed)
