"""Asks one formula for as much progress towards the goal as it allows.

The *subgoals* are the parts of the goal's conjunction. The *gap* of an inequality that does not
hold is how far it is from holding. Progress keeps every subgoal that is met. It meets one more, or
else narrows a gap and widens none. So it never goes round in a circle.
"""

import time
from fractions import Fraction

from museplan.base.numbers import Number
from museplan.ground.conditions import Constraint, conjuncts
from museplan.ground.expressions import evaluate
from museplan.ground.task import GroundState
from museplan.planners.patterns.encoding import Encoding
from museplan.planners.patterns.terms import conjunction, disjunction, weighted_sum
from museplan.planners.patterns.trace import Trace

_LEAST_SHARE = Fraction(1, 512)
"""Closing less of a gap than this is no progress."""
_SHORT_ENOUGH = 4
"""So few steps are not worth another check."""
_SHORTENING_FACTORS = (0.5, 0.85)
"""Large cuts come first, and then finer ones."""
_SHORTENING_SECONDS = 0.01
_SHORTENING_SECONDS_PER_STEP = 0.0001


class Push:
    """Looks for a trace that is closer to the goal than `current`. The formula follows `start`."""

    def __init__(self, encoding: Encoding, start: Trace, current: Trace, seconds: float) -> None:
        self.best: Trace | None = None
        self.gain = 0.0
        """The number of subgoals that `best` adds, or the share of a gap that it closes."""
        self.timed_out = False

        self._encoding = encoding
        self._start = start
        self._seconds = seconds
        self._seconds_for_best = 0.0
        subgoals = conjuncts(start.task.goal)
        self._unmet = {each: encoding.script.named(encoding.holds(each)) for each in subgoals}
        self._keep_met_subgoals(current.end)
        self._gaps: dict[Constraint, Number] = {}
        for subgoal in self._unmet:
            if isinstance(subgoal, Constraint):
                self._gaps[subgoal] = -evaluate(subgoal.expression, current.end.values)

    def meet_subgoals(self) -> None:
        """Meet all subgoals, or else one more after another for as long as that works."""
        if self._solve(conjunction(self._unmet.values())):
            return
        while len(self._unmet) > 1 and self._solve(disjunction(self._unmet.values())):
            pass

    def narrow_gaps(self) -> None:
        """Close a small share of some gap, and then twice as much for as long as that works."""
        script = self._encoding.script
        for subgoal in self._gaps:
            script.require(self._closes(subgoal, 0))
        gaps = {subgoal: gap for subgoal, gap in self._gaps.items() if gap}
        share = _LEAST_SHARE
        while share < 1:
            closer = disjunction(self._closes(subgoal, share) for subgoal in gaps)
            found = self._solve(closer)
            if not found:
                break
            values = found.end.values
            left = [Fraction(-evaluate(each.expression, values), gaps[each]) for each in gaps]
            closed = 1 - max(min(left), Fraction(0))
            self.gain = float(closed)
            script.require(disjunction(self._closes(each, closed) for each in gaps))
            share = 2 * closed

    def shorten(self) -> None:
        """Cut the steps while that is easy. Idle steps use up stocks, and fill the plan."""
        length = self._encoding.length()
        seconds = self._seconds_for_best + _SHORTENING_SECONDS
        for factor in _SHORTENING_FACTORS:
            while self.best and (steps := self.best.steps - self._start.steps) > _SHORT_ENOUGH:
                self._seconds = seconds + steps * _SHORTENING_SECONDS_PER_STEP
                spare = weighted_sum([(-1, length)], int(factor * steps))
                if not self._solve(self._encoding.script.is_positive(spare)):
                    break

    def _solve(self, condition: str) -> Trace | None:
        started = time.process_time()
        answer = self._encoding.solve(condition, self._seconds)
        self.timed_out |= answer is None
        if not answer:
            return None
        self._seconds_for_best = time.process_time() - started
        self.best = self._start.then(self._encoding.solution())
        self.gain += self._keep_met_subgoals(self.best.end)
        return self.best

    def _keep_met_subgoals(self, state: GroundState) -> int:
        """Require from now on those that the state meets. Return how many of them are new."""
        met = [subgoal for subgoal in self._unmet if state.satisfies(subgoal)]
        for subgoal in met:
            self._encoding.script.require(self._unmet.pop(subgoal))
        return len(met)

    def _closes(self, subgoal: Constraint, share: Number) -> str:
        value = self._encoding.value(subgoal.expression)
        slack = weighted_sum([(1, value)], (1 - share) * self._gaps[subgoal])
        return self._encoding.script.is_positive(slack)
