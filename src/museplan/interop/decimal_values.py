"""Rids a task of initial values such as 1/3, which a PDDL file cannot state.

A function with such a value is stored in smaller units, in which all its initial values are whole.
Each reading divides by the number of units, and each update multiplies by it. The plans and their
values stay the same.
"""

from dataclasses import replace

from museplan.base.numbers import common_denominator, decimal, exact
from museplan.pddl import Task
from museplan.pddl.formula import Arithmetic, Fluent, Formula, Update, fluents_in


def with_decimal_values(task: Task) -> Task:
    """Return the task itself if it needs no change. It must have no `scale-up` or `scale-down`."""
    factors = {}
    values = dict(task.values)
    for name, table in task.values.items():
        if all(decimal(value) for value in set(table.values())):
            continue
        factors[name] = common_denominator(table.values())
        values[name] = {args: exact(value * factors[name]) for args, value in table.items()}
    if not factors:
        return task

    def scaled(node: Formula) -> Formula:
        if isinstance(node, Fluent) and node.name in factors:
            return Arithmetic("/", (node, factors[node.name]))
        if isinstance(node, Update):
            # Children come first, so the target has just been taken for a reading.
            (target,) = fluents_in(node.fluent)
            if target.name in factors:
                amount = Arithmetic("*", (factors[target.name], node.amount))
                return Update(node.operator, target, amount)
        return node

    return replace(task.rewritten(scaled), values=values)
