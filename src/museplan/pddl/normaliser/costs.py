"""The metric as whole action costs, and numbers that no longer matter taken out."""

from collections.abc import Mapping
from dataclasses import replace

from museplan.base.numbers import common_denominator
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
"""Fast Downward adds costs in 32 bits, and ENHSP holds whole numbers up to 2^24."""


def whole_costs(costs: Mapping[str, Cost] | None) -> dict[str, Cost] | None:
    """The costs times their common denominator, unless that makes them too large."""
    if costs is None:
        return None
    values = [value for cost in costs.values() for value in cost.table.values()]
    scale = common_denominator(values)
    if max(values, default=0) * scale > MAX_COST:
        return None
    return {
        name: replace(cost, table={args: int(value * scale) for args, value in cost.table.items()})
        for name, cost in costs.items()
    }


def without_metric(task: Task) -> Task:
    """The task with no metric, and no effects on functions that nothing else reads."""
    read = read_functions(task)

    def matters(effect: Effect) -> bool:
        return not isinstance(effect.change, Update) or effect.change.fluent.name in read

    actions = tuple(replace(a, effects=tuple(filter(matters, a.effects))) for a in task.actions)
    return without_unused_functions(replace(task, actions=actions, metric=None))


def without_unused_functions(task: Task) -> Task:
    used = {fluent.name for formula in task.formulas() for fluent in fluents_in(formula)}
    return replace(
        task,
        functions={name: types for name, types in task.functions.items() if name in used},
        values={name: table for name, table in task.values.items() if name in used},
    )


def with_costs(task: Task, costs: Mapping[str, Cost]) -> Task:
    """The task, which has no metric, with `(total-cost)` to minimise."""
    if TOTAL_COST.name in task.functions:
        task = _free_total_cost(task)
    tables = Tables(task)
    tables.function(TOTAL_COST.name, (), {(): 0})

    def priced(action: Action) -> Action:
        cost = costs[action.name]
        args = tuple(parameter.name for parameter in cost.parameters)
        signature = tuple(parameter.type for parameter in cost.parameters)
        action = tables.guarded(action, f"has-{action.name}-cost", args, cost.table)
        amount: Expression = cost.table.get((), 0)
        if args and cost.table:
            amount = Fluent(tables.function(f"{action.name}-cost", signature, cost.table), args)
        charge = Effect(Update("increase", TOTAL_COST, amount))
        return replace(action, effects=(*action.effects, charge))

    actions = tuple(map(priced, task.actions))
    return tables.added_to(replace(task, actions=actions, metric=Metric(TOTAL_COST)))


def _free_total_cost(task: Task) -> Task:
    old, new = TOTAL_COST.name, fresh("cost-so-far", task.functions)

    def renamed(node: Formula) -> Formula:
        return replace(node, name=new) if isinstance(node, Fluent) and node.name == old else node

    return replace(
        task.rewritten(renamed),
        functions={new if name == old else name: types for name, types in task.functions.items()},
        values={new if name == old else name: table for name, table in task.values.items()},
    )
