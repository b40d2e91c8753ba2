"""A trip as a task of the trip domain, and routes as its plans."""

from dataclasses import replace
from functools import cached_property

from museplan.base.numbers import Number
from museplan.families.trips.check import stops
from museplan.families.trips.model import Route, Trip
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

MEASURES = (Fluent("spent"), Fluent("flights"), Fluent("flying"), Fluent("missed"))
"""In the order of `Criteria`."""

_CLOCKS = ("landed", "connected", "booked", "staying")


def domain() -> Task:
    return template("trip", "example")


class Encoding:
    """Gives airports, flights and appointments their PDDL names."""

    def __init__(self, trip: Trip, appointments: tuple[str, ...] = ()) -> None:
        self.trip, airports = trip, trip.airports
        places, self._flights, self._dates = pddl_names(
            airport=airports,
            flight=[flight.name for flight in trip.flights],
            appointment=appointments or [""] * len(trip.appointments),
        )
        self._places = dict(zip(airports, places, strict=True))

    @property
    def legend(self) -> dict[str, str]:
        ids = (flight.name for flight in self.trip.flights)
        pairs = (*self._places.items(), *zip(ids, self._flights, strict=True))
        return {name: given for given, name in pairs if name != given.lower()}

    def task(self, name: str = "trip") -> Task:
        objects = dict.fromkeys(self._places.values(), ("airport",))
        objects |= dict.fromkeys(self._flights, ("flight",))
        objects |= dict.fromkeys(self._dates, ("appointment",))
        return replace(
            domain(),
            name=name,
            objects=objects,
            facts=self._facts(),
            values=self._values(),
            goal=all_of(self._goals()),
            metric=Metric(self._metric()),
        )

    def plan(self, route: Route) -> Plan:
        trip, steps = self.trip, []
        dates = sorted(zip(trip.appointments, self._dates, strict=True), key=lambda d: d[0].ends)
        stays = dict(trip.stays)
        for stop, number in zip(stops(trip, route), (*route, None), strict=True):
            place = self._places[stop.airport]
            steps += [Step("attend", (name, place)) for date, name in dates if stop.covers(date)]
            if stop.airport in stays and stop.length >= stays[stop.airport]:
                del stays[stop.airport]
                steps.append(Step("stay", (place,)))
            if number is not None:
                steps.append(Step("fly", self._route_of(number)))
        return (*steps, *(Step("review", (self._places[place],)) for place in trip.wishes))

    def route(self, plan: Plan) -> Route:
        return tuple(self._numbers[step.args[0]] for step in plan if step.action == "fly")

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self._flights)}

    def _route_of(self, number: int) -> Args:
        flight = self.trip.flights[number]
        return self._flights[number], self._places[flight.origin], self._places[flight.target]

    def _facts(self) -> dict[str, set[Args]]:
        trip, places = self.trip, self._places
        dates = zip(self._dates, trip.appointments, strict=True)
        return {
            "at": {(places[trip.home],)},
            "route": set(map(self._route_of, range(len(trip.flights)))),
            "only-once": {(name,) for place, name in places.items() if place in trip.once},
            "venue": {(name, places[date.airport]) for name, date in dates},
            "needs-stay": {(places[place],) for place in trip.stays},
            "wished": {(places[place],) for place in trip.wishes},
        }

    def _values(self) -> dict[str, dict[Args, Number]]:
        trip, places = self.trip, self._places
        flights = [((n,), flight) for n, flight in zip(self._flights, trip.flights, strict=True)]
        dates = [((n,), date) for n, date in zip(self._dates, trip.appointments, strict=True)]
        wishes = [((places[place],), wish) for place, wish in trip.wishes.items()]
        return {
            **{name: {(): 0} for name in (*_CLOCKS, *(fluent.name for fluent in MEASURES))},
            "deadline": {(): trip.deadline},
            "departs": {args: flight.departs for args, flight in flights},
            "arrives": {args: flight.arrives for args, flight in flights},
            "price": {args: flight.price for args, flight in flights},
            "connection": {(name,): trip.connection.get(a, 0) for a, name in places.items()},
            "stayed": {(name,): 0 for name in places.values()},
            "starts": {args: date.starts for args, date in dates},
            "ends": {args: date.ends for args, date in dates},
            "least-stay": {(places[place],): least for place, least in trip.stays.items()},
            "wished-least": {args: wish.least for args, wish in wishes},
            "wished-most": {a: trip.deadline if w.most is None else w.most for a, w in wishes},
        }

    def _goals(self) -> list[Condition]:
        trip, places = self.trip, self._places
        goals: list[Condition] = [Atom("at", (places[trip.home],))]
        goals += [Atom("visited", (places[place],)) for place in (trip.home, *trip.destinations)]
        goals += [Atom("has-stayed", (places[place],)) for place in trip.stays]
        goals += [Atom("attended", (name,)) for name in self._dates]
        goals += [Atom("reviewed", (places[place],)) for place in trip.wishes]
        for place, (least, most) in trip.totals.items():
            stayed = Fluent("stayed", (places[place],))
            goals += [Comparison(">=", stayed, least)] if least else []
            goals += [] if most is None else [Comparison("<=", stayed, most)]
        return goals

    def _metric(self) -> Expression:
        amounts: list[Expression] = list(MEASURES)
        amounts[1] = Arithmetic("-", (MEASURES[1], len(self.trip.destinations) + 1))
        terms = [
            amount if weight == 1 else Arithmetic("*", (weight, amount))
            for weight, amount in zip(self.trip.weights, amounts, strict=True)
            if weight
        ]
        return Arithmetic("+", tuple(terms)) if len(terms) > 1 else terms[0] if terms else 0
