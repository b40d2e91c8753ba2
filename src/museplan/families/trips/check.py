"""Checks and values a route straight from the problem's definition, with no PDDL and no solver."""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from museplan.base.numbers import Number
from museplan.families.trips.model import Appointment, Criteria, Route, Trip


class Stop(NamedTuple):
    """The time between two flights. The last stop, at home, has no end."""

    airport: str
    landed: Number
    left: Number | None

    def covers(self, appointment: Appointment) -> bool:
        airport, starts, ends = appointment
        left = inf if self.left is None else self.left
        return self.airport == airport and self.landed <= starts and ends <= left

    @property
    def length(self) -> Number:
        return 0 if self.left is None else self.left - self.landed


def stops(trip: Trip, route: Route) -> list[Stop]:
    flights = [trip.flights[number] for number in route]
    landings = [(trip.home, 0), *((flight.target, flight.arrives) for flight in flights)]
    leavings = [*(flight.departs for flight in flights), None]
    return [Stop(*landing, left) for landing, left in zip(landings, leavings, strict=True)]


def faults(trip: Trip, route: Route) -> Iterator[str]:
    """All that makes the route no solution."""
    made = stops(trip, route)
    for position, (number, stop) in enumerate(zip(route, made, strict=False)):
        flight = trip.flights[number]
        wait = trip.connection.get(stop.airport, 0) if position else 0
        if flight.origin != stop.airport or flight.departs < stop.landed + wait:
            yield f"the flight {flight.name} cannot be boarded"
    if not route or made[-1].airport != trip.home or made[-1].landed > trip.deadline:
        yield "it does not get home in time"
    landings = [stop.airport for stop in made[1:]]
    yield from (f"it misses {place}" for place in trip.destinations if place not in landings)
    yield from (f"it lands at {place} twice" for place in trip.once if landings.count(place) > 1)
    for place, least in trip.stays.items():
        if not any(stop.airport == place and stop.length >= least for stop in made):
            yield f"no stay at {place} is long enough"
    for place, span in trip.totals.items():
        if span.missed_by(_time_at(place, made)):
            yield f"the time at {place} is outside its limits"
    for appointment in trip.appointments:
        if not any(stop.covers(appointment) for stop in made):
            yield f"it misses a date at {appointment.airport}"


def criteria(trip: Trip, route: Route) -> Criteria:
    flights, made = [trip.flights[number] for number in route], stops(trip, route)
    return Criteria(
        price=sum(flight.price for flight in flights),
        connections=len(flights) - len(trip.destinations) - 1,
        flying=sum(flight.arrives - flight.departs for flight in flights),
        stays=sum(span.missed_by(_time_at(place, made)) for place, span in trip.wishes.items()),
    )


def value(trip: Trip, route: Route) -> Number:
    return sum(w * amount for w, amount in zip(trip.weights, criteria(trip, route), strict=True))


def _time_at(place: str, made: list[Stop]) -> Number:
    return sum(stop.length for stop in made if stop.airport == place)
