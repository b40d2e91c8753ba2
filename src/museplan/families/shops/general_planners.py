"""Lets a general planner work on a shop's task.

Such planners leave small gaps between actions, which this domain does not need. Rounding the starts
down to whole ticks closes them.
"""

from museplan.base.numbers import Number
from museplan.families.shops.pddl.encoding import Encoding
from museplan.pddl import Plan, Verdict
from museplan.planners.temporal import solve_temporal
from museplan.planners.temporal.tightened import TightenedRun
from museplan.runtime.planner import Planner
from museplan.runtime.result import Outcome
from museplan.runtime.run import Run


def solve_with_general_planner(planner: Planner, run: Run, encoding: Encoding) -> Outcome:
    if planner.reads_time and run.settings.shorten:
        outcome = planner.solve(_MendingRun(run, encoding))
    else:
        outcome = solve_temporal(planner, run)
    if run.best:
        run.offer_shortened(encoding.plan(encoding.schedule(run.best.plan)))
    return outcome


class _MendingRun(TightenedRun):
    """LPG's gaps do not add up, so that a step may start just before the one it waits for ends."""

    def __init__(self, parent: Run, encoding: Encoding) -> None:
        super().__init__(parent)
        self._encoding = encoding

    def offer(
        self, plan: Plan, raw_value: Number | None = None, wins_ties: bool = False
    ) -> Verdict:
        """Offer the plan. If it is not valid, offer it on whole ticks."""
        verdict = super().offer(plan)
        if verdict.valid:
            return verdict
        try:
            schedule = self._encoding.schedule(plan)
        except LookupError:  # A step names something that the shop does not have.
            return verdict
        mended = super().offer(self._encoding.plan(schedule))
        return mended if mended.valid else verdict
