"""What the integer programs `mip` and `ip` share: all constraints but the chaining of flights.

In a chain, landings at an airport and departures from it alternate. So counting them up to some
time tells whether the traveller is there, and their times add up to how long. Appointments and
stays are therefore linear in the variables that say which flights are taken.
"""

from collections.abc import Iterable
from typing import Any

from museplan.backends.highs import Program
from museplan.base.numbers import Number
from museplan.families.trips.model import Appointment, Span
from museplan.families.trips.scaling import ScaledTrip
from museplan.families.trips.solvers import Send
from museplan.runtime.result import Outcome

Terms = dict[int, float]
"""A linear expression: the coefficient of each column."""

_NEARER_TO_ONE = 0.5
"""HiGHS gives a binary variable's value as a float near 0 or 1."""


def sum_of(columns: Iterable[int], coefficient: float = 1) -> Terms:
    return dict.fromkeys(columns, coefficient)


class TripProgram(Program):
    """A program with a binary variable for each flight. A model adds what makes them a chain."""

    def __init__(self, scaled: ScaledTrip, seed: int) -> None:
        super().__init__(seed)
        trip = scaled.trip
        self._scaled = scaled
        self._trip = trip

        costs = [scaled.flight_cost(flight) for flight in trip.flights]
        self.taken = self.columns([1] * len(costs), costs)
        """These are the first columns, so a flight's index is also its column."""

        # For each airport, the flights that land there and those that leave it.
        self.landing: dict[str, list[int]] = {airport: [] for airport in trip.airports}
        self.leaving: dict[str, list[int]] = {airport: [] for airport in trip.airports}
        for index, flight in enumerate(trip.flights):
            self.landing[flight.target].append(index)
            self.leaving[flight.origin].append(index)

        self._add_constraints()

    def run(self, send: Send, first_only: bool) -> Outcome:
        """Solve the program, and send its routes and bounds."""

        def send_route(values: Any) -> int:
            # Flights are in order of departure, so the chosen ones are in the route's order.
            route = tuple(index for index in self.taken if values[index] > _NEARER_TO_ONE)
            send(route)
            return self._scaled.cost(route)

        return self.solve(send_route, send, first_only)

    def _add_constraints(self) -> None:
        trip = self._trip
        for airport in self.landing:
            self._add_landings(airport)
        for appointment in trip.appointments:
            self._add_appointment(appointment)
        for airport, least in trip.stays.items():
            self._add_unbroken_stay(airport, least)
        for airport, span in trip.total_stays.items():
            self._add_total_stay(airport, span)
        for airport, span in trip.preferred_stays.items():
            self._add_preferred_stay(airport, span)

    def _add_landings(self, airport: str) -> None:
        """Babukova's (26), and the ban on landing twice."""
        is_destination = airport in self._trip.destinations
        is_once_only = airport in self._trip.only_once
        if not is_destination and not is_once_only:
            return
        landings = self.landing[airport]
        least = 1 if is_destination else 0
        most = 1 if is_once_only else len(landings)
        self.row(sum_of(landings), low=least, high=most)

    def _add_appointment(self, appointment: Appointment) -> None:
        airport, starts, ends = appointment
        # The traveller is at home to begin with, without having landed there.
        least = 0 if airport == self._trip.home else 1
        self.row(self._presence(airport, starts, ends), low=least)

    def _add_unbroken_stay(self, airport: str, least: Number) -> None:
        """Choose one of the times of landing, and be present for long enough from then on."""
        flights = self._trip.flights
        times = sorted({flights[index].arrives for index in self.landing[airport]})
        choices = self.columns([1] * len(times))
        self.row(sum_of(choices), low=1, high=1)
        for chosen, time in zip(choices, times, strict=True):
            presence = self._presence(airport, time, self._trip.stay_end(airport, time, least))
            # A big-M row: the presence is at least 1 if this time is chosen. Otherwise it may be
            # as low as all the departures that it counts can make it.
            departures = sum(coefficient < 0 for coefficient in presence.values())
            slack = min(departures, self._scaled.max_flights)
            self.row(presence | {chosen: -1 - slack}, low=-slack)

    def _add_total_stay(self, airport: str, span: Span) -> None:
        most = self._trip.longest_stay if span.most is None else span.most
        self.row(self._time_at(airport), low=float(span.least), high=float(most))

    def _add_preferred_stay(self, airport: str, span: Span) -> None:
        """Let two variables make up for too little and too much time, at a cost."""
        largest_gap = float(max(self._trip.longest_stay, span.least))
        penalty = int(self._trip.weights.stays)
        shortfall, excess = self.columns([largest_gap] * 2, [penalty] * 2, whole=False)
        time = self._time_at(airport)
        self.row(time | {shortfall: 1}, low=float(span.least))
        if span.most is not None:
            self.row(time | {excess: -1}, high=float(span.most))

    def _presence(self, airport: str, starts: Number, ends: Number) -> Terms:
        """Landings by `starts` less departures before `ends`: 1 if one stay covers the period."""
        flights = self._trip.flights
        terms: Terms = {}
        for index in self.landing[airport]:
            if flights[index].arrives <= starts:
                terms[index] = 1
        for index in self.leaving[airport]:
            if flights[index].departs < ends:
                terms[index] = -1
        return terms

    def _time_at(self, airport: str) -> Terms:
        """The sum of all stays there: the times of leaving less those of landing."""
        flights = self._trip.flights
        terms: Terms = {}
        for index in self.landing[airport]:
            terms[index] = -float(self._trip.stay_time(airport, flights[index].arrives))
        for index in self.leaving[airport]:
            terms[index] = float(self._trip.stay_time(airport, flights[index].departs))
        return terms
