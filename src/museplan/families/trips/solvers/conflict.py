"""Narrows an impossible trip down to demands that are impossible together.

Each demand in turn is given up for good if the rest is still provably impossible.
"""

from collections.abc import Callable
from dataclasses import replace

from museplan.families.trips.infeasibility import Demand, demanding, demands
from museplan.families.trips.model import Criteria
from museplan.families.trips.solvers.exact import solve
from museplan.families.trips.whole import Whole
from museplan.runtime.result import Outcome, Status

_WIDEST = 4096


def find(send: Callable[[list[Demand]], object], whole: Whole) -> Outcome:
    free = replace(whole.trip, weights=Criteria(connections=1))
    kept = demands(free)
    send(kept)
    for demand in reversed(kept):
        rest = [other for other in kept if other != demand]
        eased = replace(whole, trip=demanding(free, rest))
        if rest and solve(lambda _: None, eased, 0, True, _WIDEST).status is Status.UNSOLVABLE:
            send(kept := rest)
    return Outcome(Status.UNSOLVABLE)
