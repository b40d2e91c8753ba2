"""Ruin and recreate under simulated annealing."""

import numpy as np

from museplan.families.museum.solvers.kernels.routes import (
    Museum,
    Route,
    absorb,
    cheapest_insertion,
    copy,
    fill,
    insert,
    measure,
    price_level,
    remove,
    trim,
    untangle,
    worth,
)
from museplan.runtime.jit import Ints, kernel

_NEIGHBOURS = 20
_SPARE_TIME_CREDIT = 0.3


@kernel
def anneal(
    museum: Museum,
    current: Route,
    best: Route,
    trial: Route,
    steps: int,
    hot: float,
    cold: float,
    seed: int,
) -> float:
    """Advance `current`, keep `best` up to date, and return the worth of the best.

    Temperatures are shares of the current score. A route that is too long has a negative worth.
    """
    np.random.seed(seed)
    candidates = np.empty(len(museum.room) + 4 * _NEIGHBOURS, np.int64)
    measure(museum, current)
    record, score = _rate(museum, best)[0], _rate(museum, current)[1]
    for step in range(steps):
        copy(current, trial)
        _change(museum, trial, candidates)
        value, new = _rate(museum, trial)
        if value > record or (value == record and trial.length[0] < best.length[0]):
            record = value
            copy(trial, best)
        temperature = abs(score) * (hot + (cold - hot) * step / steps)
        if new >= score + temperature * np.log(1 - np.random.random()):
            score = new
            copy(trial, current)
    return record


@kernel
def _rate(museum: Museum, route: Route) -> tuple[float, float]:
    """The route's worth, and a score that also credits time which no work could use."""
    if route.length[0] > museum.budget:
        return museum.budget - route.length[0], museum.budget - route.length[0]
    value, spare = worth(museum, route)
    return value, value * (1 + _SPARE_TIME_CREDIT * spare / (museum.budget + 1))


@kernel
def _below(count: int) -> int:
    return int(np.random.random() * count)


@kernel
def _change(museum: Museum, route: Route, candidates: Ints) -> None:
    count = _ruin(museum, route, candidates)
    newcomer = _tempting(museum, route) if np.random.random() < 0.6 else -1
    if newcomer >= 0:
        insert(museum, route, newcomer, cheapest_insertion(museum, route, newcomer)[1])
        absorb(museum, route)
    for key in (newcomer, route.keys[_below(route.size[0])]):
        for rank in range(min(_NEIGHBOURS, museum.nearest.shape[1]) if key >= 0 else 0):
            candidates[count] = museum.nearest[key, rank]
            count += 1
    untangle(museum, route)
    trim(museum, route, newcomer)
    fill(museum, route, candidates, count)
    untangle(museum, route)
    absorb(museum, route)
    trim(museum, route, newcomer if route.length[0] <= museum.budget and _below(2) else -1)
    absorb(museum, route)
    measure(museum, route)


@kernel
def _ruin(museum: Museum, route: Route, candidates: Ints) -> int:
    """Remove a stretch or a neighbourhood. Returns the number of candidates to replace it."""
    inner = route.size[0] - 2
    if not inner:
        return 0
    amount = (
        1 + int(np.random.random() ** 3 * inner) if _below(8) == 0 else _below(min(inner, 8) + 1)
    )
    first = 1 + _below(inner - amount + 1) if amount else 1 + _below(inner)
    centre, count = route.keys[first], 0
    by_distance = _below(3) == 0
    radius = museum.distance[
        centre, museum.nearest[centre, min(2 * amount, museum.nearest.shape[1] - 1)]
    ]
    for position in range(inner, 0, -1):
        key = route.keys[position]
        if (
            museum.distance[centre, key] <= radius
            if by_distance
            else first <= position < first + amount
        ):
            remove(museum, route, position)
            at = _below(count + 1)
            candidates[count] = candidates[at]
            candidates[at] = key
            count += 1
    for i in range(count):
        if museum.required[candidates[i]]:
            insert(
                museum, route, candidates[i], cheapest_insertion(museum, route, candidates[i])[1]
            )
    if _below(3) == 0:
        return 0  # Leave the gap open, or the same rooms would just come back.
    for rank in range(min(_NEIGHBOURS, museum.nearest.shape[1])):
        candidates[count + rank] = museum.nearest[centre, rank]
    return count + min(_NEIGHBOURS, museum.nearest.shape[1])


@kernel
def _tempting(museum: Museum, route: Route) -> int:
    """The best of a few random rooms off the route, near or anywhere, or -1."""
    level, near = price_level(museum, route)[0], _below(2)
    best, prize = -1, -1.0
    for _ in range(1 + _below(6)):
        key = _below(len(museum.room))
        if near:
            key = museum.nearest[route.keys[_below(route.size[0])], _below(museum.nearest.shape[1])]
        if not route.inside[key] and museum.prizes[key, level] > prize:
            best, prize = key, museum.prizes[key, level]
    return best
