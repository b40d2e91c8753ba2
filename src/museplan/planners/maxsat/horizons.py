"""The paper's BEST: solve each horizon in turn, and keep the best plan.

A step may be empty, so the best plan of a horizon is the best of all shorter ones too.
"""

from collections.abc import Callable
from itertools import count
from math import prod
from pathlib import Path

from museplan.backends.rc2 import minimum
from museplan.base.errors import UnsupportedError
from museplan.pddl import Plan
from museplan.planners.maxsat.encoding import Encoding
from museplan.planners.maxsat.sas import Goals, parse_sas
from museplan.runtime.result import Outcome, Status


def search(
    send: Callable[[Plan | int], object],
    file: Path,
    goals: Goals,
    most: int | None,
    first_only: bool,
) -> Outcome:
    """Sends each better plan, and each horizon that is done."""
    try:
        sas = parse_sas(file.read_text(encoding="ascii"), goals)
    except UnsupportedError as error:
        return Outcome(Status.UNSUPPORTED, f"maxsat cannot take this task: {error}")
    encoding, best = Encoding(sas), None
    cheapest = min((operator.cost for operator in sas.operators), default=0)
    used = {x for operator in sas.operators for x in operator.sets}
    longest = (
        prod(sas.sizes[x] for x in used) - 1 if sas.goal else 0
    )  # No state is worth two visits.
    for horizon in count():
        if (formula := encoding.formula()) and (found := minimum(formula, below=best)):
            best = found.cost
            send(encoding.plan(found.true))
        send(horizon)
        done = horizon in (most, longest)
        if best is not None and (done or first_only or best <= (horizon + 1) * cheapest):
            return Outcome(Status.SOLVED)
        if done:
            break
        encoding.add_step()
    if horizon == longest:
        return Outcome(Status.UNSOLVABLE, "no horizon up to the number of states has a plan")
    return Outcome(
        Status.UNSUPPORTED, f"there is no plan within a horizon of {most} parallel steps"
    )
