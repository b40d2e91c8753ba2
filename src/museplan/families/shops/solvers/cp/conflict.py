"""Narrows a shop without a schedule down to a few requirements that conflict.

This is a deletion filter, which drops ever smaller groups of requirements for good if the shop is
still proven impossible without them. So what remains is always a true conflict. It is minimal,
unless a short search failed to settle some question.
"""

import time
from collections.abc import Callable

from museplan.backends.cp_sat import solve_model
from museplan.families.shops.bounds import horizon
from museplan.families.shops.infeasibility import requirements, with_only
from museplan.families.shops.model import Shop
from museplan.families.shops.solvers.cp.model import ConstraintModel
from museplan.runtime.result import Outcome, Status

_SECONDS_FOR_A_QUESTION = 1


def find(send: Callable[[list[int]], object], shop: Shop) -> Outcome:
    """Send ever smaller conflicts of a shop that is known to have no schedule."""
    conflict = requirements(shop)
    size = len(conflict)
    while size > 1:
        size = (size + 1) // 2
        for group in [conflict[start : start + size] for start in range(0, len(conflict), size)]:
            rest = [each for each in conflict if each not in group]
            if rest and _is_proven_impossible(with_only(shop, rest)):
                conflict = rest
                send(conflict)
    return Outcome(Status.UNSOLVABLE)


def _is_proven_impossible(shop: Shop) -> bool:
    model = ConstraintModel(shop, horizon(shop))
    model.add_area_rows()
    end = time.monotonic() + _SECONDS_FOR_A_QUESTION
    outcome = solve_model(
        model.model,
        take=lambda _: None,
        bound=lambda _: None,
        seed=0,
        until=lambda: time.monotonic() > end,
    )
    return outcome.status is Status.UNSOLVABLE
