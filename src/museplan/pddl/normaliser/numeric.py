"""Numeric effects in the few forms that planners get right."""

from dataclasses import replace
from functools import reduce

from museplan.pddl.formula import (
    TRUE,
    Arithmetic,
    Effect,
    Formula,
    Update,
    fluents_in,
    rewrite,
)
from museplan.pddl.normaliser.tables import Tables
from museplan.pddl.state import ARITHMETIC_OF
from museplan.pddl.task import Action, Task


def guard_undefined(task: Task) -> Task:
    """Make it a precondition that an effect's fluents have values, where that never changes.

    Planners read a missing value as zero, or drop the effect that has none.
    """
    updates = [update for action in task.actions for _, update in action.updates()]
    assigned = {update.fluent.name for update in updates if update.operator == "assign"}
    tables = Tables(task)

    def guarded(action: Action) -> Action:
        certain = [u for e, u in action.updates() if e.condition == TRUE and not e.variables]
        for fluent in dict.fromkeys(fluent for update in certain for fluent in fluents_in(update)):
            if fluent.name not in assigned:
                defined = task.values.get(fluent.name, {})
                action = tables.guarded(action, f"has-{fluent.name}", fluent.args, defined)
        return action

    return tables.added_to(replace(task, actions=tuple(map(guarded, task.actions))))


def simple_arithmetic(task: Task) -> Task:
    """Two operands to an operator, no `scale-up` or `scale-down`, and one sum to a fluent."""
    return replace(task, actions=tuple(map(merge_sums, task.actions))).rewritten(_simple)


def _simple(node: Formula) -> Formula:
    if isinstance(node, Arithmetic) and len(node.operands) > 2:
        half = len(node.operands) // 2
        sides = [node.operands[:half], node.operands[half:]]
        parts = tuple(
            side[0] if len(side) == 1 else Arithmetic(node.operator, side) for side in sides
        )
        return rewrite(Arithmetic(node.operator, parts), _simple)
    if isinstance(node, Update) and node.operator.startswith("scale"):
        product = Arithmetic(ARITHMETIC_OF[node.operator], (node.fluent, node.amount))
        return Update("assign", node.fluent, product)
    return node


def merge_sums(action: Action) -> Action:
    groups: dict[object, list[Effect]] = {}
    for number, effect in enumerate(action.effects):
        change = effect.change
        if isinstance(change, Update) and change.operator in ("increase", "decrease"):
            groups.setdefault((change.fluent, effect.condition, effect.variables), []).append(
                effect
            )
        else:
            groups[number] = [effect]
    return replace(action, effects=tuple(reduce(_sum, group) for group in groups.values()))


def _sum(first: Effect, second: Effect) -> Effect:
    one, other = first.change, second.change
    assert isinstance(one, Update) and isinstance(other, Update)
    sign = "+" if one.operator == other.operator else "-"
    return replace(first, change=replace(one, amount=Arithmetic(sign, (one.amount, other.amount))))
