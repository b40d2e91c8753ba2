"""Which flights can be part of a trip, going by times and connections alone.

Each function is one sweep over the flights in order of departure. One is enough because every
flight takes time, so a flight can only follow flights that depart strictly before it.
"""

from collections.abc import Callable
from heapq import heappop, heappush
from math import inf

from museplan.base.numbers import Number
from museplan.families.trips.model import Flight, Trip


def boardable_flights(trip: Trip) -> list[int]:
    """Return the flights that can be reached from home and land in time, by departure."""
    by_departure = sorted(enumerate(trip.flights), key=lambda entry: entry[1].departs)
    # For each airport reached so far, the earliest time at which the traveller can leave it.
    earliest: dict[str, Number] = {trip.home: 0}
    boardable = []
    for index, flight in by_departure:
        if flight.departs < earliest.get(flight.origin, inf):
            continue
        if flight.arrives > trip.deadline:
            continue
        boardable.append(index)
        ready = trip.ready_after(flight)
        if ready < earliest.get(flight.target, inf):
            earliest[flight.target] = ready
    return boardable


def usable_flights(trip: Trip) -> list[int]:
    """Return the boardable flights after which home can still be reached, by departure."""
    # For each airport, the latest departure that leads home.
    latest: dict[str, Number] = {}
    usable = []
    for index in reversed(boardable_flights(trip)):
        flight = trip.flights[index]
        connects = trip.ready_after(flight) <= latest.get(flight.target, -inf)
        if connects or flight.target == trip.home:
            usable.append(index)
            # Going backwards, the first departure that is found is the latest.
            latest.setdefault(flight.origin, flight.departs)
    usable.reverse()
    return usable


def largest_total(trip: Trip, amount: Callable[[Flight], int]) -> int:
    """Return the largest sum of an amount over any chain of connecting flights.

    The trip's flights must be in order of departure, and no amount may be negative.
    """
    # For each airport, the largest sum of a chain that is ready to leave it by now.
    best_at: dict[str, int] = {}
    # The other chains, as a heap of when they will be ready, their sums and their last airports.
    under_way: list[tuple[Number, int, str]] = []
    largest = 0
    for flight in trip.flights:
        while under_way and under_way[0][0] <= flight.departs:
            _, total, airport = heappop(under_way)
            best_at[airport] = max(best_at.get(airport, 0), total)
        total = best_at.get(flight.origin, 0) + amount(flight)
        heappush(under_way, (trip.ready_after(flight), total, flight.target))
        largest = max(largest, total)
    return largest
