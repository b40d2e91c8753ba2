"""Checks and values a route straight from the problem's definition.

Nothing here uses PDDL, the time-expanded network or a solver, so a mistake in one of those cannot
hide itself from this check.
"""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from museplan.base.numbers import Number
from museplan.families.trips.model import Appointment, Criteria, Route, Trip


class Stop(NamedTuple):
    """The time on the ground before, between or after flights."""

    airport: str
    landed: Number
    left: Number | None
    """None for the last stop, which has no end."""

    @property
    def length(self) -> Number:
        """The time until the next flight, or 0 for the last stop."""
        if self.left is None:
            return 0
        return self.left - self.landed

    def covers(self, appointment: Appointment) -> bool:
        """Whether the whole appointment falls within this stop."""
        if self.airport != appointment.airport or self.landed > appointment.starts:
            return False
        return self.left is None or appointment.ends <= self.left


def stops_of(trip: Trip, route: Route) -> list[Stop]:
    """Return the stop at home before the first flight, and then the stop after each flight."""
    stops = []
    airport = trip.home
    landed: Number = 0
    for index in route:
        flight = trip.flights[index]
        stops.append(Stop(airport, landed, left=flight.departs))
        airport = flight.target
        landed = flight.arrives
    stops.append(Stop(airport, landed, left=None))
    return stops


def stay_length(trip: Trip, stop: Stop) -> Number:
    """Return what a stop counts for as a stay: its length, or a day for each midnight in it."""
    nights = trip.nights.get(stop.airport)
    if nights is None or stop.left is None:
        return stop.length
    spent = [midnight for midnight in nights.midnights if stop.landed < midnight <= stop.left]
    return len(spent) * nights.length


def faults(trip: Trip, route: Route) -> Iterator[str]:
    """Yield a sentence for each rule that the route breaks. A solution yields none."""
    stops = stops_of(trip, route)
    yield from _boarding_faults(trip, route, stops)
    yield from _landing_faults(trip, stops)
    yield from _stay_faults(trip, stops)
    for appointment in trip.appointments:
        if not any(stop.covers(appointment) for stop in stops):
            yield f"it misses a date at {appointment.airport}"


def is_solution(trip: Trip, route: Route) -> bool:
    return not any(faults(trip, route))


def criteria(trip: Trip, route: Route) -> Criteria:
    """Return the route's amount of each criterion."""
    flights = [trip.flights[index] for index in route]
    stops = stops_of(trip, route)
    missed: Number = 0
    for airport, span in trip.preferred_stays.items():
        missed += span.missed_by(_time_at(trip, airport, stops))
    return Criteria(
        price=sum(flight.price for flight in flights),
        connections=len(flights) - trip.fewest_flights,
        flying=sum(flight.duration for flight in flights),
        stays=missed,
    )


def value(trip: Trip, route: Route) -> Number:
    """Return the route's metric: the weighted sum of its criteria."""
    amounts = criteria(trip, route)
    total: Number = 0
    for weight, amount in zip(trip.weights, amounts, strict=True):
        total += weight * amount
    return total


def _boarding_faults(trip: Trip, route: Route, stops: list[Stop]) -> Iterator[str]:
    for position, index in enumerate(route):
        flight = trip.flights[index]
        stop = stops[position]
        ready = stop.landed
        if position > 0:  # The first flight is no connection.
            ready += trip.connection.get(stop.airport, 0)
        if flight.origin != stop.airport or flight.departs < ready:
            yield f"the flight {flight.name} cannot be boarded"


def _landing_faults(trip: Trip, stops: list[Stop]) -> Iterator[str]:
    # The first stop is where the traveller starts, and follows no landing.
    landings = Counter(stop.airport for stop in stops[1:])
    last = stops[-1]
    if not landings or last.airport != trip.home or last.landed > trip.deadline:
        yield "it does not get home in time"
    for airport in trip.destinations:
        if landings[airport] == 0:
            yield f"it misses {airport}"
    for airport in trip.only_once:
        if landings[airport] > 1:
            yield f"it lands at {airport} twice"


def _stay_faults(trip: Trip, stops: list[Stop]) -> Iterator[str]:
    for airport, least in trip.stays.items():
        lengths = [stay_length(trip, stop) for stop in stops if stop.airport == airport]
        if not lengths or max(lengths) < least:
            yield f"no stay at {airport} is long enough"
    for airport, span in trip.total_stays.items():
        if span.missed_by(_time_at(trip, airport, stops)):
            yield f"the time at {airport} is outside its limits"


def _time_at(trip: Trip, airport: str, stops: list[Stop]) -> Number:
    return sum(stay_length(trip, stop) for stop in stops if stop.airport == airport)
