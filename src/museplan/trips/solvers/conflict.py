"""Narrows an impossible trip down to demands that are impossible together.

Each demand in turn is given up for good if the rest is still provably impossible.
"""

from collections.abc import Callable
from dataclasses import replace

from museplan.planners.result import Ending, Status
from museplan.trips.model import Criteria
from museplan.trips.obstacles import Demand, demanding, demands
from museplan.trips.solvers.exact import solve
from museplan.trips.whole import Whole

_WIDEST = 4096


def find(send: Callable[[list[Demand]], object], whole: Whole) -> Ending:
    free = replace(whole.trip, weights=Criteria(connections=1))
    kept = demands(free)
    send(kept)
    for demand in reversed(kept):
        rest = [other for other in kept if other != demand]
        eased = replace(whole, trip=demanding(free, rest))
        if rest and solve(lambda _: None, eased, 0, True, _WIDEST).status is Status.UNSOLVABLE:
            send(kept := rest)
    return Ending(Status.UNSOLVABLE)
