"""Which flights can be part of a trip, going by times and connections alone."""

from collections.abc import Callable, Sequence
from heapq import heappop, heappush
from math import inf

from museplan.base.numbers import Number
from museplan.families.trips.model import Flight, Trip


def boardable(trip: Trip) -> list[int]:
    """The flights that can be reached from home and land in time, in the order of departure."""
    ready: dict[str, Number] = {trip.home: 0}
    found = []
    for number, flight in sorted(enumerate(trip.flights), key=lambda pair: pair[1].departs):
        if flight.departs >= ready.get(flight.origin, inf) and flight.arrives <= trip.deadline:
            found.append(number)
            after = trip.ready_after(flight)
            ready[flight.target] = min(ready.get(flight.target, after), after)
    return found


def usable(trip: Trip) -> list[int]:
    """Those of the boardable flights after which home can still be reached."""
    latest: dict[str, Number] = {}
    found = []
    for number in reversed(boardable(trip)):
        flight = trip.flights[number]
        if flight.target == trip.home or trip.ready_after(flight) <= latest.get(flight.target, -1):
            found.append(number)
            latest.setdefault(flight.origin, flight.departs)
    return found[::-1]


def most(trip: Trip, numbers: Sequence[int], amount: Callable[[Flight], Number]) -> Number:
    """The largest sum of an amount over a chain of these flights, given in order of departure."""
    best: dict[str, Number] = {}
    airborne: list[tuple[Number, Number, str]] = []
    largest: Number = 0
    for flight in (trip.flights[number] for number in numbers):
        while airborne and airborne[0][0] <= flight.departs:
            _, total, airport = heappop(airborne)
            best[airport] = max(best.get(airport, 0), total)
        total = best.get(flight.origin, 0) + amount(flight)
        heappush(airborne, (trip.ready_after(flight), total, flight.target))
        largest = max(largest, total)
    return largest
