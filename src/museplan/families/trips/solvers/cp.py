"""`cp`: the constraint model of Babukova (2016), section 8.1, on CP-SAT.

A variable for each position in the route says which flight is taken there. The positions after the
last flight hold a padding flight. Numbers in parentheses are Babukova's equations, from which this
model differs in four ways:

- The padding flight stays at home and departs later than any other, which implies (12).
- Every flight takes time, so none can be taken twice, which implies (13).
- (16) takes the connection time where the earlier flight lands, as (3) does.
- There are only as many positions as the longest chain of flights needs, not one for each flight.
"""

from collections.abc import Callable, Sequence
from typing import Any

from ortools.sat.python import cp_model

from museplan.backends.cp_sat import solve_model
from museplan.base.numbers import Number
from museplan.families.trips.model import Appointment, Route, Span
from museplan.families.trips.scaling import ScaledTrip
from museplan.families.trips.solvers import Send
from museplan.runtime.result import Outcome

Expression = Any
"""A variable, sum or comparison of CP-SAT."""


def solve(send: Send, scaled: ScaledTrip, seed: int, first_only: bool) -> Outcome:
    model = _TripModel(scaled)

    def send_route(value_of: Callable[[Expression], int]) -> None:
        send(model.route(value_of))

    def send_bound(cost: float) -> None:
        # The objective is whole and at most 2^52, so the float holds its bound exactly.
        send(max(round(cost), 0))

    return solve_model(
        model.model,
        send_route,
        send_bound,
        seed,
        stop_after_first_solution=first_only,
    )


class _TripModel:
    def __init__(self, scaled: ScaledTrip) -> None:
        self.model = cp_model.CpModel()
        self._trip = scaled.trip
        self._padding = len(self._trip.flights)
        self._landings: dict[str, list[Expression]] = {}

        # The last position is always padding, so that every real flight has a successor.
        self._sequence = []
        for _ in range(scaled.max_flights + 1):
            self._sequence.append(self.model.new_int_var(0, self._padding, ""))

        self._add_chaining()
        self._add_landings()
        for appointment in self._trip.appointments:
            self._add_appointment(appointment)
        for airport, least in self._trip.stays.items():
            self._add_unbroken_stay(airport, least)
        for airport, span in self._trip.total_stays.items():
            self._add_total_stay(airport, span)
        self._add_objective(scaled)

    def route(self, value_of: Callable[[Expression], int]) -> Route:
        """Return the route of a solution."""
        taken = map(value_of, self._sequence)
        return tuple(index for index in taken if index != self._padding)

    def _add_chaining(self) -> None:
        """Make the sequence a chain of connecting flights from home to home."""
        model = self.model
        trip = self._trip
        flights = trip.flights
        numbers = {airport: number for number, airport in enumerate(trip.airports)}
        home = numbers[trip.home]
        ready_times = [trip.ready_after(flight) for flight in flights]
        appointment_ends = [appointment.ends for appointment in trip.appointments]
        after_everything = max(trip.deadline, *ready_times, *appointment_ends) + 1

        origin = self._by_position([numbers[flight.origin] for flight in flights], home)
        target = self._by_position([numbers[flight.target] for flight in flights], home)
        self._departs = self._by_position([flight.departs for flight in flights], after_everything)
        self._arrives = self._by_position([flight.arrives for flight in flights], after_everything)
        ready = self._by_position(ready_times, after_everything)

        # (14). The deadline (17) needs nothing: a scaled trip has no flight that lands too late.
        model.add(origin[0] == home)
        model.add(self._sequence[0] < self._padding)
        model.add(self._sequence[-1] == self._padding)
        for position in range(len(self._sequence) - 1):
            model.add(target[position] == origin[position + 1])  # (15)
            model.add(ready[position] <= self._departs[position + 1])  # (16)

    def _add_landings(self) -> None:
        for airport in self._trip.destinations:
            self.model.add(sum(self._lands_at(airport)) >= 1)  # (18)
        for airport in sorted(self._trip.only_once):
            self.model.add(sum(self._lands_at(airport)) <= 1)

    def _add_appointment(self, appointment: Appointment) -> None:
        alternatives = []
        for position, lands in enumerate(self._lands_at(appointment.airport)):
            is_in_time = self._arrives[position] <= appointment.starts
            stays_to_the_end = self._departs[position + 1] >= appointment.ends
            alternatives.append([lands == 1, is_in_time, stays_to_the_end])
        if appointment.airport == self._trip.home:  # It may come before the first flight.
            alternatives.append([self._departs[0] >= appointment.ends])
        self._add_disjunction(alternatives)

    def _add_unbroken_stay(self, airport: str, least: Number) -> None:
        trip = self._trip
        ends = [trip.stay_end(airport, flight.arrives, least) for flight in trip.flights]
        stay_ends = self._by_position(ends, 0)
        alternatives = []
        for position, lands in enumerate(self._lands_at(airport)):
            is_long_enough = self._departs[position + 1] >= stay_ends[position]
            alternatives.append([lands == 1, is_long_enough])
        self._add_disjunction(alternatives)

    def _add_total_stay(self, airport: str, span: Span) -> None:
        most = self._trip.longest_stay if span.most is None else span.most
        self.model.add(self._time_at(airport) >= span.least)
        self.model.add(self._time_at(airport) <= most)

    def _add_objective(self, scaled: ScaledTrip) -> None:
        """(11), plus the weighted time by which preferred stays are missed."""
        trip = self._trip
        costs = self._by_position([scaled.flight_cost(flight) for flight in trip.flights], 0)
        missed = []
        for airport, span in trip.preferred_stays.items():
            spent = self._time_at(airport)
            gaps = [span.least - spent]
            if span.most is not None:
                gaps.append(spent - span.most)
            # Minimising presses each of these variables down to its gap, or to 0.
            largest_gap = int(max(trip.longest_stay, span.least))
            for gap in gaps:
                variable = self.model.new_int_var(0, largest_gap, "")
                self.model.add(variable >= gap)
                missed.append(variable)
        self.model.minimize(sum(costs) + int(trip.weights.stays) * sum(missed))

    def _add_disjunction(self, alternatives: list[list[Expression]]) -> None:
        """Require all the constraints of at least one alternative."""
        literals = [self.model.new_bool_var("") for _ in alternatives]
        self.model.add_bool_or(literals)
        for literal, constraints in zip(literals, alternatives, strict=True):
            for constraint in constraints:
                self.model.add(constraint).only_enforce_if(literal)

    def _by_position(self, by_flight: Sequence[Number], for_padding: Number) -> list[Expression]:
        """Return a variable for each position that holds the number given for its flight."""
        table = [int(number) for number in (*by_flight, for_padding)]
        variables = []
        for flight in self._sequence:
            variable = self.model.new_int_var(min(table), max(table), "")
            self.model.add_element(flight, table, variable)
            variables.append(variable)
        return variables

    def _lands_at(self, airport: str) -> list[Expression]:
        """Return a variable for each position but the last, which is 1 for a landing there."""
        if airport not in self._landings:
            lands = [flight.target == airport for flight in self._trip.flights]
            self._landings[airport] = self._by_position(lands, 0)[:-1]
        return self._landings[airport]

    def _time_at(self, airport: str) -> Expression:
        """Return the sum of all stays there: the times of leaving less those of landing."""
        terms: list[Number] = []
        for flight in self._trip.flights:
            if flight.origin == airport:
                terms.append(self._trip.stay_time(airport, flight.departs))
            elif flight.target == airport:
                terms.append(-self._trip.stay_time(airport, flight.arrives))
            else:
                terms.append(0)
        return sum(self._by_position(terms, 0))
