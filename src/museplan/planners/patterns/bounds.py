"""Finds bounds that a variable keeps in every reachable state.

A stock that is only drawn on when there is enough of it never falls below 0. The formula of a
pattern implies that, but only case by case: each action is either used, or it is not. Told the
bound outright, the solver's linear relaxation sees it at once.

The proof is by induction. The bound holds at first, and each action either moves the variable away
from it, or has a precondition that keeps the new value within it.
"""

from collections import defaultdict
from fractions import Fraction

from museplan.base.numbers import Number, exact
from museplan.ground.conditions import Constraint, conjuncts
from museplan.ground.expressions import (
    Expression,
    Linear,
    constant_of,
    difference,
    scaled,
    total,
    variable,
)
from museplan.ground.task import GroundAction, GroundTask

_Floor = tuple[Number, bool]
"""A lower bound, and whether it is strict. Of two floors, the smaller is the weaker."""


def bounds_of(task: GroundTask) -> dict[int, list[Constraint]]:
    """Return for each variable the constraints on it alone that always hold."""
    updates: dict[int, list[tuple[GroundAction, list[Expression]]]] = defaultdict(list)
    for action in task.actions:
        amounts = defaultdict(list)
        for effect in action.effects:
            for number, amount in effect.increases:
                amounts[number].append(amount)
        for number in amounts:
            updates[number].append((action, amounts[number]))

    bounds: dict[int, list[Constraint]] = {}
    for number, changers in updates.items():
        bounds[number] = []
        for sign in (1, -1):  # An upper bound is a lower bound on the negated variable.
            floor = _floor(number, sign, task.initial.values[number], changers)
            if floor:
                bounds[number].append(Constraint(Linear(((number, sign),), -floor[0]), floor[1]))
    return bounds


def _floor(
    number: int, sign: int, initial: Number, changers: list[tuple[GroundAction, list[Expression]]]
) -> _Floor | None:
    """Return a lower bound on the variable times the sign."""
    weakest = (sign * initial, False)
    for action, amounts in changers:
        constants = [constant_of(amount) for amount in amounts]
        if all(constant is not None and sign * constant >= 0 for constant in constants):
            continue
        if len(amounts) > 1:  # Conditional effects, any of which may fire together.
            return None
        floor = _floor_when_applicable(scaled(total([variable(number), *amounts]), sign), action)
        if floor is None:
            return None
        weakest = min(weakest, floor)
    return weakest


def _floor_when_applicable(value: Expression, action: GroundAction) -> _Floor | None:
    """Return the best lower bound on the value that one part of the precondition gives."""
    if not isinstance(value, Linear):
        return None
    if not value.terms:
        return value.constant, False
    floors = []
    for part in conjuncts(action.precondition):
        if isinstance(part, Constraint) and isinstance(part.expression, Linear):
            factor = exact(Fraction(value.terms[0][1], part.expression.terms[0][1]))
            rest = constant_of(difference(value, scaled(part.expression, factor)))
            if factor > 0 and rest is not None:
                floors.append((rest, part.strict))
    return max(floors, default=None)
