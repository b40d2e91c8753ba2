"""Improves a plan by large neighbourhood search.

A *window* of the plan is reopened. Its actions keep their order but get new counts, and passes of
a pattern come before, amid or after them. The rest of the plan stays as it is. The solver is asked
for a smaller loss, and then for twice the saving, until it fails. This proves nothing about plans
outside the neighbourhoods.
"""

from itertools import cycle
from sys import maxsize
from typing import NamedTuple

from museplan.base.numbers import Number
from museplan.ground.conditions import Condition, conjuncts
from museplan.ground.expressions import scaled
from museplan.ground.task import GroundTask
from museplan.planners.incumbent import Incumbent
from museplan.planners.patterns.analysis import Analysis
from museplan.planners.patterns.encoding import Encoding, Rolling
from museplan.planners.patterns.layers import Layers
from museplan.planners.patterns.operators import Change, Operator, changes_that_raise, needs_of
from museplan.planners.patterns.terms import weighted_sum
from museplan.planners.patterns.trace import Trace

_CHECK_SECONDS = 0.05
_CHECK_SECONDS_PER_ACTION = 0.0003
_MAX_WHOLE_PATTERN = 600
"""Passes of more actions than this are sampled."""
_SAMPLE_WIDTH = 3
_MAX_FAILURES = 60
"""In a row."""
_LONG_PLAN = 10_000
"""A metric may reward steps without end. No plan grows beyond so many."""


class Neighbourhood(NamedTuple):
    window: int
    """In repeats."""
    passes: int
    rolling: Rolling


_WIDEST = Neighbourhood(window=maxsize, passes=6, rolling=Rolling(_LONG_PLAN, digits=6))
_NEIGHBOURHOODS = (
    Neighbourhood(window=maxsize, passes=0, rolling=Rolling(_LONG_PLAN, digits=6)),
    Neighbourhood(window=8, passes=2, rolling=Rolling(_LONG_PLAN)),
    Neighbourhood(window=32, passes=1, rolling=Rolling(_LONG_PLAN)),
    Neighbourhood(window=maxsize, passes=1, rolling=Rolling(_LONG_PLAN)),
    Neighbourhood(window=4, passes=3, rolling=Rolling(_LONG_PLAN, digits=4)),
    Neighbourhood(window=16, passes=2, rolling=Rolling(_LONG_PLAN)),
    _WIDEST,
)


def aims_of(task: GroundTask) -> list[Change]:
    """Return the changes that may help to reach the goal, or to lower the loss."""
    aims = [*needs_of(task.goal), *changes_that_raise(scaled(task.loss, -1))]
    for preference in task.preferences:
        for change in needs_of(preference.condition):
            aims += [change, change.opposite]  # A metric may also reward a violation.
    return aims


class Tightening:
    """Works on the incumbent's plan. The analysis must be for the aims of `aims_of`."""

    def __init__(self, analysis: Analysis, incumbent: Incumbent) -> None:
        self._analysis = analysis
        self._task = analysis.task
        self._incumbent = incumbent
        savings = set(changes_that_raise(scaled(self._task.loss, -1)))
        self._savers = [each for each in analysis.operators if each.causes & savings]
        self._is_stuck = False
        self._read_incumbent()

    def run(self) -> None:
        """Offer better plans until many neighbourhoods in a row, or the widest, have none."""
        neighbourhoods = cycle(_NEIGHBOURHOODS)
        neighbourhood = next(neighbourhoods)
        failures = 0
        while failures < _MAX_FAILURES and not self._is_stuck:
            if self._incumbent.adopt_shared():
                self._read_incumbent()
                failures = 0
            if self._improve(neighbourhood):
                failures = 0
            else:
                failures += 1
                neighbourhood = next(neighbourhoods)

    def _read_incumbent(self) -> None:
        """Irrelevant actions are left out, which does the plan no harm."""
        operators = {operator.action.step: operator for operator in self._analysis.operators}
        steps = [action.step for action in self._incumbent.plan or ()]
        self._trace = Trace.of(self._task, [operators[step] for step in steps if step in operators])
        self._incumbent.offer(self._trace.actions())

    def _improve(self, neighbourhood: Neighbourhood) -> bool:
        repeats = self._trace.repeats
        size = min(neighbourhood.window, len(repeats))
        first = self._analysis.random.randint(0, len(repeats) - size)
        start = self._trace.prefix(first)
        window = [repeat.operator for repeat in repeats[first : first + size]]
        is_whole = len(self._analysis.operators) * neighbourhood.passes <= _MAX_WHOLE_PATTERN

        encoding = self._analysis.encoding(start.end, neighbourhood.rolling)
        encoding.extend(self._pattern(start, window, neighbourhood.passes, is_whole))
        encoding.follow(repeats[first + size :])
        answer = self._lower_loss(encoding, start)
        self._is_stuck = answer is False and is_whole and neighbourhood is _WIDEST
        return bool(answer) and self._incumbent.offer(self._trace.actions())

    def _pattern(
        self, start: Trace, window: list[Operator], passes: int, is_whole: bool
    ) -> list[Operator]:
        analysis = self._analysis
        layers = analysis.layers(start.end)
        operators = analysis.operators if is_whole else self._sample(layers, window)
        pattern = list(window)
        places = [analysis.random.randint(0, len(window)) for _ in range(passes)]
        for place in sorted(places, reverse=True):
            pattern[place:place] = analysis.pattern(layers, operators)
        return pattern

    def _sample(self, layers: Layers, window: list[Operator]) -> list[Operator]:
        """Take other ways to do what the window does, and one more way to lower the loss."""
        random = self._analysis.random
        conditions: list[Condition] = []
        if self._task.preferences:
            conditions.append(random.choice(self._task.preferences).condition)
        caused = {change for operator in window for change in operator.causes}
        for subgoal in conjuncts(self._task.goal):
            if not caused.isdisjoint(needs_of(subgoal)):
                conditions.append(subgoal)
        savers = random.sample(self._savers, min(1, len(self._savers)))
        return self._analysis.sample(layers, _SAMPLE_WIDTH, conditions, savers + window)

    def _lower_loss(self, encoding: Encoding, start: Trace) -> bool | None:
        """Take the best plan that is found. Say if there is a better one, or None if open."""
        script = encoding.script
        script.require(encoding.holds(self._task.goal))
        if self._savers:
            allowed = max(_LONG_PLAN, self._trace.steps) - start.steps
            script.require(script.is_positive(weighted_sum([(-1, encoding.length())], allowed)))
        encoding.count_violations(self._task.preferences)
        loss = encoding.value(self._task.loss)
        seconds = _CHECK_SECONDS + len(encoding) * _CHECK_SECONDS_PER_ACTION

        before = self._task.loss_in(self._trace.end)
        saving: Number = 0
        while True:
            below_target = weighted_sum([(-1, loss)], before - 2 * saving)
            answer = encoding.solve(script.is_positive(below_target, strict=True), seconds)
            if not answer:
                return True if saving else answer
            self._trace = start.then(encoding.solution())
            saving = before - self._task.loss_in(self._trace.end)
