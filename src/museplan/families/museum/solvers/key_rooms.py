"""Prepares an instance for local search: its key rooms, their distances and their prizes.

`kernels/routes.py` explains these terms.
"""

import numpy as np
from numpy.typing import NDArray

from museplan.families.museum.instance import Instance
from museplan.families.museum.solvers.incumbent import Incumbent
from museplan.families.museum.solvers.kernels.distances import shortest_paths
from museplan.families.museum.solvers.kernels.routes import NO_KEY, ProblemData
from museplan.runtime.jit import INTERPRETED, Floats, Ints

_MOST_PRICES = 32
_SAMPLES_PER_PRICE = 4
_NEAREST = 40
"""How many neighbours are listed for each key room."""
_MOST_KEYS = 60 if INTERPRETED else 2500
_MOST_PATH_ENTRIES = 30_000_000
"""Limits the memory of `ProblemData.previous`, which has an entry for each key and room."""


def problem_data(incumbent: Incumbent) -> ProblemData:
    """Return the incumbent's instance in the form that the kernels read."""
    instance = incumbent.instance
    room_count = len(instance.rooms)
    utility = incumbent.item_utility.astype(np.float64)
    time = incumbent.item_time.astype(np.float64)

    # The prize of every room at every price.
    prices = _prices(utility, time)
    room_prizes = np.empty((room_count, len(prices)))
    for level, price in enumerate(prices):
        profits = np.maximum(utility - price * time, 0)
        room_prizes[:, level] = np.bincount(incumbent.item_room, profits, room_count)

    # Number the key rooms. If the start is also the end, that room has two keys. Writing them
    # backwards maps it to the first, which alone gets its prizes.
    room = _key_rooms(instance, promise=room_prizes.sum(axis=1))
    keys = np.arange(len(room))
    key = np.full(room_count, NO_KEY, np.int64)
    key[room[::-1]] = keys[::-1]
    prizes = room_prizes[room]
    prizes[key[room] != keys] = 0

    distance, previous = _shortest_paths(instance, room)
    either_way = np.minimum(distance, distance.T)
    by_nearness = np.argsort(either_way, axis=1, kind="stable")

    item_key = key[incumbent.item_room]
    in_key_room = item_key != NO_KEY
    return ProblemData(
        distance=distance,
        distance_to=distance.T.copy(),
        previous=previous,
        room=room,
        key=key,
        required=np.isin(room, list(instance.stops)),
        nearest=by_nearness[:, :_NEAREST].copy(),
        prices=prices,
        prizes=prizes,
        item_key=item_key[in_key_room],
        item_utility=utility[in_key_room],
        item_time=time[in_key_room],
        budget=float(instance.budget),
    )


def _prices(utility: Floats, time: Floats) -> Floats:
    """Return rising prices of time: zero, and the utilities per time of some of the items."""
    takes_time = time > 0
    rates = utility[takes_time] / time[takes_time]
    if len(np.unique(rates)) >= _MOST_PRICES:
        # Tours mostly see the best items, so sample those densely: at geometrically growing ranks.
        ranks = np.geomspace(1, len(rates), _SAMPLES_PER_PRICE * _MOST_PRICES).astype(np.int64)
        samples = np.unique(rates[ranks - 1])
        evenly_spaced = np.linspace(0, len(samples) - 1, _MOST_PRICES - 1).astype(np.int64)
        rates = samples[evenly_spaced]
    return np.unique(np.append(rates, 0.0))


def _key_rooms(instance: Instance, promise: Floats) -> Ints:
    """Return the start, the end, the stops, and as many promising rooms as memory allows."""
    most = min(_MOST_KEYS, _MOST_PATH_ENTRIES // len(instance.rooms))
    best = np.argsort(-promise, kind="stable")[:most]
    promising = best[promise[best] > 0].tolist()
    inner = {*promising, *instance.stops} - {instance.start, instance.end}
    return np.array([instance.start, instance.end, *sorted(inner)], np.int64)


def _shortest_paths(instance: Instance, key_rooms: Ints) -> tuple[Floats, NDArray[np.int32]]:
    """Return the `distance` and `previous` tables of ProblemData."""
    room_count = len(instance.rooms)
    by_tail = sorted((*arc, time) for arc, time in instance.arcs.items())
    tails, heads, times = np.array(by_tail, np.int64).reshape(-1, 3).T.copy()
    first_arc = np.searchsorted(tails, np.arange(room_count + 1))

    # Far beyond any budget, but finite, so that the kernels can subtract it again.
    unreachable = 4.0 * (instance.budget + 1)
    distance = np.full((len(key_rooms), len(key_rooms)), unreachable)
    previous = np.full((len(key_rooms), room_count), -1, np.int32)
    shortest_paths(first_arc, heads, times.astype(np.float64), key_rooms, distance, previous)
    return distance, previous
