"""Ruin and recreate under simulated annealing.

Each step removes part of the route and rebuilds it with the moves of `moves.py`. A worse route is
accepted with a chance that falls with the temperature, so the search can leave a local optimum.
"""

import numpy as np

from museplan.families.museum.solvers.kernels.moves import (
    Candidates,
    add_passed_rooms,
    fill,
    trim,
    two_opt,
)
from museplan.families.museum.solvers.kernels.routes import (
    NO_KEY,
    ProblemData,
    Route,
    cheapest_insertion,
    copy_route,
    greedy_value,
    insert,
    price_level,
    recompute,
    remove,
)
from museplan.families.museum.solvers.kernels.subroutine import subroutine
from museplan.runtime.jit import kernel

_NEIGHBOURS = 20
"""How many keys near a changed place become candidates for insertion."""
_SPARE_TIME_CREDIT = 0.3
"""The weight of unused time in a route's score. Such time may let a later step add a room."""
_NEWCOMER_CHANCE = 0.6
_MOST_NEWCOMER_DRAWS = 6
_SMALL_RUIN = 8
"""The most keys that an ordinary step removes."""

# One step in so many does the following.
_LARGE_RUIN_ODDS = 8
_RUIN_BY_DISTANCE_ODDS = 3
_OPEN_GAP_ODDS = 3


def new_candidates(data: ProblemData) -> Candidates:
    """Return space for every key that a step removes, and for the neighbours of three keys."""
    size = len(data.room) + 3 * _NEIGHBOURS
    return Candidates(keys=np.zeros(size, np.int64), costs=np.zeros(size))


@kernel
def anneal(
    data: ProblemData,
    current: Route,
    best: Route,
    trial: Route,
    candidates: Candidates,
    steps: int,
    hot: float,
    cold: float,
    seed: int,
) -> float:
    """Advance `current` by so many steps, keep `best` up to date, and return the value of `best`.

    The temperature falls from `hot` to `cold`, which are shares of the current score. A route that
    is too long has a negative value. `trial` and `candidates` are work space.
    """
    np.random.seed(seed)
    recompute(data, current)
    best_value, _ = _evaluate(data, best)
    _, score = _evaluate(data, current)

    for step in range(steps):
        copy_route(current, trial)
        _ruin_and_recreate(data, trial, candidates)
        trial_value, trial_score = _evaluate(data, trial)

        wins_tie = trial_value == best_value and trial.length[0] < best.length[0]
        if trial_value > best_value or wins_tie:
            best_value = trial_value
            copy_route(trial, best)

        # The Metropolis rule: a loss is accepted with the chance exp(-loss / temperature).
        temperature = abs(score) * (hot + (cold - hot) * step / steps)
        if trial_score >= score + temperature * np.log(1 - np.random.random()):
            score = trial_score
            copy_route(trial, current)
    return best_value


@subroutine
def _evaluate(data: ProblemData, route: Route) -> tuple[float, float]:
    """Return the route's value, and a score that also credits time which no work could use."""
    time_left = data.budget - route.length[0]
    if time_left < 0:
        return time_left, time_left
    value, spare_time = greedy_value(data, route)
    bonus = _SPARE_TIME_CREDIT * spare_time / (data.budget + 1)
    return value, value * (1 + bonus)


@subroutine
def _ruin_and_recreate(data: ProblemData, route: Route, candidates: Candidates) -> None:
    """Change the route at random, and improve it again."""
    count = _ruin(data, route, candidates)

    # Force in a room whether it pays or not: a distant wing pays only once its neighbours follow.
    newcomer = NO_KEY
    if np.random.random() < _NEWCOMER_CHANCE:
        newcomer = _draw_newcomer(data, route)
    if newcomer != NO_KEY:
        _, position = cheapest_insertion(data, route, newcomer)
        insert(data, route, newcomer, position)
        add_passed_rooms(data, route)
        count = _add_neighbours(data, newcomer, candidates, count)
    somewhere = route.keys[_random_below(route.size[0])]
    count = _add_neighbours(data, somewhere, candidates, count)

    # Make room, and refill.
    two_opt(data, route)
    trim(data, route, newcomer)
    fill(data, route, candidates, count)
    two_opt(data, route)
    add_passed_rooms(data, route)

    # The newcomer has had its chance. It is spared again half the time, if the route fits.
    spared = NO_KEY
    if route.length[0] <= data.budget and _random_below(2) == 1:
        spared = newcomer
    trim(data, route, spared)
    add_passed_rooms(data, route)
    recompute(data, route)


@subroutine
def _ruin(data: ProblemData, route: Route, candidates: Candidates) -> int:
    """Remove a segment or a neighbourhood. List candidates to replace it, and return how many."""
    inner = route.size[0] - 2  # The start and the end stay.
    if inner == 0:
        return 0
    amount = _draw_ruin_size(inner)
    begin = 1 + _random_below(inner - max(amount, 1) + 1)
    centre = route.keys[begin]

    # Only some of a room's neighbours are on the route, so the radius spans twice the amount.
    by_distance = _random_below(_RUIN_BY_DISTANCE_ODDS) == 0
    rim = data.nearest[centre, min(2 * amount, data.nearest.shape[1] - 1)]
    radius = data.distance[centre, rim]

    count = 0
    for position in range(inner, 0, -1):
        key = route.keys[position]
        if by_distance:
            is_ruined = data.distance[centre, key] <= radius
        else:
            is_ruined = begin <= position < begin + amount
        if is_ruined:
            remove(data, route, position)
            # Shuffle the removed keys as they come.
            place = _random_below(count + 1)
            candidates.keys[count] = candidates.keys[place]
            candidates.keys[place] = key
            count += 1

    # Stops come back at once, perhaps in other places.
    for index in range(count):
        key = candidates.keys[index]
        if data.required[key]:
            _, position = cheapest_insertion(data, route, key)
            insert(data, route, key, position)

    if _random_below(_OPEN_GAP_ODDS) == 0:
        return 0  # Leave the gap open, or the same rooms would just come back.
    return _add_neighbours(data, centre, candidates, count)


@subroutine
def _draw_ruin_size(inner: int) -> int:
    """Return how many of the route's inner keys to remove: mostly a few, and now and then many."""
    if _random_below(_LARGE_RUIN_ODDS) == 0:
        return 1 + int(np.random.random() ** 3 * inner)
    return _random_below(min(inner, _SMALL_RUIN) + 1)


@subroutine
def _draw_newcomer(data: ProblemData, route: Route) -> int:
    """Return the best of a few random keys off the route, near it or anywhere, or NO_KEY."""
    level, _ = price_level(data, route)
    near_route = _random_below(2) == 1
    best_key = NO_KEY
    best_prize = -1.0
    for _ in range(1 + _random_below(_MOST_NEWCOMER_DRAWS)):
        key = _random_below(len(data.room))
        if near_route:
            anchor = route.keys[_random_below(route.size[0])]
            key = data.nearest[anchor, _random_below(data.nearest.shape[1])]
        if not route.contains[key] and data.prizes[key, level] > best_prize:
            best_key = key
            best_prize = data.prizes[key, level]
    return best_key


@subroutine
def _add_neighbours(data: ProblemData, key: int, candidates: Candidates, count: int) -> int:
    """Append the keys nearest to `key` to the first `count` candidates. Return the new count."""
    neighbours = min(_NEIGHBOURS, data.nearest.shape[1])
    for rank in range(neighbours):
        candidates.keys[count + rank] = data.nearest[key, rank]
    return count + neighbours


@subroutine
def _random_below(limit: int) -> int:
    return int(np.random.random() * limit)
