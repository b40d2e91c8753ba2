"""Shows routes as text for the terminal, and as the fields that `--json` adds."""

from collections import Counter

from museplan.base.numbers import Number, brief
from museplan.base.terminal import columns
from museplan.families.trips import check
from museplan.families.trips.clock import Clock
from museplan.families.trips.model import Flight, Route, Trip
from museplan.runtime.result import json_number

_HEADER = ("Flight", "From", "Departs", "To", "Arrives", "Price", "Then")
_LEADING_SYMBOLS = ("$", "£", "¥")


def itinerary_text(trip: Trip, clock: Clock, route: Route, currency: str = "") -> str:
    """Return a table of the route's flights, and a line that sums them up."""
    stops_after_flights = check.stops_of(trip, route)[1:]
    rows = [_HEADER]
    for index, stop in zip(route, stops_after_flights, strict=True):
        flight = trip.flights[index]
        row = (
            flight.name,
            flight.origin,
            clock.moment_text(flight.departs, flight.origin),
            flight.target,
            clock.moment_text(flight.arrives, flight.target),
            price_text(flight.price, currency),
            _stop_text(trip, clock, stop),
        )
        rows.append(row)
    table = columns(rows, right=[_HEADER.index("Price")])
    return f"{table}{_summary(trip, clock, route, currency)}.\n"


def itinerary_json(trip: Trip, clock: Clock, route: Route) -> dict[str, object]:
    """Return the ids of the route's flights, and its amount of each criterion."""
    amounts = check.criteria(trip, route)
    return {
        "flights": _flight_ids(trip, route),
        "price": json_number(amounts.price),
        "connections": amounts.connections,
        "flying_hours": json_number(clock.in_hours(amounts.flying)),
        "missed_days": json_number(clock.in_days(amounts.stays)),
    }


def listing_text(trip: Trip, clock: Clock, routes: list[Route], currency: str = "") -> str:
    """Return a table with each route's price and flights."""
    uses_of_id = Counter(flight.name for flight in trip.flights)

    def label(flight: Flight) -> str:
        if uses_of_id[flight.name] == 1:
            return flight.name
        # An id may repeat on other days, and then only the departure tells which is meant.
        departs = clock.moment_text(flight.departs, flight.origin)
        return f"{flight.name} ({departs})"

    rows = [("Price", "Flights")]
    for route in routes:
        price = check.criteria(trip, route).price
        labels = [label(trip.flights[index]) for index in route]
        rows.append((price_text(price, currency), ", ".join(labels)))
    table = columns(rows, right=[0])
    return f"All {len(routes)} trips, best first:\n{table}"


def listing_json(trip: Trip, routes: list[Route]) -> list[dict[str, object]]:
    """Return each route's value and the ids of its flights."""
    entries: list[dict[str, object]] = []
    for route in routes:
        value = json_number(check.value(trip, route))
        entries.append({"value": value, "flights": _flight_ids(trip, route)})
    return entries


def price_text(amount: Number, currency: str) -> str:
    """Return a price as in `90`, `90 EUR` or `$90`."""
    if currency in _LEADING_SYMBOLS:
        return f"{currency}{brief(amount)}"
    return f"{brief(amount)} {currency}".rstrip()


def _flight_ids(trip: Trip, route: Route) -> list[str]:
    return [trip.flights[index].name for index in route]


def _stop_text(trip: Trip, clock: Clock, stop: check.Stop) -> str:
    if stop.left is None:
        return "home"
    length = clock.length_text(stop.length)
    if stop.airport in trip.nights:
        return f"stay {clock.nights_text(check.stay_length(trip, stop))} ({length})"
    if stop.airport in trip.destinations:
        return f"stay {length}"
    return f"connect, {length}"


def _summary(trip: Trip, clock: Clock, route: Route, currency: str) -> str:
    amounts = check.criteria(trip, route)
    noun = "connection" if amounts.connections == 1 else "connections"
    parts = [
        f"Price {price_text(amounts.price, currency)}",
        f"{amounts.connections} {noun}",
        f"{clock.length_text(amounts.flying)} in the air",
    ]
    if amounts.stays:
        parts.append(f"wished stays missed by {clock.length_text(amounts.stays)}")
    elif trip.preferred_stays:
        parts.append("wished stays met")
    return ", ".join(parts)
