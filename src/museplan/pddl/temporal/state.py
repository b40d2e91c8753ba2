"""A state in a temporal plan, whose comparisons forgive the rounding of times.

A plan's text cannot give a duration of 1/3. So whatever is calculated from times is a little off,
and for such numbers `<=`, `=` and `>=` hold within the task's tolerance. All other comparisons,
and the strict ones, stay exact.
"""

from functools import cached_property

from museplan.base.numbers import Number, size
from museplan.pddl.formula import DURATION, Comparison, Update, fluents_in
from museplan.pddl.state import State, evaluate
from museplan.pddl.task import Task


class TimedState(State):
    def set_duration(self, duration: Number) -> None:
        """Say what `?duration` stands for from now on."""
        self.values[DURATION.name] = {(): duration}

    def excess(self, comparison: Comparison) -> Number:
        """Return a ground comparison's left side minus its right side. Raises UndefinedError."""
        left = evaluate(comparison.left, {}, self.values)
        return left - evaluate(comparison.right, {}, self.values)

    def _compare(self, comparison: Comparison, left: Number, right: Number) -> bool:
        if super()._compare(comparison, left, right):
            return True
        if comparison.operator in ("<", ">") or size(left - right) > self.task.tolerance:
            return False
        return any(fluent.name in self._rounded for fluent in fluents_in(comparison))

    @cached_property
    def _rounded(self) -> set[str]:
        return functions_of_time(self.task)


def continuous_functions(task: Task) -> set[str]:
    """Return the functions that some effect changes continuously."""
    found: set[str] = set()
    for action in task.durative_actions:
        found.update(effect.update.fluent.name for effect in action.continuous_effects)
    return found


def functions_of_time(task: Task) -> set[str]:
    """Return `?duration`, the continuous functions, and all that effects calculate from them."""
    found = {DURATION.name, *continuous_functions(task)}
    updates = [change for change in task.changes() if isinstance(change, Update)]
    size_before = 0
    while len(found) > size_before:
        size_before = len(found)
        for update in updates:
            if any(fluent.name in found for fluent in fluents_in(update.amount)):
                found.add(update.fluent.name)
    return found
