"""A trip to plan. All its times are in one unit, and count from the start of day 0."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from museplan.base.numbers import Number

Route = tuple[int, ...]
"""The flights taken, by their places in `Trip.flights`."""


class Flight(NamedTuple):
    """It joins two different airports, and lands after it departs."""

    name: str
    origin: str
    target: str
    departs: Number
    arrives: Number
    price: Number


class Span(NamedTuple):
    least: Number = 0
    most: Number | None = None

    def missed_by(self, time: Number) -> Number:
        return max(self.least - time, 0) + (0 if self.most is None else max(time - self.most, 0))


class Appointment(NamedTuple):
    """One stay at the airport lands no later than `starts` and leaves no sooner than `ends`."""

    airport: str
    starts: Number
    ends: Number


class Criteria(NamedTuple):
    """What a route is judged by; or the weight of each in the metric."""

    price: Number = 0
    connections: Number = 0
    """Flights beyond one to each destination and one home."""
    flying: Number = 0
    stays: Number = 0
    """The time by which wished stays are missed."""


@dataclass(frozen=True)
class Trip:
    """Home is no destination, and only destinations have stays."""

    home: str
    destinations: tuple[str, ...]
    deadline: Number
    flights: tuple[Flight, ...]
    connection: Mapping[str, Number] = field(default_factory=dict)
    stays: Mapping[str, Number] = field(default_factory=dict)
    """The least length of one unbroken stay."""
    totals: Mapping[str, Span] = field(default_factory=dict)
    """Limits on the sum of all stays."""
    wishes: Mapping[str, Span] = field(default_factory=dict)
    """As `totals`, but soft."""
    appointments: tuple[Appointment, ...] = ()
    once: frozenset[str] = frozenset()
    """Airports to land at no more than once."""
    weights: Criteria = field(default=Criteria(price=1))

    @property
    def airports(self) -> tuple[str, ...]:
        served = (airport for f in self.flights for airport in (f.origin, f.target))
        venues = (appointment.airport for appointment in self.appointments)
        return tuple(dict.fromkeys((self.home, *self.destinations, *served, *venues)))

    @property
    def metered(self) -> tuple[str, ...]:
        """The destinations where the sum of all stays matters."""
        return tuple(dict.fromkeys((*self.totals, *self.wishes)))

    def ready_after(self, flight: Flight) -> Number:
        """When the next flight may depart. Equation (3)."""
        return flight.arrives + self.connection.get(flight.target, 0)
