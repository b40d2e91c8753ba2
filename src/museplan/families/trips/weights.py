"""The weights of price and the soft constraints, given directly or by ranking them.

A ranking becomes weights so far apart that the least step in one criterion outweighs the whole
range of all those below it.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from museplan.base.errors import InputError, suggestion
from museplan.base.numbers import Number, exact, parse_number
from museplan.families.trips.clock import Clock
from museplan.families.trips.model import Criteria, Trip
from museplan.families.trips.whole import Whole


def weights_for(trip: Trip, clock: Clock, rank: str, weights: Sequence[str]) -> Criteria:
    """Without either, wished stays rank above price."""
    if rank and weights:
        raise InputError("give --rank or --weight, not both")
    if weights:
        given = {"price": 1, **dict(map(_weight, weights))}
        if trip.wishes and "stays" not in given:
            raise InputError("--wish-stay needs a weight too, as in --weight stays=100")
        per_time = {"flying": Fraction(24, clock.day), "stays": Fraction(1, clock.day)}
        return Criteria(**{name: exact(w * per_time.get(name, 1)) for name, w in given.items()})
    order = [_criterion(name) for name in rank.split(",") if name.strip()]
    rest = ["stays"] * bool(trip.wishes) + ["price"]
    return ranked(trip, list(dict.fromkeys(order + rest)))


def ranked(trip: Trip, order: Sequence[str]) -> Criteria:
    weights: dict[str, Number] = {order[-1]: 1}
    for name in reversed(order[:-1]):
        below = Whole.of(replace(trip, weights=Criteria(**weights)))
        step = Whole.of(replace(trip, weights=Criteria(**{name: 1}))).unit
        weights[name] = 10 ** len(str(below.ceiling * below.unit // step))
    return Criteria(**weights)


def _criterion(text: str) -> str:
    name = text.strip().lower()
    if name not in Criteria._fields:
        hint = suggestion(name, Criteria._fields) or f"; they are {', '.join(Criteria._fields)}"
        raise InputError(f"unknown criterion '{text.strip()}'{hint}")
    return name


def _weight(text: str) -> tuple[str, Number]:
    name, _, amount = text.partition("=")
    weight = parse_number(amount.strip()) if len(amount) < 20 and "e" not in amount else None
    if weight is None or weight < 0:
        raise InputError(f"--weight {text}: give it as CRITERION=NUMBER, of at least 0")
    return _criterion(name), weight
