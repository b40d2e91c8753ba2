"""Scales a trip to small whole numbers, as the solvers take it.

Times, prices and weights are each divided by their greatest common divisor. Nothing is rounded, so
the scaled trip has the same solutions in the same order, and its costs convert back exactly.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from math import gcd

from museplan.base.numbers import Number, common_denominator, exact
from museplan.families.trips import check
from museplan.families.trips.model import Appointment, Criteria, Flight, Nights, Route, Span, Trip
from museplan.families.trips.reachability import largest_total, usable_flights


@dataclass(frozen=True)
class ScaledTrip:
    """A trip in whole numbers, with only its usable flights.

    Solvers minimise a route's *cost*: the sum of `flight_cost` over its flights, plus the weighted
    time by which it misses preferred stays. `value` converts a cost to the user's metric.
    """

    trip: Trip
    """Its flights are in order of departure."""
    original_indices: tuple[int, ...]
    """Each flight's index in the user's trip."""
    cost_unit: Number
    """What a cost of 1 is in the user's metric."""

    @classmethod
    def of(cls, trip: Trip) -> "ScaledTrip":
        usable = usable_flights(trip)
        flights = tuple(trip.flights[index] for index in usable)
        trip = replace(trip, flights=flights)

        time_unit = _greatest_common_divisor(_all_times(trip))
        price_unit = _greatest_common_divisor([flight.price for flight in flights])
        # A criterion that is counted in larger units weighs that much more for each of them.
        weights = Criteria(
            price=trip.weights.price * price_unit,
            connections=trip.weights.connections,
            flying=trip.weights.flying * time_unit,
            stays=trip.weights.stays * time_unit,
        )
        cost_unit = _greatest_common_divisor(list(weights))
        whole_weights = Criteria._make(weight // cost_unit for weight in weights)

        scaled = _divided(trip, time_unit, price_unit)
        scaled = replace(scaled, weights=whole_weights)
        return cls(_capped(scaled), tuple(usable), cost_unit)

    def flight_cost(self, flight: Flight) -> int:
        """Return a scaled flight's cost. Every flight is charged as if it were a connection."""
        weights = self.trip.weights
        cost = weights.price * flight.price
        cost += weights.flying * flight.duration
        return int(cost + weights.connections)

    def cost(self, route: Route) -> int:
        """Return the cost of a route of the scaled trip."""
        return int(check.value(self.trip, route)) + self._overcharge

    def value(self, cost: int) -> Number:
        """Return a cost, or a bound on it, in the user's metric."""
        return exact((cost - self._overcharge) * self.cost_unit)

    def original_route(self, route: Route) -> Route:
        """Return a route of the scaled trip as a route of the user's trip."""
        return tuple(self.original_indices[index] for index in route)

    @cached_property
    def max_flights(self) -> int:
        """An upper bound on the number of flights in a route."""
        return largest_total(self.trip, lambda _: 1)

    @cached_property
    def max_cost(self) -> int:
        """An upper bound on the cost of a route."""
        trip = self.trip
        most_missed: Number = 0
        for span in trip.preferred_stays.values():
            # A stay is too short by at most its least, and too long by at most the whole trip.
            most_missed += max(span.least, trip.longest_stay)
        flown = largest_total(trip, self.flight_cost)
        return flown + int(trip.weights.stays * most_missed)

    @property
    def _overcharge(self) -> int:
        """What `flight_cost` charges every route for the flights that are no connections."""
        return int(self.trip.weights.connections) * self.trip.fewest_flights


def _all_times(trip: Trip) -> list[Number]:
    times = [trip.deadline]
    times.extend(trip.connection.values())
    times.extend(trip.stays.values())
    for flight in trip.flights:
        times.append(flight.departs)
        times.append(flight.arrives)
    for span in [*trip.total_stays.values(), *trip.preferred_stays.values()]:
        times.append(span.least)
        if span.most is not None:
            times.append(span.most)
    for appointment in trip.appointments:
        times.append(appointment.starts)
        times.append(appointment.ends)
    for nights in trip.nights.values():
        times.extend(nights.midnights)
        times.append(nights.length)
    return times


def _greatest_common_divisor(amounts: list[Number]) -> Number:
    """Return the largest number of which all the amounts are whole multiples; 1 if all are 0."""
    denominator = common_denominator(amounts)
    numerators = {int(amount * denominator) for amount in amounts}
    divisor = gcd(*numerators)
    if divisor == 0:
        return 1
    return exact(Fraction(divisor, denominator))


def _divided(trip: Trip, time_unit: Number, price_unit: Number) -> Trip:
    """Return the trip with its times and prices counted in these units, which divide them all."""
    flights = []
    for flight in trip.flights:
        scaled = Flight(
            flight.name,
            flight.origin,
            flight.target,
            flight.departs // time_unit,
            flight.arrives // time_unit,
            flight.price // price_unit,
        )
        flights.append(scaled)
    nights = {}
    for airport, (midnights, length) in trip.nights.items():
        scaled_midnights = tuple(midnight // time_unit for midnight in midnights)
        nights[airport] = Nights(scaled_midnights, length // time_unit)
    trip = _with_limits(trip, lambda time: time // time_unit)
    return replace(trip, flights=tuple(flights), deadline=trip.deadline // time_unit, nights=nights)


def _capped(trip: Trip) -> Trip:
    """Return an equivalent trip in which no limit lies far beyond the deadline.

    No route tells such limits apart, and huge ones would overflow the solvers' integers or drown
    in their tolerances.
    """
    beyond = trip.longest_stay + 1
    capped = _with_limits(trip, lambda time: min(time, beyond))
    if not trip.weights.stays:
        return capped

    # Every unit by which a preferred stay falls short is paid for, so its least must stay as it
    # is. `max_cost` counts it.
    preferred_stays = {}
    for airport, span in trip.preferred_stays.items():
        most = capped.preferred_stays[airport].most
        preferred_stays[airport] = Span(span.least, most)
    return replace(capped, preferred_stays=preferred_stays)


def _with_limits(trip: Trip, convert: Callable[[Number], Number]) -> Trip:
    """Return the trip with the times of all connections, stays and appointments converted."""

    def convert_times(times: Mapping[str, Number]) -> dict[str, Number]:
        return {airport: convert(time) for airport, time in times.items()}

    def convert_spans(spans: Mapping[str, Span]) -> dict[str, Span]:
        converted = {}
        for airport, span in spans.items():
            most = None if span.most is None else convert(span.most)
            converted[airport] = Span(convert(span.least), most)
        return converted

    appointments = []
    for airport, starts, ends in trip.appointments:
        appointments.append(Appointment(airport, convert(starts), convert(ends)))

    return replace(
        trip,
        connection=convert_times(trip.connection),
        stays=convert_times(trip.stays),
        total_stays=convert_spans(trip.total_stays),
        preferred_stays=convert_spans(trip.preferred_stays),
        appointments=tuple(appointments),
    )
