"""Small random trips, and their optima by trying every chain of flights."""

from dataclasses import replace
from fractions import Fraction
from itertools import count, pairwise
from random import Random

from museplan.families.trips import check
from museplan.families.trips.clock import Clock
from museplan.families.trips.infeasibility import infeasibility
from museplan.families.trips.model import Appointment, Criteria, Flight, Nights, Span, Trip
from museplan.families.trips.scaling import ScaledTrip
from museplan.runtime.worker import call

# What a small trip may have besides its flights, and the field of `Trip` that holds it.
_FIELDS = {
    "connection": "connection",
    "stays": "stays",
    "totals": "total_stays",
    "wishes": "preferred_stays",
    "appointments": "appointments",
    "once": "only_once",
    "weights": "weights",
}
SWITCHES = tuple(_FIELDS)


def small_trip(seed, switches):
    """A random trip with these of the SWITCHES on. They change nothing else about it."""
    random = Random(seed)
    places = ["h", *"abcd"[: random.randint(2, 4)]]
    visits = tuple(random.sample(places[1:], random.randint(1, 2)))
    days = random.randint(6, 10)
    tick = random.choice([1, 1, Fraction(1, 2)])
    flights = _flights(random, places, visits, days, tick)

    def some(among):
        return random.sample(among, random.randint(1, len(among)))

    def span():
        least = random.randint(0, 3)
        if least == 0:
            return Span(0, random.randint(0, 3))
        return Span(least, random.choice([None, least, least + 2]))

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
    fields = {"weights": Criteria(price=1, stays=9)}
    for switch in switches:
        fields[_FIELDS[switch]] = extras[switch]
    return Trip("h", visits, days, flights, **fields)


def _flights(random, places, visits, days, tick):
    """Random flights, and a round trip among them."""
    legs = []
    for _ in range(random.randint(8, 20)):
        legs.append((*random.sample(places, 2), random.randrange(days)))
    dates = sorted(random.sample(range(days), len(visits) + 1))
    for ends, day in zip(pairwise(["h", *visits, "h"]), dates, strict=True):
        legs.append((*ends, day))

    flights = []
    for number, (origin, target, day) in enumerate(legs):
        arrives = day + tick * random.choice([1, 1, 2])
        price = tick * random.randint(0, 40)
        flights.append(Flight(f"f{number}", origin, target, day, arrives, price))
    return tuple(flights)


def trips_in_nights():
    """Yield solvable trips whose optimum depends on counting some of their stays in nights."""
    for seed in count():
        random = Random(seed)
        switches = random.sample(["stays", "totals", "wishes"], random.randint(1, 2))
        plain = small_trip(seed, [*switches, random.choice(SWITCHES)])
        # Days that are two units long, and start at different times in different places.
        nights = {}
        for airport in random.sample(
            plain.destinations, random.randint(1, len(plain.destinations))
        ):
            first = random.choice([1, 2])
            nights[airport] = Nights(tuple(range(first, plain.deadline + 1, 2)), 2)
        trip = replace(plain, nights=nights)
        if best_value(trip) not in (None, best_value(plain)):
            yield trip


def trips_that_turn_on(switch):
    """Yield solvable trips on which ignoring the switch gives a wrong optimum."""
    for seed in count():
        trip = small_trip(seed, [switch])
        values = {check.value(trip, route) for route in solutions(trip)}
        # With two values, a solver cannot be right by returning any solution.
        if len(values) > 1 and min(values) != best_value(small_trip(seed, [])):
            yield trip


def chains(trip, route=()):
    """Yield every sequence of flights from home, each leaving from where the last one landed."""
    place, time = trip.home, 0
    if route:
        yield route
        last = trip.flights[route[-1]]
        place, time = last.target, last.arrives
    for number, flight in enumerate(trip.flights):
        if flight.origin == place and flight.departs >= time:
            yield from chains(trip, (*route, number))


def solutions(trip):
    return [route for route in chains(trip) if check.is_solution(trip, route)]


def best_value(trip):
    """The optimum, or None if the trip is impossible."""
    return min((check.value(trip, route) for route in solutions(trip)), default=None)


def outcome(name, trip):
    """Run a solver in this process. Return its status, its routes and its bounds."""
    if infeasibility(trip, Clock()):
        return "unsolvable", [], []
    scaled = ScaledTrip.of(trip)
    sent = []
    ended = call(f"museplan.families.trips.solvers.{name}:solve", sent.append, scaled, 0, False)
    routes = [scaled.original_route(each) for each in sent if isinstance(each, tuple)]
    bounds = [scaled.value(each) for each in sent if not isinstance(each, tuple)]
    return ended.status, routes, bounds
