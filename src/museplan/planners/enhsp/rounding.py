"""When ENHSP's search, in 32-bit floats with a tolerance, is as good as an exact one.

Whole numbers below 2^24 are exact in such floats, and a tolerance below 1 cannot confuse them.
If each step moves a fluent by a bounded amount, a search that went `depth` steps deep has seen
only values within `depth` such amounts of where they began.
"""

from math import prod

from museplan.base.numbers import Number, size
from museplan.pddl import Task
from museplan.pddl.formula import (
    Arithmetic,
    Comparison,
    Expression,
    Fluent,
    Update,
    walk,
)
from museplan.pddl.metric import is_static
from museplan.pddl.normaliser.cases import collisions, is_conditional_on_numbers

EXACT_BELOW = 2**24


def doubt(task: Task, depth: int) -> str:
    """Why ENHSP's search of a normalised task to this depth may be wrong, or nothing."""
    nodes = [node for formula in task.formulas() for node in walk(formula)]
    numbers = [node for node in nodes if isinstance(node, Number)]
    numbers += [value for table in task.values.values() for value in table.values()]
    if any(number.denominator != 1 for number in numbers):
        return "it rounds decimals"
    for node in nodes:
        if isinstance(node, Arithmetic) and node.operator in "*/":
            if node.operator == "/" or not any(is_static(task, part) for part in node.operands):
                return "it rounds non-linear arithmetic"
        elif isinstance(node, Update) and not is_static(task, node.amount):
            return "it rounds values that grow without a known limit"
    for action in task.actions:
        if any(map(is_conditional_on_numbers, action.effects)):
            return "it loses conditional numeric effects"
        if next(collisions(task, action), None) is not None:
            return "it does not combine two effects on one fact or fluent"
    if not _stays_small(task, [n for n in nodes if isinstance(n, Comparison)], depth):
        return "it rounds numbers above 2^24"
    return ""


def _stays_small(task: Task, comparisons: list[Comparison], depth: int) -> bool:
    largest: dict[str, Number] = {
        name: max(map(size, table.values()), default=0) for name, table in task.values.items()
    }
    for action in task.actions:
        for _, update in action.updates():
            amount, name = _magnitude(update.amount, largest), update.fluent.name
            largest[name] = largest.get(name, 0) + (amount if update.operator == "assign" else 0)
    step: dict[str, Number] = {}
    for action in task.actions:
        for _, update in action.updates():
            if update.operator != "assign":
                name = update.fluent.name
                step[name] = max(step.get(name, 0), _magnitude(update.amount, largest))
    largest = {name: value + (depth + 1) * step.get(name, 0) for name, value in largest.items()}
    return all(
        _magnitude(c.left, largest) + _magnitude(c.right, largest) < EXACT_BELOW
        for c in comparisons
    )


def _magnitude(expression: Expression, largest: dict[str, Number]) -> Number:
    if isinstance(expression, Fluent):
        return largest.get(expression.name, 0)
    if isinstance(expression, Arithmetic):
        parts = [_magnitude(operand, largest) for operand in expression.operands]
        return prod(parts) if expression.operator == "*" else sum(parts)
    return size(expression)
