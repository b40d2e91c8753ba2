"""Discounts the estimates of works that are more of the same.

A tour's utility is a plain sum, so a work cannot lose value because of what else the tour sees.
But a tour that sees a room's third best work has nearly always seen the two better ones, and much
the same holds for an artist. So a work's rank among its like stands in for what came before it.
"""

from collections import Counter
from collections.abc import Mapping

from museplan.families.museum.model import Artwork

# Each further work by one artist counts for less, but a favourite artist never for nothing.
_REPETITION = 0.9
_LEAST_REPETITION_FACTOR = 0.5

# Fatigue. Without it, the best tour would stand in the nearest full room for the whole visit.
_MAX_WORKS_PER_ROOM = 8
_FATIGUE = 0.75


def with_variety(estimates: Mapping[str, float], works: Mapping[str, Artwork]) -> dict[str, float]:
    """Return the discounted estimates by the works' ids. Only each room's best few remain."""
    return _with_fatigue(_with_repetition(estimates, works), works)


def _with_repetition(
    estimates: Mapping[str, float], works: Mapping[str, Artwork]
) -> dict[str, float]:
    discounted = {}
    better_works: Counter[str] = Counter()
    for work_id in _best_first(estimates):
        # Works without a known artist are alike if they have one title, such as "Statuette".
        series = works[work_id].artist or works[work_id].title
        factor = max(_REPETITION ** better_works[series], _LEAST_REPETITION_FACTOR)
        discounted[work_id] = estimates[work_id] * factor
        if series:
            better_works[series] += 1
    return discounted


def _with_fatigue(estimates: Mapping[str, float], works: Mapping[str, Artwork]) -> dict[str, float]:
    discounted = {}
    better_works: Counter[str] = Counter()
    for work_id in _best_first(estimates):
        room = works[work_id].room
        if better_works[room] < _MAX_WORKS_PER_ROOM:
            discounted[work_id] = estimates[work_id] * _FATIGUE ** better_works[room]
            better_works[room] += 1
    return discounted


def _best_first(estimates: Mapping[str, float]) -> list[str]:
    return sorted(estimates, key=estimates.__getitem__, reverse=True)
