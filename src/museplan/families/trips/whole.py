"""A trip in whole numbers and with its usable flights only, as the solvers take it."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from math import gcd

from museplan.base.numbers import Number, common_denominator, exact
from museplan.families.trips import check, reach
from museplan.families.trips.model import Appointment, Criteria, Flight, Route, Span, Trip


@dataclass(frozen=True)
class Whole:
    """A route's cost is the sum of its flights' costs and of what its missed stays weigh."""

    trip: Trip
    """Its flights are in the order of departure."""
    numbers: tuple[int, ...]
    """Each flight's place in the user's trip."""
    unit: Number
    """What a cost of 1 is in the user's metric."""

    @classmethod
    def of(cls, trip: Trip) -> "Whole":
        numbers = reach.usable(trip)
        trip = replace(trip, flights=tuple(trip.flights[number] for number in numbers))
        tick = _unit(_times(trip))
        cent = _unit([flight.price for flight in trip.flights])
        price, connections, flying, stays = trip.weights
        weights = [price * cent, connections, flying * tick, stays * tick]
        unit = _unit(weights)
        scaled = _rescaled(trip, tick, cent)
        return cls(
            replace(scaled, weights=Criteria(*(w // unit for w in weights))), tuple(numbers), unit
        )

    def flight_cost(self, flight: Flight) -> int:
        price, connections, flying, _ = self.trip.weights
        return int(price * flight.price + connections + flying * (flight.arrives - flight.departs))

    def cost(self, route: Route) -> int:
        return int(check.value(self.trip, route)) + self._free

    def value(self, cost: int) -> Number:
        """The cost in the user's metric."""
        return exact((cost - self._free) * self.unit)

    def original(self, route: Route) -> Route:
        return tuple(self.numbers[number] for number in route)

    @cached_property
    def longest(self) -> int:
        """No route has more flights."""
        return int(reach.most(self.trip, range(len(self.numbers)), lambda _: 1))

    @cached_property
    def ceiling(self) -> int:
        """No route costs more."""
        trip = self.trip
        missed = sum(max(wish.least, trip.deadline) for wish in trip.wishes.values())
        flown = reach.most(trip, range(len(self.numbers)), self.flight_cost)
        return int(flown + trip.weights.stays * missed)

    @property
    def _free(self) -> int:
        """What `flight_cost` charges for flights that are no connections."""
        return int(self.trip.weights.connections) * (len(self.trip.destinations) + 1)


def _times(trip: Trip) -> list[Number]:
    times = [time for flight in trip.flights for time in (flight.departs, flight.arrives)]
    times += [t for span in (*trip.totals.values(), *trip.wishes.values()) for t in span if t]
    times += [time for date in trip.appointments for time in (date.starts, date.ends)]
    return [*times, trip.deadline, *trip.connection.values(), *trip.stays.values()]


def _unit(amounts: list[Number]) -> Number:
    """The largest number of which all the amounts are whole multiples."""
    scale = common_denominator(amounts)
    return exact(Fraction(gcd(*{int(amount * scale) for amount in amounts}) or scale, scale))


def _rescaled(trip: Trip, tick: Number, cent: Number) -> Trip:
    def span(given: Span) -> Span:
        return Span(given.least // tick, None if given.most is None else given.most // tick)

    return replace(
        trip,
        deadline=trip.deadline // tick,
        flights=tuple(
            Flight(name, origin, target, departs // tick, arrives // tick, price // cent)
            for name, origin, target, departs, arrives, price in trip.flights
        ),
        connection={place: time // tick for place, time in trip.connection.items()},
        stays={place: time // tick for place, time in trip.stays.items()},
        totals={place: span(given) for place, given in trip.totals.items()},
        wishes={place: span(given) for place, given in trip.wishes.items()},
        appointments=tuple(Appointment(a, s // tick, e // tick) for a, s, e in trip.appointments),
    )
