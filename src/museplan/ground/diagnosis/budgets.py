"""Finds out whether a budget is too small, and how much would do.

A group of allowances is raised generously. If that gives a plan, the validator alone finds how
little this plan needs. The planners then bisect the rest, since another plan may need less. Every
amount that is reported has a validated plan.
"""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from math import isqrt
from typing import NamedTuple

from museplan.base.numbers import Number, common_denominator, exact
from museplan.ground.diagnosis.allowance_groups import allowance_groups
from museplan.ground.diagnosis.allowances import Allowance
from museplan.ground.diagnosis.amendments import generous_amount, numbers_in
from museplan.ground.diagnosis.number_free import number_free
from museplan.ground.diagnosis.trials import Trials
from museplan.pddl.plan import Plan
from museplan.pddl.task import Task
from museplan.pddl.validator import validate

_FINEST_UNIT = 1000
"""Amounts are multiples of the task's own last decimal place, down to a thousandth."""
_MAX_TRIED_ALONE = 3
_SHARE_WITHOUT_NUMBERS = 1 / 5

_Units = Mapping[Allowance, int]
"""How many units more each allowance gets."""


class Shortfall(NamedTuple):
    """Allowances that are too small."""

    enough: dict[Allowance, Number]
    """Values with which, together, there is a plan."""
    too_little: Number | None = None
    """For a single allowance, the value just short of that, if it is proven to have no plan."""


def find_shortfall(task: Task, trials: Trials) -> Shortfall | None:
    """Return the first group of allowances that would give an unsolvable task a plan."""
    groups = allowance_groups(task)
    if not groups or _fails_without_numbers(task, trials):
        return None
    search = _Search(task, trials)
    for group in groups:
        if not trials.has_time:
            break
        shortfall = search.raise_group(group)
        if shortfall:
            return shortfall
    return None


def _fails_without_numbers(task: Task, trials: Trials) -> bool:
    relaxed = number_free(task)
    return relaxed is not None and trials.share(_SHARE_WITHOUT_NUMBERS).solve(relaxed).is_unsolvable


class _Search:
    def __init__(self, task: Task, trials: Trials) -> None:
        self._task = task
        self._trials = trials
        units_in_one = min(common_denominator(numbers_in(task)), _FINEST_UNIT)
        self._unit = Fraction(1, units_in_one)
        self._generous = generous_amount(task) * units_in_one

    def raise_group(self, group: Sequence[Allowance]) -> Shortfall | None:
        needed = self._needed_by_a_plan(dict.fromkeys(group, self._generous))
        if not needed:
            return None

        # That plan may use several allowances where another does with one.
        if len(needed) > 1:
            for allowance in list(needed)[:_MAX_TRIED_ALONE]:
                if alone := self._needed_by_a_plan({allowance: self._generous}):
                    needed = alone
                    break
        if len(needed) > 1:
            return Shortfall({each: self._value(each, units) for each, units in needed.items()})
        ((allowance, units),) = needed.items()
        return self._least(allowance, units)

    def _least(self, allowance: Allowance, enough: int) -> Shortfall:
        """Bisect between no units and enough, as long as there is time."""
        failed, is_proven = 0, True
        probe = enough - 1  # The first plan is often as thrifty as any.
        while failed + 1 < enough and self._trials.has_time:
            trial = self._trials.solve(self._eased({allowance: probe}))
            if trial.plan is None:
                failed, is_proven = probe, trial.is_unsolvable
            else:
                enough = self._needed_by(trial.plan, {allowance: probe}).get(allowance, probe)
            probe = _between(failed, enough)

        is_least = is_proven and failed + 1 == enough and failed > 0
        too_little = self._value(allowance, failed) if is_least else None
        return Shortfall({allowance: self._value(allowance, enough)}, too_little)

    def _needed_by_a_plan(self, given: _Units) -> _Units:
        plan = self._trials.solve(self._eased(given)).plan
        return {} if plan is None else self._needed_by(plan, given)

    def _needed_by(self, plan: Plan, given: _Units) -> _Units:
        """Take back, from one allowance after another, what a valid plan does not use."""
        needed = dict(given)
        for allowance in given:

            def suffices(units: int, allowance: Allowance = allowance) -> bool:
                return validate(self._eased({**needed, allowance: units}), plan).valid

            needed[allowance] = _least_that(suffices, needed[allowance])
        return {allowance: units for allowance, units in needed.items() if units}

    def _eased(self, given: _Units) -> Task:
        task = self._task
        for allowance, units in given.items():
            task = allowance.eased(task, exact(units * self._unit))
        return task

    def _value(self, allowance: Allowance, units: int) -> Number:
        return exact(allowance.value(units * self._unit))


def _least_that(suffices: Callable[[int], bool], enough: int) -> int:
    """Return a number that suffices, given one. It is the least, if more never does harm."""
    if suffices(0):
        return 0
    failed = 0
    while failed + 1 < enough:
        probe = _between(failed, enough)
        if suffices(probe):
            enough = probe
        else:
            failed = probe
    return enough


def _between(low: int, high: int) -> int:
    """Return the middle, on a logarithmic scale while the two are far apart."""
    if high > 4 * (low + 1):
        return isqrt((low + 1) * high)
    return (low + high) // 2
