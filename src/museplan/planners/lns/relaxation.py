"""Builds the relaxation that guides repairs: what each action helps with, and what it costs.

A numeric constraint counts as achieved by any action that may move it in the right direction.
Repairs follow a relaxed plan and then find another, so they repeat such an action as often as
needed.
"""

from collections.abc import Sequence

import numpy as np

from museplan.base.errors import UnsupportedError
from museplan.base.numbers import Number
from museplan.ground.expressions import Linear, evaluate
from museplan.planners.lns.arrays import Lists, Relaxation, packed
from museplan.planners.lns.numbering import NumberedAction, NumberedTask, as_linear

_STEP_COST = 0.05
"""What every step costs besides its own cost, as a share of the mean."""
_MAX_HELPS = 5_000_000
"""Pairs of an action and a constraint that reads what the action changes."""


def relaxation_of(
    task: NumberedTask, initial_values: Sequence[Number], loss: Linear, makespan_weight: float
) -> Relaxation:
    """Return the relaxation. Durations and costs are taken as they are in the initial state."""
    actions = task.actions
    durations = [evaluate(action.duration, initial_values) for action in actions]
    weights = dict(loss.terms)
    losses = [_added_loss(action, weights, initial_values) for action in actions]

    # Costs are in units of time, since relaxed plans weigh the two against each other.
    times = np.array(durations, np.float64).clip(min=0)
    costs = np.array(losses, np.float64).clip(min=0)
    if makespan_weight:
        costs = times + costs / makespan_weight
    costs += _STEP_COST * (costs.mean() if costs.any() else 1)

    achieved = _achieved(task)
    preconditions = [action.preconditions for action in actions]
    return Relaxation(
        achieved=packed(achieved),
        achievers=_inverted(achieved, len(task.numbers)),
        consumers=_inverted(preconditions, len(task.numbers)),
        precondition_counts=np.array([len(each) for each in preconditions], np.int64),
        durations=times,
        costs=costs,
    )


def _added_loss(
    action: NumberedAction, weights: dict[int, Number], values: Sequence[Number]
) -> Number:
    increases = action.increases.items()
    return sum(
        weights.get(variable, 0) * evaluate(amount, values) for variable, amount in increases
    )


def _achieved(task: NumberedTask) -> list[list[int]]:
    """For each action, its adds and the constraints that it may bring nearer to holding."""
    helped_by: dict[tuple[int, bool], list[int]] = {}  # By a variable, and whether it grows.
    for constraint in task.constraints:
        for variable, coefficient in as_linear(constraint.expression).terms:
            helped_by.setdefault((variable, coefficient > 0), []).append(task.numbers[constraint])

    achieved = []
    size = 0
    for action in task.actions:
        helped: set[int] = set()
        for variable, amount in action.increases.items():
            directions = (True, False) if amount.terms else (amount.constant > 0,)
            for grows in directions:
                helped.update(helped_by.get((variable, grows), ()))
        achieved.append([*action.adds, *sorted(helped.difference(action.preconditions))])
        size += len(helped)
        if size > _MAX_HELPS:
            raise UnsupportedError("too many actions change what too many conditions read")
    return achieved


def _inverted(conditions_by_action: list[list[int]], condition_count: int) -> Lists:
    actions: list[list[int]] = [[] for _ in range(condition_count)]
    for action, conditions in enumerate(conditions_by_action):
        for condition in conditions:
            actions[condition].append(action)
    return packed(actions)
