"""A route for the terminal, and for `--json`."""

from collections import Counter
from fractions import Fraction

from museplan.base.numbers import brief
from museplan.base.terminal import columns
from museplan.families.trips import check
from museplan.families.trips.clock import Clock
from museplan.families.trips.model import Flight, Route, Trip
from museplan.runtime.result import json_number


def itinerary(trip: Trip, clock: Clock, route: Route) -> str:
    rows = [("Flight", "From", "Departs", "To", "Arrives", "Price", "Then")]
    for number, stop in zip(route, check.stops(trip, route)[1:], strict=True):
        name, origin, target, departs, arrives, price = trip.flights[number]
        verb = "stay" if target in trip.destinations else "connect,"
        then = "home" if stop.left is None else f"{verb} {clock.length(stop.length)}"
        times = clock.moment(departs, origin), clock.moment(arrives, target)
        rows.append((name, origin, times[0], target, times[1], brief(price), then))
    price, connections, flying, missed = check.criteria(trip, route)
    summary = f"Price {brief(price)}, {connections} connection{'s' * (connections != 1)}"
    summary += f", {clock.length(flying)} in the air"
    if trip.wishes:
        summary += f", wished stays {f'missed by {clock.length(missed)}' if missed else 'met'}"
    return f"{columns(rows, right=[5])}{summary}.\n"


def listing(trip: Trip, clock: Clock, routes: list[Route]) -> str:
    repeats = Counter(flight.name for flight in trip.flights)

    def label(flight: Flight) -> str:
        when = f" ({clock.moment(flight.departs, flight.origin)})"
        return flight.name + when * (repeats[flight.name] > 1)

    rows = [
        (brief(check.criteria(trip, route).price), ", ".join(label(trip.flights[n]) for n in route))
        for route in routes
    ]
    return (
        f"All {len(routes)} trips, best first:\n{columns([('Price', 'Flights'), *rows], right=[0])}"
    )


def fields(trip: Trip, clock: Clock, route: Route) -> dict[str, object]:
    price, connections, flying, missed = check.criteria(trip, route)
    return {
        "flights": names(trip, route),
        "price": json_number(price),
        "connections": connections,
        "flying_hours": json_number(Fraction(24, clock.day) * flying),
        "missed_days": json_number(Fraction(1, clock.day) * missed),
    }


def names(trip: Trip, route: Route) -> list[str]:
    return [trip.flights[number].name for number in route]
