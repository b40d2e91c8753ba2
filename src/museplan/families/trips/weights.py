"""The weights of the criteria in a trip's metric, from `--weight` or `--rank`.

A ranking asks for a lexicographic order. It becomes weights so far apart that the least step in
one criterion outweighs the whole range of all those below it.
"""

from collections.abc import Sequence
from dataclasses import replace

from museplan.base.errors import InputError, suggestion
from museplan.base.numbers import Number, exact, parse_number
from museplan.families.trips.clock import Clock
from museplan.families.trips.model import Criteria, Trip
from museplan.families.trips.scaling import ScaledTrip

_LONGEST_WEIGHT = 19
"""In characters."""


def weights_for(trip: Trip, clock: Clock, rank: str, weights: Sequence[str]) -> Criteria:
    """Return the weights for a ranking such as `flying,price`, or for texts such as `flying=20`.

    With neither, preferred stays rank above the price. Raises InputError for a wrong text.
    """
    if rank and weights:
        raise InputError("give --rank or --weight, not both")
    if weights:
        return _given_weights(trip, clock, weights)

    order = [_criterion(name) for name in rank.split(",") if name.strip()]
    # What the ranking leaves out still breaks its ties.
    if trip.preferred_stays:
        order.append("stays")
    order.append("price")
    return lexicographic_weights(trip, list(dict.fromkeys(order)))


def lexicographic_weights(trip: Trip, order: Sequence[str]) -> Criteria:
    """Return weights that order routes by the first criterion, then by the second, and so on."""
    *higher, lowest = order
    weights: dict[str, Number] = {lowest: 1}
    for criterion in reversed(higher):
        lower = _scaled_with(trip, weights)
        range_of_lower = lower.max_cost * lower.cost_unit
        least_step = _scaled_with(trip, {criterion: 1}).cost_unit
        # A power of ten keeps the criteria apart in the digits of the value.
        weights[criterion] = _power_of_ten_above(range_of_lower // least_step)
    return Criteria(**weights)


def _scaled_with(trip: Trip, weights: dict[str, Number]) -> ScaledTrip:
    return ScaledTrip.of(replace(trip, weights=Criteria(**weights)))


def _power_of_ten_above(number: int) -> int:
    power = 10
    while power <= number:
        power *= 10
    return power


def _given_weights(trip: Trip, clock: Clock, texts: Sequence[str]) -> Criteria:
    given: dict[str, Number] = {"price": 1}
    for text in texts:
        criterion, weight = _read_weight(text)
        given[criterion] = weight
    if trip.preferred_stays and "stays" not in given:
        raise InputError("--wish-stay needs a weight too, as in --weight stays=100")

    # The traveller prices an hour of flying and a missed day. The trip has its own unit of time.
    weights = Criteria(**given)
    return weights._replace(
        flying=exact(weights.flying * clock.in_hours(1)),
        stays=exact(weights.stays * clock.in_days(1)),
    )


def _read_weight(text: str) -> tuple[str, Number]:
    name, _, amount = text.partition("=")
    weight = None
    # Long numbers and exponents would only give costs that no solver can hold.
    if len(amount) <= _LONGEST_WEIGHT and "e" not in amount:
        weight = parse_number(amount.strip())
    if weight is None or weight < 0:
        raise InputError(f"--weight {text}: give it as CRITERION=NUMBER, of at least 0")
    return _criterion(name), weight


def _criterion(text: str) -> str:
    name = text.strip().lower()
    known = Criteria._fields
    if name not in known:
        hint = suggestion(name, known) or f"; they are {', '.join(known)}"
        raise InputError(f"unknown criterion '{text.strip()}'{hint}")
    return name
