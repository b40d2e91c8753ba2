"""`cp-sum` and `cp-max`: the constraint models of Morin et al. (2012, section 3), on CP-SAT.

Each step has a variable for each cell's mass and for what is found there, which the authors call
POC and POS. At most one cell finds anything at a step, so the objective may add up all of them
(CpSum) or take each step's maximum (CpMax), which gives the solver a tighter bound.

CP-SAT has no real variables. Probabilities are whole multiples of 10^-7, rounded down at each
step, so the model's optimum is only near the true one and proves nothing.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from ortools.sat.python import cp_model

from museplan.backends.cp_sat import solve_model
from museplan.base.numbers import Number
from museplan.families.search.arrays import arrays_of, unsearched
from museplan.families.search.model import Search, Walk
from museplan.runtime.result import Outcome, Status

Send = Callable[[Walk], object]
ByCell = dict[int, Any]
"""A variable of the model for each cell that one step can reach."""

_ONE = 10**7
"""The whole number that stands for a probability of 1."""
_FIXED_SEARCH = {
    "search_branching": cp_model.FIXED_SEARCH,
    "cp_model_presolve": False,
    "cp_model_probing_level": 0,
    "linearization_level": 0,
}
"""The authors' search: steps in order, lowest cell first. CP-SAT's own search stalls here."""


def solve_by_sum(send: Send, search: Search, seed: int, first_only: bool) -> Outcome:
    return _solve(send, _Model(search, by_max=False), seed, first_only)


def solve_by_max(send: Send, search: Search, seed: int, first_only: bool) -> Outcome:
    return _solve(send, _Model(search, by_max=True), seed, first_only)


def _solve(send: Send, model: "_Model", seed: int, first_only: bool) -> Outcome:
    outcome = solve_model(
        model.model,
        take=lambda value_of: send(model.walk(value_of)),
        bound=lambda _: None,  # A bound holds only for the rounded probabilities.
        seed=seed,
        stop_after_first_solution=first_only,
        **_FIXED_SEARCH,
    )
    if outcome.status is Status.OPTIMAL:
        return replace(outcome, status=Status.SOLVED, message="it is best for the rounded chances")
    if outcome.status is Status.UNSOLVABLE:  # Every search has a path, so that is no proof either.
        return replace(outcome, status=Status.ERROR, message="the rounded model has no solution")
    return outcome


class _Model:
    def __init__(self, search: Search, by_max: bool) -> None:
        self.model = cp_model.CpModel()
        self._search = search
        self._is_searched = self._add_path()

        objective = []
        masses: list[Any] = [_whole(probability) for probability in search.prior]
        for step, limits in enumerate(_mass_limits(search)):
            if step > 0:
                masses = self._add_drift(masses, limits)
            found = self._add_search(self._is_searched[step], masses, limits)
            masses = [mass - found.get(cell, 0) for cell, mass in enumerate(masses)]
            if by_max:  # Equation 17.
                most = self.model.new_int_var(0, _ONE, "")
                self.model.add_max_equality(most, list(found.values()))
                objective.append(most)
            else:  # Equation 15.
                objective.extend(found.values())
        self.model.maximize(sum(objective))

    def walk(self, value_of: Callable[[Any], int]) -> Walk:
        """Return the walk of a solution, given a function that reads its variables."""
        walk = []
        for literals in self._is_searched:
            walk += [cell for cell, literal in literals.items() if value_of(literal)]
        return tuple(walk)

    def _add_path(self) -> list[ByCell]:
        """Return, for each step, the literals that say which cell it searches."""
        model = self.model
        steps = []
        reach = {self._search.start}
        for _ in range(self._search.steps):
            reach = {there for here in reach for there in self._search.choices(here)}
            literals = {cell: model.new_bool_var("") for cell in sorted(reach)}
            model.add_exactly_one(literals.values())
            model.add_decision_strategy(
                literals.values(), cp_model.CHOOSE_FIRST, cp_model.SELECT_MAX_VALUE
            )
            steps.append(literals)

        # The searcher stays or follows an edge (equation 10).
        for now, later in pairwise(steps):
            for cell, literal in now.items():
                successors = [later[there] for there in self._search.choices(cell)]
                model.add_bool_or([~literal, *successors])
        return steps

    def _add_search(
        self, is_searched: ByCell, masses: Sequence[Any], limits: Sequence[int]
    ) -> ByCell:
        """Return what one step finds in each cell."""
        found = {}
        for cell, literal in is_searched.items():
            pod = self._search.pod[cell]
            found[cell] = self.model.new_int_var(0, int(limits[cell] * pod), "")
            # The searched cell yields its mass times its pod, and any other nothing (equations
            # 11 and 12).
            product = _whole(pod) * masses[cell]
            self._add_rounding(product, found[cell]).only_enforce_if(literal)
            self.model.add(found[cell] == 0).only_enforce_if(~literal)
        return found

    def _add_drift(self, masses: Sequence[Any], limits: Sequence[int]) -> list[Any]:
        """Return the masses after the object's move (equation 13), as numbers or variables."""
        inflows: list[Any] = [0] * len(masses)
        for mass, row in zip(masses, self._search.motion, strict=True):
            for target, probability in row.items():
                inflows[target] += _whole(probability) * mass

        later: list[Any] = []
        for inflow, limit in zip(inflows, limits, strict=True):
            if limit == 0:
                later.append(0)
            elif isinstance(inflow, int):  # No search can have affected this cell yet.
                later.append(inflow // _ONE)
            else:
                mass = self.model.new_int_var(0, limit, "")
                self._add_rounding(inflow, mass)
                later.append(mass)
        return later

    def _add_rounding(self, product: Any, rounded: Any) -> Any:
        """Add and return the constraint `rounded == product // _ONE`."""
        remainder = product - _ONE * rounded
        return self.model.add_linear_constraint(remainder, 0, _ONE - 1)


def _mass_limits(search: Search) -> list[list[int]]:
    """Return, by step and cell, the mass if nobody searched (equation 9), rounded up."""
    limits = []
    for masses in unsearched(arrays_of(search), search.steps):
        limits.append([_whole(mass) + 1 if mass > 0 else 0 for mass in masses])
    return limits


def _whole(probability: Number | float) -> int:
    return int(probability * _ONE)
