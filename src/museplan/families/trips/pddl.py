"""Writes a trip as a task of domains/trip/domain.pddl, and converts between routes and plans."""

from dataclasses import replace
from functools import cached_property

from museplan.base.numbers import Number
from museplan.families.trips.check import stay_length, stops_of
from museplan.families.trips.model import Route, Trip
from museplan.families.trips.nights_domain import nights_domain
from museplan.pddl import Plan, Step, Task
from museplan.pddl.formula import (
    Args,
    Arithmetic,
    Atom,
    Comparison,
    Condition,
    Expression,
    Fluent,
    all_of,
)
from museplan.pddl.library import template
from museplan.pddl.names import pddl_names
from museplan.pddl.task import Metric

SPENT = Fluent("spent")
FLIGHTS = Fluent("flights")
FLYING = Fluent("flying")
MISSED = Fluent("missed")

_STARTING_AT_ZERO = (
    *("landed", "connected", "booked", "staying"),
    *(SPENT.name, FLIGHTS.name, FLYING.name, MISSED.name),
)

Table = dict[Args, Number]
"""A function's initial values."""


def domain() -> Task:
    """Return a task of the shipped trip domain."""
    return template("trip", "example")


class Encoding:
    """A trip with a PDDL name for each of its airports, flights and appointments.

    Appointments have no ids of their own. They are numbered, unless `appointment_names` is given.
    """

    def __init__(self, trip: Trip, appointment_names: tuple[str, ...] = ()) -> None:
        self.trip = trip
        airports = trip.airports
        unnamed = [""] * len(trip.appointments)
        airport_names, flight_names, appointments = pddl_names(
            airport=airports,
            flight=[flight.name for flight in trip.flights],
            appointment=appointment_names or unnamed,
        )
        self._airport_names = dict(zip(airports, airport_names, strict=True))
        self._flight_names = flight_names
        self._appointments = dict(zip(appointments, trip.appointments, strict=True))

    @property
    def legend(self) -> dict[str, str]:
        """The user's id for each PDDL name that is not simply that id in lower case."""
        ids = {}
        for airport, name in self._airport_names.items():
            ids[name] = airport
        for flight, name in zip(self.trip.flights, self._flight_names, strict=True):
            ids[name] = flight.name
        return {name: given for name, given in ids.items() if name != given.lower()}

    def task(self, name: str = "trip") -> Task:
        objects = dict.fromkeys(self._airport_names.values(), ("airport",))
        objects |= dict.fromkeys(self._flight_names, ("flight",))
        objects |= dict.fromkeys(self._appointments, ("appointment",))
        return replace(
            nights_domain() if self.trip.nights else domain(),
            name=name,
            objects=objects,
            facts=self._facts(),
            values=self._values(),
            goal=all_of(self._goals()),
            metric=Metric(self._metric()),
        )

    def plan(self, route: Route) -> Plan:
        """Return the plan that takes these flights. It is valid if the route is a solution."""
        trip = self.trip
        # `attend` may only move the time `booked` forwards.
        appointments = sorted(self._appointments.items(), key=lambda entry: entry[1].ends)
        stays_to_make = dict(trip.stays)
        steps = []
        for position, stop in enumerate(stops_of(trip, route)):
            airport = self._airport_names[stop.airport]
            for name, appointment in appointments:
                if stop.covers(appointment):
                    steps.append(Step("attend", (name, airport)))

            # The first stop that is long enough serves as the unbroken stay.
            least = stays_to_make.get(stop.airport)
            if least is not None and stay_length(trip, stop) >= least:
                del stays_to_make[stop.airport]
                steps.append(Step("stay", (airport,)))

            if position < len(route):
                steps.append(Step("fly", self._flight_args(route[position])))

        for destination in trip.preferred_stays:
            steps.append(Step("review", self._airport_args(destination)))
        return tuple(steps)

    def route(self, plan: Plan) -> Route:
        """Return the flights that a plan takes."""
        names = [step.args[0] for step in plan if step.action == "fly"]
        return tuple(self._flight_indices[name] for name in names)

    @cached_property
    def _flight_indices(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self._flight_names)}

    def _airport_args(self, airport: str) -> Args:
        return (self._airport_names[airport],)

    def _flight_args(self, index: int) -> Args:
        """The arguments of a flight's `route` fact, and of the step that takes it."""
        flight = self.trip.flights[index]
        origin = self._airport_names[flight.origin]
        target = self._airport_names[flight.target]
        return (self._flight_names[index], origin, target)

    def _facts(self) -> dict[str, set[Args]]:
        trip = self.trip
        venues: set[Args] = set()
        for name, appointment in self._appointments.items():
            venues.add((name, self._airport_names[appointment.airport]))
        # An airport that the trip has no use for is no object of the task.
        only_once = trip.only_once.intersection(self._airport_names)
        return {
            "at": {self._airport_args(trip.home)},
            "route": set(map(self._flight_args, range(len(trip.flights)))),
            "only-once": set(map(self._airport_args, only_once)),
            "venue": venues,
            "needs-stay": set(map(self._airport_args, trip.stays)),
            "wished": set(map(self._airport_args, trip.preferred_stays)),
        }

    def _values(self) -> dict[str, Table]:
        values: dict[str, Table] = {}
        for function in _STARTING_AT_ZERO:
            values[function] = {(): 0}
        values["deadline"] = {(): self.trip.deadline}
        values |= self._flight_values()
        values |= self._airport_values()
        values |= self._appointment_values()
        values |= self._stay_values()
        if self.trip.nights:
            values |= self._night_values()
        return values

    def _flight_values(self) -> dict[str, Table]:
        departs: Table = {}
        arrives: Table = {}
        price: Table = {}
        for name, flight in zip(self._flight_names, self.trip.flights, strict=True):
            args = (name,)
            departs[args] = flight.departs
            arrives[args] = flight.arrives
            price[args] = flight.price
        return {"departs": departs, "arrives": arrives, "price": price}

    def _airport_values(self) -> dict[str, Table]:
        connection: Table = {}
        stayed: Table = {}
        for airport in self._airport_names:
            args = self._airport_args(airport)
            connection[args] = self.trip.connection.get(airport, 0)
            stayed[args] = 0
        return {"connection": connection, "stayed": stayed}

    def _appointment_values(self) -> dict[str, Table]:
        starts: Table = {}
        ends: Table = {}
        for name, appointment in self._appointments.items():
            starts[(name,)] = appointment.starts
            ends[(name,)] = appointment.ends
        return {"starts": starts, "ends": ends}

    def _stay_values(self) -> dict[str, Table]:
        trip = self.trip
        least_stay: Table = {}
        for airport, least in trip.stays.items():
            least_stay[self._airport_args(airport)] = least

        preferred_least: Table = {}
        preferred_most: Table = {}
        for airport, span in trip.preferred_stays.items():
            args = self._airport_args(airport)
            preferred_least[args] = span.least
            # No stay is longer, so that is as good as no upper limit.
            preferred_most[args] = trip.longest_stay if span.most is None else span.most
        return {
            "least-stay": least_stay,
            "wished-least": preferred_least,
            "wished-most": preferred_most,
        }

    def _night_values(self) -> dict[str, Table]:
        ends_stay: Table = {}
        starts_stay: Table = {}
        for name, flight in zip(self._flight_names, self.trip.flights, strict=True):
            ends_stay[(name,)] = self.trip.stay_time(flight.origin, flight.departs)
            starts_stay[(name,)] = self.trip.stay_time(flight.target, flight.arrives)
        return {"ends-stay": ends_stay, "starts-stay": starts_stay, "stay-started": {(): 0}}

    def _goals(self) -> list[Condition]:
        trip = self.trip
        goals: list[Condition] = [Atom("at", self._airport_args(trip.home))]
        # Only a landing makes an airport visited, so asking that of home rules out staying there.
        for airport in (trip.home, *trip.destinations):
            goals.append(Atom("visited", self._airport_args(airport)))
        for airport in trip.stays:
            goals.append(Atom("has-stayed", self._airport_args(airport)))
        for name in self._appointments:
            goals.append(Atom("attended", (name,)))
        for airport in trip.preferred_stays:
            goals.append(Atom("reviewed", self._airport_args(airport)))
        for airport, span in trip.total_stays.items():
            stayed = Fluent("stayed", self._airport_args(airport))
            if span.least:
                goals.append(Comparison(">=", stayed, span.least))
            if span.most is not None:
                goals.append(Comparison("<=", stayed, span.most))
        return goals

    def _metric(self) -> Expression:
        """The weighted sum of the criteria, without terms of weight 0 or factors of 1."""
        weights = self.trip.weights
        connections = Arithmetic("-", (FLIGHTS, self.trip.fewest_flights))
        weighted: list[tuple[Number, Expression]] = [
            (weights.price, SPENT),
            (weights.connections, connections),
            (weights.flying, FLYING),
            (weights.stays, MISSED),
        ]
        terms = []
        for weight, amount in weighted:
            if weight == 1:
                terms.append(amount)
            elif weight != 0:
                terms.append(Arithmetic("*", (weight, amount)))

        if not terms:
            return 0
        if len(terms) == 1:
            return terms[0]
        return Arithmetic("+", tuple(terms))
