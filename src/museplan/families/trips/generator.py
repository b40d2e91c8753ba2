"""Trip recipes: random timetables in classes of sizes.

Airports are points on a map, and fares grow with distance. Most timetables hide one dear round
trip among their random flights, so that they have a solution. In the others, every destination
merely has a flight in and a flight out.
"""

from collections.abc import Iterator
from itertools import pairwise
from math import dist
from random import Random
from typing import Annotated

from pydantic import Field, model_validator

from museplan.base.documents import ANY_CASE, Document, OneOrMore, Section, fault
from museplan.families.trips.model import Flight, Trip
from museplan.families.trips.pddl import Encoding
from museplan.pddl import Task

Range = Annotated[
    OneOrMore[Annotated[int, Field(ge=1, le=1_000_000)]], Field(min_length=1, max_length=2)
]
"""A number, or the least and the most."""


class Size(Section):
    airports: Range
    destinations: Range
    days: Range
    flights: Range
    count: int = Field(default=10, ge=1, le=10_000)
    unplanted: int = Field(default=0, ge=0)

    @model_validator(mode="after")
    def _has_room(self) -> "Size":
        fewest = min(self.destinations)
        for key, least in {
            "airports": fewest + 1,
            "days": fewest + 1,
            "flights": 2 * fewest,
        }.items():
            if min(getattr(self, key)) < least:
                raise fault(f"{fewest} destinations need at least {least} {key}", key)
        return self


class Recipe(Section):
    version: int = 1
    family: str
    seed: int = 0
    sizes: dict[Annotated[str, ANY_CASE], Size] = Field(min_length=1)


def tasks_of(document: Document, seed: int | None) -> Iterator[Task]:
    recipe = document.parse(Recipe)
    for name, size in recipe.sizes.items():
        for number in range(1, size.count + 1):
            random = Random(f"{recipe.seed if seed is None else seed} {name} {number}")
            airports, days, flights = (
                random.randint(min(r), max(r)) for r in (size.airports, size.days, size.flights)
            )
            most = min(max(size.destinations), airports - 1, days - 1, flights // 2)
            destinations = random.randint(min(size.destinations), most)
            planted = number <= size.count - size.unplanted
            trip = random_trip(random, airports, destinations, days, flights, planted)
            yield Encoding(trip).task(f"{name}-{number:02}")


def random_trip(
    random: Random, airports: int, destinations: int, days: int, flights: int, planted: bool = True
) -> Trip:
    """Every flight takes a day, as in the paper's example."""
    points = {f"a{number}": (random.random(), random.random()) for number in range(airports)}
    home, *others = names = list(points)
    visits, made = others[:destinations], list[Flight]()

    def add(origin: str, target: str, day: int, dearness: float = 1) -> None:
        fare = (30 + 300 * dist(points[origin], points[target])) * random.uniform(0.5, 1.5)
        made.append(Flight(f"f{len(made)}", origin, target, day, day + 1, round(fare * dearness)))

    if planted:
        order = pairwise([home, *random.sample(visits, destinations), home])
        dates = sorted(random.sample(range(days), destinations + 1))
        for (origin, target), day in zip(order, dates, strict=True):
            add(origin, target, day, dearness=1.5)
    for place in () if planted else visits:
        rest = [name for name in names if name != place]
        add(random.choice(rest), place, day := random.randrange(days - 1))
        add(place, random.choice(rest), random.randrange(day + 1, days))
    while len(made) < flights:
        origin, target = random.sample(names, 2)
        add(origin, target, random.randrange(days))
    return Trip(home, tuple(visits), days, tuple(made))
