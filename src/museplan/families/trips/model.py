"""A trip to plan. All its times are in one unit, and count from the start of day 0."""

from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from math import ceil
from typing import NamedTuple

from museplan.base.numbers import Number

Route = tuple[int, ...]
"""The flights that are taken, in order, as indices into `Trip.flights`."""


class Flight(NamedTuple):
    """A flight between two different airports. It lands strictly after it departs."""

    name: str
    origin: str
    target: str
    departs: Number
    arrives: Number
    price: Number

    @property
    def duration(self) -> Number:
        return self.arrives - self.departs


class Span(NamedTuple):
    """Limits on a length of time. A `most` of None is no upper limit."""

    least: Number = 0
    most: Number | None = None

    def missed_by(self, length: Number) -> Number:
        """Return how far a length lies outside the limits, or 0 if it is within them."""
        shortfall = max(self.least - length, 0)
        if self.most is None:
            return shortfall
        return shortfall + max(length - self.most, 0)


class Appointment(NamedTuple):
    """A period that the traveller must spend at an airport, without flying in between."""

    airport: str
    starts: Number
    ends: Number


class Nights(NamedTuple):
    """Counts the stays at an airport in nights: each midnight there adds one `length`."""

    midnights: tuple[Number, ...]
    """In order, up to the deadline."""
    length: Number
    """That of a day."""


class Criteria(NamedTuple):
    """A number for each criterion: either a route's amounts, or their weights in the metric."""

    price: Number = 0
    connections: Number = 0
    """Flights beyond one to each destination and one home."""
    flying: Number = 0
    """Time in the air."""
    stays: Number = 0
    """The time by which preferred stays are missed."""


@dataclass(frozen=True)
class Trip:
    """An instance of the Traveller's Problem.

    Home is not a destination, only destinations have stays, and no number is negative.
    """

    home: str
    destinations: tuple[str, ...]
    deadline: Number
    """The latest time for the last landing."""
    flights: tuple[Flight, ...]
    connection: Mapping[str, Number] = field(default_factory=dict)
    """By airport, the least time between a landing and the next departure."""
    stays: Mapping[str, Number] = field(default_factory=dict)
    """By destination, the least length of one unbroken stay."""
    total_stays: Mapping[str, Span] = field(default_factory=dict)
    """By destination, limits on the sum of all stays there."""
    preferred_stays: Mapping[str, Span] = field(default_factory=dict)
    """As `total_stays`, but missing a limit is allowed at a cost."""
    appointments: tuple[Appointment, ...] = ()
    only_once: frozenset[str] = frozenset()
    """The airports at which the traveller may land at most once."""
    weights: Criteria = field(default=Criteria(price=1))
    nights: Mapping[str, Nights] = field(default_factory=dict)
    """The destinations whose stays are counted in nights, and not by the time that passes."""

    @property
    def airports(self) -> tuple[str, ...]:
        """Every airport once: home, the destinations, and then the others as they appear."""
        airports = [self.home, *self.destinations]
        for flight in self.flights:
            airports.append(flight.origin)
            airports.append(flight.target)
        for appointment in self.appointments:
            airports.append(appointment.airport)
        return tuple(dict.fromkeys(airports))

    @property
    def timed_destinations(self) -> tuple[str, ...]:
        """The destinations where the sum of all stays matters."""
        return tuple(dict.fromkeys([*self.total_stays, *self.preferred_stays]))

    @property
    def fewest_flights(self) -> int:
        """The flights of a route without connections: one to each destination, and one home."""
        return len(self.destinations) + 1

    def ready_after(self, flight: Flight) -> Number:
        """Return the earliest departure after this flight: Babukova's equation (3)."""
        return flight.arrives + self.connection.get(flight.target, 0)

    def stay_time(self, airport: str, time: Number) -> Number:
        """Return a time as stays there count it. A stay's length is the difference of two."""
        nights = self.nights.get(airport)
        if nights is None:
            return time
        return nights.length * bisect_right(nights.midnights, time)

    def stay_end(self, airport: str, landed: Number, least: Number) -> Number:
        """Return the earliest departure after a stay of at least this length."""
        nights = self.nights.get(airport)
        if nights is None or least == 0:
            return landed + least
        wanted = ceil(Fraction(least, nights.length))
        last = bisect_right(nights.midnights, landed) + wanted - 1
        if last >= len(nights.midnights):
            return self.deadline + 1  # No flight leaves so late.
        return nights.midnights[last]

    @property
    def longest_stay(self) -> Number:
        """An upper bound on the sum of all stays at an airport. A short night counts in full."""
        in_nights = [self.stay_time(airport, self.deadline) for airport in self.nights]
        return max([self.deadline, *in_nights])
