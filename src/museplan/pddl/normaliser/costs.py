"""Turns the metric into whole action costs, and takes out numbers that then no longer matter."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from math import ceil

from museplan.base.numbers import Number, common_denominator
from museplan.pddl.formula import (
    TOTAL_COST,
    Effect,
    Expression,
    Fluent,
    Formula,
    Update,
    fluents_in,
)
from museplan.pddl.metric import Cost, read_functions
from museplan.pddl.normaliser.tables import Tables, fresh
from museplan.pddl.task import Action, Metric, Task

MAX_COST = 10**7
"""For one action, since ENHSP reads whole numbers exactly only up to 2^24.

The sum over a plan can still be too large for a planner. Each adapter checks that itself.
"""
_ROUNDED_LARGEST_COST = 10_000


def whole_costs(costs: Mapping[str, Cost] | None) -> dict[str, Cost] | None:
    """Return the costs times their common denominator, or None if that makes them too large."""
    if costs is None:
        return None
    values = [value for cost in costs.values() for value in cost.table.values()]
    scale = common_denominator(values)
    if max(values, default=0) * scale > MAX_COST:
        return None
    scaled = {}
    for action, cost in costs.items():
        table = {args: int(value * scale) for args, value in cost.table.items()}
        scaled[action] = replace(cost, table=table)
    return scaled


def rounded_costs(costs: Mapping[str, Cost]) -> dict[str, Cost]:
    """Return whole costs in about the same proportions. They serve no proof."""
    values = [value for cost in costs.values() for value in cost.table.values()]
    largest = max(values, default=0)
    scale: Number = common_denominator(values)
    if largest * scale > _ROUNDED_LARGEST_COST:
        scale = Fraction(_ROUNDED_LARGEST_COST, largest)
    rounded = {}
    for action, cost in costs.items():
        table = {args: ceil(value * scale) for args, value in cost.table.items()}
        rounded[action] = replace(cost, table=table)
    return rounded


def largest_cost(costs: Mapping[str, Cost]) -> int:
    """Return the largest of the whole costs, or 1 if all are smaller."""
    values = [int(value) for cost in costs.values() for value in cost.table.values()]
    return max([1, *values])


def without_metric(task: Task) -> Task:
    """Return the task with no metric, and no effects on functions that nothing else reads."""
    read = read_functions(task)

    def matters(effect: Effect) -> bool:
        return not isinstance(effect.change, Update) or effect.change.fluent.name in read

    actions = tuple(
        replace(action, effects=tuple(filter(matters, action.effects))) for action in task.actions
    )
    return without_unused_functions(replace(task, actions=actions, metric=None))


def without_unused_functions(task: Task) -> Task:
    """Return the task without the functions that no formula names."""
    used = {fluent.name for formula in task.formulas() for fluent in fluents_in(formula)}
    return replace(
        task,
        functions={name: types for name, types in task.functions.items() if name in used},
        values={name: table for name, table in task.values.items() if name in used},
    )


def with_costs(task: Task, costs: Mapping[str, Cost]) -> Task:
    """Give a task that has no metric these action costs, with `(total-cost)` to minimise."""
    if TOTAL_COST.name in task.functions:  # A condition reads the user's own.
        task = _rename_total_cost(task)
    tables = Tables(task)
    tables.function(TOTAL_COST.name, (), {(): 0})

    def priced(action: Action) -> Action:
        cost = costs[action.name]
        args = tuple(parameter.name for parameter in cost.parameters)
        signature = tuple(parameter.type for parameter in cost.parameters)
        # Where its cost has no value, the action is not applicable.
        action = tables.guarded(action, f"has-{action.name}-cost", args, cost.table)
        amount: Expression = cost.table.get((), 0)
        if args and cost.table:
            amount = Fluent(tables.function(f"{action.name}-cost", signature, cost.table), args)
        charge = Effect(Update("increase", TOTAL_COST, amount))
        return replace(action, effects=(*action.effects, charge))

    actions = tuple(map(priced, task.actions))
    return tables.added_to(replace(task, actions=actions, metric=Metric(TOTAL_COST)))


def _rename_total_cost(task: Task) -> Task:
    new_name = fresh("cost-so-far", task.functions)

    def renamed(name: str) -> str:
        return new_name if name == TOTAL_COST.name else name

    def rename_fluent(node: Formula) -> Formula:
        return replace(node, name=renamed(node.name)) if isinstance(node, Fluent) else node

    return replace(
        task.rewritten(rename_fluent),
        functions={renamed(name): types for name, types in task.functions.items()},
        values={renamed(name): table for name, table in task.values.items()},
    )
