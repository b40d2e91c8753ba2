"""The warnings that bear on a planner's answer, found with little and always the same work.

The task is grounded only if a table lacks an entry that no static fact accounts for.
"""

from functools import partial

from museplan.ground.limits import Budget
from museplan.ground.lint.contradictions import Contradictions
from museplan.ground.lint.holes import find_holes
from museplan.ground.lint.metrics import constant_metric
from museplan.ground.lint.predicates import PredicateReach
from museplan.ground.lint.wording import named, quoted
from museplan.pddl.findings import Finding, Severity
from museplan.pddl.places import Places
from museplan.pddl.task import Task

_SMALL_BUDGET = partial(Budget, actions=500, bindings=5_000)
"""A few hundredths of a second."""


class Caveats:
    """A task's faults that could make a correct answer a surprising one."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._places = Places(task)
        contradictory = Contradictions(task).of_actions()
        self._unusable = {**contradictory, **PredicateReach(task, contradictory).never_applicable}

        self.holes = find_holes(task, self._places, _SMALL_BUDGET).findings
        """They may hide a better plan, or the only one."""
        self.constant_metric = constant_metric(task, self._places, self._unusable)

    def unusable_actions(self) -> Finding | None:
        """Return a warning that a proof of optimality has not counted on some actions."""
        if not self._unusable:
            return None
        first, reason = next(iter(self._unusable.items()))
        message = f"{named('action', quoted(self._unusable))} can never apply"
        message += f": {reason}" if len(self._unusable) == 1 else "; `museplan check` says why"
        return Finding(Severity.WARNING, "never-applicable", message, self._places.action(first))
