"""Small random trips, and their optima by trying every chain of flights."""

from fractions import Fraction
from itertools import pairwise
from random import Random

from museplan.families.trips import check
from museplan.families.trips.clock import Clock
from museplan.families.trips.infeasibility import infeasibility
from museplan.families.trips.model import Appointment, Criteria, Flight, Span, Trip
from museplan.families.trips.whole import Whole
from museplan.runtime.worker import call

SWITCHES = ("connection", "stays", "totals", "wishes", "appointments", "once", "weights")


def small_trip(seed, switches):
    random = Random(seed)
    places = ["h", *"abcd"[: random.randint(2, 4)]]
    visits = tuple(random.sample(places[1:], random.randint(1, 2)))
    days, tick = random.randint(6, 10), random.choice([1, 1, Fraction(1, 2)])
    legs = [
        (*random.sample(places, 2), random.randrange(days)) for _ in range(random.randint(8, 20))
    ]
    dates = sorted(random.sample(range(days), len(visits) + 1))
    legs += [(*ends, day) for ends, day in zip(pairwise(["h", *visits, "h"]), dates, strict=True)]
    flights = tuple(
        Flight(
            f"f{i}", a, b, day, day + tick * random.choice([1, 1, 2]), random.randint(0, 40) * tick
        )
        for i, (a, b, day) in enumerate(legs)
    )

    def some(among):
        return random.sample(among, random.randint(1, len(among)))

    def span():
        least = random.randint(0, 3)
        return Span(
            least, random.choice([None, least, least + 2]) if least else random.randint(0, 3)
        )

    def date():
        starts = random.randrange(days + 1)
        return Appointment(random.choice(places), starts, starts + random.choice([0, 0, 1]))

    extras = {
        "connection": {place: tick * random.randint(0, 2) for place in some(places)},
        "stays": {place: random.randint(1, 3) for place in some(visits)},
        "totals": {place: span() for place in some(visits)},
        "wishes": {place: span() for place in some(visits)},
        "appointments": tuple(date() for _ in range(random.choice([1, 1, 2]))),
        "once": frozenset(some(places)),
        "weights": Criteria(*(random.choice([0, 1, 7, Fraction(5, 2)]) for _ in range(4))),
    }
    chosen = {"weights": Criteria(price=1, stays=9), **{name: extras[name] for name in switches}}
    return Trip("h", visits, days, flights, **chosen)


def chains(trip, route=()):
    place, time = ("h", 0)
    if route:
        yield route
        place, time = trip.flights[route[-1]].target, trip.flights[route[-1]].arrives
    for number, flight in enumerate(trip.flights):
        if flight.origin == place and flight.departs >= time:
            yield from chains(trip, (*route, number))


def solutions(trip):
    return [route for route in chains(trip) if not any(check.faults(trip, route))]


def best_value(trip):
    return min((check.value(trip, route) for route in solutions(trip)), default=None)


def outcome(name, trip):
    """The solver's status, its routes and its bounds."""
    if infeasibility(trip, Clock()):
        return "unsolvable", [], []
    whole, sent = Whole.of(trip), []
    outcome = call(f"museplan.families.trips.solvers.{name}:solve", sent.append, whole, 0, False)
    routes = [whole.original(message) for message in sent if isinstance(message, tuple)]
    return outcome.status, routes, [whole.value(m) for m in sent if not isinstance(m, tuple)]
