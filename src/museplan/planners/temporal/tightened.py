"""Tightens each plan of a temporal planner before the plans are compared.

The plan with the best makespan as found need not be the best once its idle time is gone.
"""

from museplan.base.numbers import Number
from museplan.pddl import Plan, Verdict, validate
from museplan.postprocess.schedules.tightening import tightened
from museplan.runtime.encoded import ChildRun
from museplan.runtime.run import Best, Run


class TightenedRun(ChildRun):
    """Stands for its parent in all but `offer`."""

    def __init__(self, parent: Run) -> None:
        super().__init__(parent, parent.task)

    @property
    def best(self) -> Best | None:
        return self._parent.best

    def prove(self, bound: Number) -> None:
        self._parent.prove(bound)

    def offer(
        self, plan: Plan, raw_value: Number | None = None, wins_ties: bool = False
    ) -> Verdict:
        """Offer the parent the plan at its earliest times, or as it is if that fails or is worse.

        Tightening also mends a plan whose events have the right order, but are too close.
        """
        if self.is_out_of_time:
            return self._parent.offer(plan)
        raw = validate(self.task, plan)
        tight = tightened(self.task, plan, lambda: self.is_out_of_time)
        if tight and (raw.value is None or not self.is_better(raw.value, tight.value)):
            return self._parent.offer(tight.plan, raw.value)
        return self._parent.offer(plan) if raw.valid else raw
