"""Rewrites numeric effects into the few forms that planners get right."""

from collections.abc import Hashable
from dataclasses import replace
from functools import reduce

from museplan.pddl.formula import (
    TRUE,
    Arithmetic,
    Effect,
    Expression,
    Fluent,
    Formula,
    Update,
    fluents_in,
    rewrite,
)
from museplan.pddl.normaliser.tables import Tables
from museplan.pddl.state import ARITHMETIC_OF
from museplan.pddl.task import Action, Task


def guard_undefined(task: Task) -> Task:
    """Make it a precondition that the fluents of an action's effects have values.

    An effect that reads a missing value makes its action inapplicable, but planners read such a
    value as zero, or drop the effect. The guard is a static fact, so it is possible only for
    functions that no action assigns. For the others, the validator catches a plan that goes wrong.
    """
    assigned = _assigned_functions(task)
    tables = Tables(task)
    actions = []
    for action in task.actions:
        for fluent in _fluents_always_needed(action):
            if fluent.name not in assigned:
                defined = task.values.get(fluent.name, {})
                action = tables.guarded(action, f"has-{fluent.name}", fluent.args, defined)
        actions.append(action)
    return tables.added_to(replace(task, actions=tuple(actions)))


def _assigned_functions(task: Task) -> set[str]:
    """The functions that can get a value where they had none."""
    names = set()
    for action in task.actions:
        for _, update in action.updates():
            if update.operator == "assign":
                names.add(update.fluent.name)
    return names


def _fluents_always_needed(action: Action) -> list[Fluent]:
    """The fluents in the action's unconditional updates, each once."""
    fluents: list[Fluent] = []
    for effect, update in action.updates():
        if effect.condition == TRUE and not effect.variables:
            fluents.extend(fluents_in(update))
    return list(dict.fromkeys(fluents))


def simple_arithmetic(task: Task) -> Task:
    """Return the task with two operands to an operator, one sum to a fluent, and no scalings.

    A scaling becomes an assignment. Two that meet on one fluent would then conflict, where they
    should multiply, so no proof may rest on an action for which `cases.collisions` finds any.
    """
    actions = tuple(map(merge_sums, task.actions))
    return replace(task, actions=actions).rewritten(_simplified)


def _simplified(node: Formula) -> Formula:
    if isinstance(node, Arithmetic) and len(node.operands) > 2:
        # Halving keeps a long sum shallow, where a chain would nest once for each operand.
        middle = len(node.operands) // 2
        left = _combined(node.operator, node.operands[:middle])
        right = _combined(node.operator, node.operands[middle:])
        return rewrite(Arithmetic(node.operator, (left, right)), _simplified)
    if isinstance(node, Update) and node.operator in ("scale-up", "scale-down"):
        scaled = Arithmetic(ARITHMETIC_OF[node.operator], (node.fluent, node.amount))
        return Update("assign", node.fluent, scaled)
    return node


def _combined(operator: str, operands: tuple[Expression, ...]) -> Expression:
    if len(operands) == 1:
        return operands[0]
    return Arithmetic(operator, operands)


def merge_sums(action: Action) -> Action:
    """Merge the increases and decreases that one fluent gets under the same condition."""
    groups: dict[Hashable, list[Effect]] = {}
    for position, effect in enumerate(action.effects):
        change = effect.change
        key: Hashable = position  # Any other effect is a group of its own.
        if isinstance(change, Update) and change.operator in ("increase", "decrease"):
            key = (change.fluent, effect.condition, effect.variables)
        groups.setdefault(key, []).append(effect)
    effects = tuple(reduce(_sum_of_two, group) for group in groups.values())
    return replace(action, effects=effects)


def _sum_of_two(first: Effect, second: Effect) -> Effect:
    """One effect with the operator of the first, and the amounts of both."""
    assert isinstance(first.change, Update)
    assert isinstance(second.change, Update)
    sign = "+" if first.change.operator == second.change.operator else "-"
    amount = Arithmetic(sign, (first.change.amount, second.change.amount))
    return replace(first, change=replace(first.change, amount=amount))
