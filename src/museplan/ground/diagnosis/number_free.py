"""The relaxation of a task in which every comparison is met.

Large numbers make a vast state space, in which a lack of plans is slow to show. But the numbers
often play no part in it, and the same task without them has few states.
"""

from typing import cast

from museplan.pddl.formula import FALSE, TRUE, Comparison, Condition, Not, map_children, walk
from museplan.pddl.task import Task


def number_free(task: Task) -> Task | None:
    """Return a task that has every plan of this one, and whose conditions read no numbers.

    Return None if there are no comparisons to drop, or if one that is met could also do harm.
    """
    two_edged = [effect.condition for action in task.actions for effect in action.effects]
    two_edged += [rule.body for rule in task.rules]
    if task.is_temporal or any(map(_reads_numbers, two_edged)):
        return None
    if not any(map(_reads_numbers, task.conditions())):
        return None
    return task.map_conditions(lambda condition: _all_met(condition, truth=True))


def _reads_numbers(condition: Condition) -> bool:
    return any(isinstance(node, Comparison) for node in walk(condition))


def _all_met(formula: Condition, truth: bool) -> Condition:
    """Return the condition with each comparison as it would need to be for the value `truth`."""
    if isinstance(formula, Comparison):
        return TRUE if truth else FALSE
    truth_below = not truth if isinstance(formula, Not) else truth
    return map_children(formula, lambda part: _all_met(cast(Condition, part), truth_below))
