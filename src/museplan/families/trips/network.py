"""The time-expanded network: a node for each airport and time of departure.

Stays at different airports never overlap, so an appointment is met if and only if the traveller
is at its airport when it starts and takes no flight before it ends. The network therefore meets
all appointments by leaving out flights, and waits, that would miss one.
"""

from bisect import bisect_left
from dataclasses import dataclass
from math import inf

from museplan.base.numbers import Number
from museplan.families.trips.model import Flight, Trip

NOWHERE = -1


@dataclass(frozen=True)
class Leg:
    flight: int
    node: int
    """Where it departs."""
    passing: int
    """The first node that can be reached after it."""
    staying: int
    """The first node after a stay that counts as the destination's visit."""
    may_end: bool


@dataclass(frozen=True)
class Network:
    """Nodes are numbered, and legs sorted, by time. Every arc leads to a higher number."""

    start: int
    wait: list[int]
    """For each node, the next at its airport."""
    legs: list[Leg]

    @classmethod
    def of(cls, trip: Trip) -> "Network":
        allowed = [(i, f) for i, f in enumerate(trip.flights) if _keeps_dates(trip, f)]
        points = sorted({(flight.departs, flight.origin) for _, flight in allowed})
        nodes = {point: number for number, point in enumerate(points)}
        times: dict[str, list[Number]] = {}
        for time, airport in points:
            times.setdefault(airport, []).append(time)

        def reached(airport: str, since: Number, ready: Number, skip: int = 0) -> int:
            own = times.get(airport, [])
            at = bisect_left(own, ready) + skip
            free = at < len(own) and _may_wait(trip, airport, since, own[at])
            return nodes[own[at], airport] if free else NOWHERE

        destinations, legs = set(trip.destinations), []
        for number, flight in allowed:
            place, landed, ready = flight.target, flight.arrives, trip.ready_after(flight)
            staying = passing = reached(place, landed, ready)
            if place in trip.stays:
                staying = reached(place, landed, max(ready, landed + trip.stays[place]))
            legs.append(
                Leg(
                    number,
                    nodes[flight.departs, flight.origin],
                    passing,
                    staying if place in destinations else NOWHERE,
                    place == trip.home and _may_wait(trip, place, landed, inf),
                )
            )
        wait = [reached(airport, time, time, skip=1) for time, airport in points]
        return cls(reached(trip.home, 0, 0), wait, sorted(legs, key=lambda leg: leg.node))


def _keeps_dates(trip: Trip, flight: Flight) -> bool:
    return flight.arrives <= trip.deadline and not any(
        flight.departs < starts < flight.arrives
        or (airport == flight.origin and starts <= flight.departs < ends)
        for airport, starts, ends in trip.appointments
    )


def _may_wait(trip: Trip, place: str, since: Number, until: Number | float) -> bool:
    return not any(a != place and since <= starts <= until for a, starts, _ in trip.appointments)
