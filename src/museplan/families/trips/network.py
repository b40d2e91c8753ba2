"""The time-expanded network of a trip.

It has a node for each airport and time at which a flight departs from there. From a node, the
traveller either waits for the airport's next node or takes a leg: a flight, together with the time
on the ground that must follow it. A route is a path from `start` whose last leg may end the trip.

The network also settles the appointments. The traveller is in one place at a time, so an
appointment is met if and only if they are at its airport when it starts and take no flight before
it ends. It is therefore enough to leave out each flight and each wait that would miss one.
"""

from bisect import bisect_left
from dataclasses import dataclass
from math import inf

from museplan.base.numbers import Number
from museplan.families.trips.model import Flight, Trip

NO_NODE = -1


@dataclass(frozen=True)
class Leg:
    """A flight, and the nodes that it joins. A node that does not exist is NO_NODE."""

    flight: int
    """An index into `Trip.flights`."""
    departure: int
    after_connection: int
    """The first node that can be reached after landing."""
    after_visit: int
    """At a destination, the first node after a stay that is long enough to count as its visit."""
    may_end: bool
    """Whether it lands at home, with no appointment elsewhere still to come."""


@dataclass(frozen=True)
class Network:
    """Nodes are numbered in order of time, so every wait and leg leads to a higher number."""

    start: int
    next_node: list[int]
    """For each node, the next one at its airport, or NO_NODE if it cannot be waited for."""
    legs: list[Leg]
    """In the order of their departure nodes."""

    @property
    def node_count(self) -> int:
        return len(self.next_node)

    @classmethod
    def of(cls, trip: Trip) -> "Network":
        allowed = {}
        for index, flight in enumerate(trip.flights):
            if _may_fly(trip, flight):
                allowed[index] = flight
        nodes = _Nodes(trip, list(allowed.values()))

        legs = [nodes.leg(index, flight) for index, flight in allowed.items()]
        legs.sort(key=lambda leg: leg.departure)
        next_node = [nodes.next_after(airport, time) for time, airport in nodes.numbers]
        start = nodes.first_from(trip.home, landed=0, ready=0)
        return cls(start, next_node, legs)


class _Nodes:
    """Numbers the departures of some flights, and finds the node that a traveller can wait for."""

    def __init__(self, trip: Trip, flights: list[Flight]) -> None:
        self._trip = trip
        self._destinations = set(trip.destinations)
        self._departure_times: dict[str, list[Number]] = {}
        self.numbers: dict[tuple[Number, str], int] = {}
        """Each node's number, by its time and airport."""

        departures = {(flight.departs, flight.origin) for flight in flights}
        for number, (time, airport) in enumerate(sorted(departures)):
            self.numbers[time, airport] = number
            self._departure_times.setdefault(airport, []).append(time)

    def leg(self, index: int, flight: Flight) -> Leg:
        trip = self._trip
        airport = flight.target
        landed = flight.arrives
        ready = trip.ready_after(flight)
        after_connection = self.first_from(airport, landed, ready)

        if airport not in self._destinations:
            after_visit = NO_NODE
        elif airport in trip.stays:
            # The connection time passes during the stay, and is not added to it.
            stay_ends = trip.stay_end(airport, landed, trip.stays[airport])
            after_visit = self.first_from(airport, landed, max(ready, stay_ends))
        else:
            after_visit = after_connection

        may_end = airport == trip.home and _may_wait(trip, airport, landed, until=inf)
        departure = self.numbers[flight.departs, flight.origin]
        return Leg(index, departure, after_connection, after_visit, may_end)

    def first_from(self, airport: str, landed: Number, ready: Number) -> int:
        """Return the airport's first node from `ready` on, for one who is there since `landed`."""
        times = self._departure_times.get(airport, [])
        return self._wait_for(airport, landed, bisect_left(times, ready))

    def next_after(self, airport: str, time: Number) -> int:
        """Return the node that follows the airport's node at this time."""
        position = bisect_left(self._departure_times[airport], time)
        return self._wait_for(airport, time, position + 1)

    def _wait_for(self, airport: str, since: Number, position: int) -> int:
        times = self._departure_times.get(airport, [])
        if position >= len(times):
            return NO_NODE
        until = times[position]
        if not _may_wait(self._trip, airport, since, until):
            return NO_NODE
        return self.numbers[until, airport]


def _may_fly(trip: Trip, flight: Flight) -> bool:
    """Whether the flight lands in time, and taking it need not miss an appointment."""
    for airport, starts, ends in trip.appointments:
        if flight.departs < starts < flight.arrives:
            return False  # The traveller would be in the air when it starts.
        if flight.origin == airport and starts <= flight.departs < ends:
            return False  # They would leave before it ends.
    return flight.arrives <= trip.deadline


def _may_wait(trip: Trip, airport: str, since: Number, until: Number | float) -> bool:
    """Whether no appointment at another airport starts in this period."""
    for appointment in trip.appointments:
        if appointment.airport != airport and since <= appointment.starts <= until:
            return False
    return True
