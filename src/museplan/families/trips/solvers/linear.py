"""What both integer programs share: all demands but the chaining of flights, as linear rows."""

from collections.abc import Callable
from typing import Any

from museplan.backends.highs import Program
from museplan.base.numbers import Number
from museplan.families.trips.model import Route, Span
from museplan.families.trips.whole import Whole
from museplan.runtime.result import Outcome


class TripProgram(Program):
    """`taken[f]` says whether flight f is taken. A model adds what makes those flights a chain."""

    def __init__(self, whole: Whole, seed: int) -> None:
        super().__init__(seed)
        self._whole, self._trip = whole, (trip := whole.trip)
        self.taken = self.columns(
            [1] * len(trip.flights), list(map(whole.flight_cost, trip.flights))
        )
        self.landing: dict[str, list[int]] = {airport: [] for airport in trip.airports}
        self.leaving: dict[str, list[int]] = {airport: [] for airport in trip.airports}
        for number, flight in enumerate(trip.flights):
            self.landing[flight.target].append(number)
            self.leaving[flight.origin].append(number)
        for place, flights in self.landing.items():  # (26)
            if place in trip.once or place in trip.destinations:
                times = 1 if place in trip.once else len(flights)
                self.row(dict.fromkeys(flights, 1), place in trip.destinations, times)
        for place, starts, ends in trip.appointments:
            self.row(self._present(place, starts, ends), low=place != trip.home)
        for place, least in trip.stays.items():
            self._add_stay(place, least)
        for place, (least, most) in trip.totals.items():
            self.row(
                self._time_at(place), float(least), float(trip.deadline if most is None else most)
            )
        for place, wish in trip.wishes.items():
            self._add_wish(place, wish)

    def run(self, send: Callable[[Route | int], object], first_only: bool) -> Outcome:
        def take(values: Any) -> int:
            route = tuple(number for number in self.taken if values[number] > 0.5)
            send(route)
            return self._whole.cost(route)

        return self.solve(take, send, first_only)

    def _present(self, place: str, starts: Number, ends: Number) -> dict[int, float]:
        """Landings by `starts` less departures before `ends`: 1 if one stay covers both."""
        flights = self._trip.flights
        landed = {f: 1.0 for f in self.landing[place] if flights[f].arrives <= starts}
        return landed | {f: -1.0 for f in self.leaving[place] if flights[f].departs < ends}

    def _time_at(self, place: str) -> dict[int, float]:
        flights = self._trip.flights
        landed = {f: -float(flights[f].arrives) for f in self.landing[place]}
        return landed | {f: float(flights[f].departs) for f in self.leaving[place]}

    def _add_stay(self, place: str, least: Number) -> None:
        """A column for each time of landing says that the long stay is under way from then on."""
        times = sorted({self._trip.flights[f].arrives for f in self.landing[place]})
        chosen = self.columns([1] * len(times))
        self.row(dict.fromkeys(chosen, 1), 1, 1)
        for column, time in zip(chosen, times, strict=True):
            # Unchosen, the row must allow as many departures as there are in that time.
            terms = self._present(place, time, time + least)
            slack = min(self._whole.longest, sum(weight < 0 for weight in terms.values()))
            self.row({**terms, column: -1 - slack}, low=-slack)

    def _add_wish(self, place: str, wish: Span) -> None:
        room = float(max(self._trip.deadline, wish.least))
        short, long = self.columns([room] * 2, [int(self._trip.weights.stays)] * 2, whole=False)
        self.row({**self._time_at(place), short: 1}, low=float(wish.least))
        if wish.most is not None:
            self.row({**self._time_at(place), long: -1}, high=float(wish.most))
