"""A trip's network as arrays."""

from collections.abc import Iterable

import numpy as np

from museplan.base.numbers import Number
from museplan.families.trips.model import Span
from museplan.families.trips.network import Network
from museplan.families.trips.solvers.kernels.graph import BITS, NEVER, Graph
from museplan.families.trips.whole import Whole
from museplan.runtime.jit import Ints

STEP = 64
"""Costs are multiplied by this, so that whole rewards are fine enough."""


def graph_of(whole: Whole, network: Network) -> Graph:
    trip, legs = whole.trip, network.legs
    flights = [trip.flights[leg.flight] for leg in legs]
    bits = {place: bit for bit, place in enumerate(trip.destinations)}
    locked = sorted(trip.once & {flight.target for flight in flights})
    locks = {place: bit for bit, place in enumerate(locked, len(bits))}
    meters = {place: meter for meter, place in enumerate(trip.metered)}
    first_leg = np.searchsorted(_ints(leg.node for leg in legs), np.arange(len(network.wait) + 1))
    leaving = [flights[leg] for leg in first_leg[:-1]]
    cost = STEP * _ints(map(whole.flight_cost, flights))
    limits = [
        (*_limits(trip.totals.get(place)), *_limits(trip.wishes.get(place)), bits[place])
        for place in meters
    ]
    return Graph(
        start=network.start,
        wait=_ints(network.wait),
        time=_ints(flight.departs for flight in leaving),
        meter=_ints(meters.get(flight.origin, -1) for flight in leaving),
        first_leg=first_leg,
        cost=cost,
        arrives=_ints(flight.arrives for flight in flights),
        passing=_ints(leg.passing for leg in legs),
        staying=_ints(leg.staying for leg in legs),
        may_end=np.array([leg.may_end for leg in legs], np.bool_),
        visits=_ints(bits.get(flight.target, -1) for flight in flights),
        locks=_ints(locks.get(flight.target, -1) for flight in flights),
        destinations=len(bits),
        words=(len(bits) + len(locks)) // BITS + 1,
        limits=np.array(limits, np.int64).reshape(-1, 5),
        penalty=STEP * int(trip.weights.stays) if trip.wishes else 0,
        detour=2.0 * float(cost.max(initial=0)),
    )


def _ints(numbers: Iterable[Number]) -> Ints:
    return np.array(list(numbers), np.int64)


def _limits(span: Span | None) -> tuple[Number, Number]:
    least, most = span or Span()
    return least, NEVER if most is None else most
