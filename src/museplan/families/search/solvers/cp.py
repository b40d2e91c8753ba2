"""`cp-sum` and `cp-max`: the paper's constraint models (section 3), on CP-SAT.

CP-SAT has no real variables. Chances are whole multiples of 10^-7, rounded down at each step, so
the model's optimum is within rounding of the true one and proves nothing.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

from ortools.sat.python import cp_model

from museplan.backends.cp_sat import solve_model
from museplan.families.search.arrays import arrays_of, unsearched
from museplan.families.search.model import Search, Walk
from museplan.runtime.result import Outcome, Status

_ONE = 10**7
_PLAIN_SEARCH = {
    "search_branching": cp_model.FIXED_SEARCH,
    "cp_model_presolve": False,
    "cp_model_probing_level": 0,
    "linearization_level": 0,
}
"""The paper's search: steps in order, lowest cell first. CP-SAT's own one stalls here."""


def _solve(
    by_max: bool, send: Callable[[Walk], object], search: Search, seed: int, first_only: bool
) -> Outcome:
    model, cells = cp_model.CpModel(), range(len(search.cells))
    at = _path(model, search)
    poc: list[Any] = [int(chance * _ONE) for chance in search.prior]
    found = []
    for step, ceiling in enumerate(unsearched(arrays_of(search), search.steps)):
        tops = [int(chance * _ONE) + 1 if chance else 0 for chance in ceiling]  # (9)
        poc = _drifted(model, search, poc, tops) if step else poc
        pos = {
            cell: model.new_int_var(0, int(tops[cell] * search.pod[cell]), "") for cell in at[step]
        }
        for cell, here in at[step].items():
            rest = int(search.pod[cell] * _ONE) * poc[cell] - _ONE * pos[cell]
            model.add_linear_constraint(rest, 0, _ONE - 1).only_enforce_if(here)  # (11)
            model.add(pos[cell] == 0).only_enforce_if(~here)  # (12)
        poc = [poc[cell] - pos.get(cell, 0) for cell in cells]
        if by_max:
            found.append(model.new_int_var(0, _ONE, ""))
            model.add_max_equality(found[-1], list(pos.values()))  # (17)
        else:
            found += pos.values()  # (15)
    model.maximize(sum(found))

    def take(value: Callable[[Any], int]) -> None:
        send(tuple(next(cell for cell, here in each.items() if value(here)) for each in at))

    outcome = solve_model(
        model, take, lambda _: None, seed, stop_after_first_solution=first_only, **_PLAIN_SEARCH
    )
    if outcome.status is not Status.OPTIMAL:
        return outcome
    return replace(outcome, status=Status.SOLVED, message="it is best for the rounded chances")


def _path(model: Any, search: Search) -> list[dict[int, Any]]:
    """For each step, a literal for each cell within reach. Equation (10)."""
    at, reach = [], {search.start}
    for _ in range(search.steps):
        reach = {there for here in reach for there in search.choices(here)}
        at.append({cell: model.new_bool_var("") for cell in sorted(reach)})
        model.add_exactly_one(at[-1].values())
        model.add_decision_strategy(
            at[-1].values(), cp_model.CHOOSE_FIRST, cp_model.SELECT_MAX_VALUE
        )
    for now, later in pairwise(at):
        for cell, here in now.items():
            model.add_bool_or([~here, *(later[there] for there in search.choices(cell))])
    return at


def _drifted(model: Any, search: Search, left: list[Any], tops: list[int]) -> list[Any]:
    """Equation (13)."""
    inflow: list[Any] = [0] * len(tops)
    for mass, row in zip(left, search.motion, strict=True):
        for target, chance in row.items():
            inflow[target] += int(chance * _ONE) * mass
    poc: list[Any] = []
    for total, top in zip(inflow, tops, strict=True):
        if isinstance(total, int) or not top:
            poc.append(total // _ONE if top else 0)
        else:
            poc.append(model.new_int_var(0, top, ""))
            model.add_linear_constraint(total - _ONE * poc[-1], 0, _ONE - 1)
    return poc


by_sum, by_max = partial(_solve, False), partial(_solve, True)
