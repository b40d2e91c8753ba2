"""Improves a plan by large neighbourhood search.

A *window* of the plan is reopened. Its actions keep their order but get new counts, and passes of
a pattern come before, amid or after them. The rest of the plan stays as it is. The solver is asked
for a smaller loss, and then for twice the saving, until it fails. This proves nothing about plans
outside the neighbourhoods.
"""

import time
from sys import maxsize
from typing import NamedTuple

from museplan.base.numbers import Number
from museplan.ground.conditions import Condition, conjuncts
from museplan.ground.expressions import scaled
from museplan.ground.task import GroundTask
from museplan.planners.incumbent import Incumbent
from museplan.planners.patterns.analysis import Analysis
from museplan.planners.patterns.encoding import MAX_PATTERN, Encoding, Rolling
from museplan.planners.patterns.layers import Layers
from museplan.planners.patterns.operators import Change, Operator, changes_that_raise, needs_of
from museplan.planners.patterns.schedule import Record, new_record, next_of
from museplan.planners.patterns.terms import weighted_sum
from museplan.planners.patterns.trace import Trace

_MAX_FAILURES = 60
"""In a row. Each repeat in the plan allows one more."""
_LONG_PLAN = 10_000
"""A metric may reward steps without end. No plan grows beyond so many."""


class Neighbourhood(NamedTuple):
    window: int
    """In repeats."""
    passes: int
    width: int | None
    """The achievers that a sample takes for each change, or None for all relevant actions."""
    digits: int = 0
    """As in `Rolling`."""


_WIDEST = Neighbourhood(window=maxsize, passes=6, width=None, digits=6)
_NEIGHBOURHOODS = (
    Neighbourhood(window=maxsize, passes=0, width=1),
    Neighbourhood(window=maxsize, passes=1, width=None),
    Neighbourhood(window=4, passes=1, width=1),
    Neighbourhood(window=4, passes=2, width=3, digits=6),
    Neighbourhood(window=8, passes=2, width=1),
    Neighbourhood(window=8, passes=2, width=None),
    Neighbourhood(window=16, passes=1, width=3),
    Neighbourhood(window=48, passes=1, width=1),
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
        self._read_incumbent()

    def run(self) -> None:
        """Offer better plans until many neighbourhoods in a row, or the widest, have none."""
        records = [new_record(each, self._size(each)) for each in _NEIGHBOURHOODS]
        records = [record for record in records if self._size(record.kind) <= MAX_PATTERN]
        failures = 0
        while failures < _MAX_FAILURES + len(self._trace.repeats):
            if self._incumbent.adopt_shared():
                self._read_incumbent()
                failures = 0
            record = next_of(records)
            started = time.process_time()
            has_better = self._explore(record)
            if has_better is False and record.kind is _WIDEST:
                return
            is_gain = bool(has_better) and self._incumbent.offer(self._trace.actions())
            failures = 0 if is_gain else failures + 1
            record.charge(time.process_time() - started, is_gain)

    def _size(self, neighbourhood: Neighbourhood) -> int:
        """Estimate the actions in its formula whose counts are open."""
        window = min(neighbourhood.window, len(self._trace.repeats))
        actions = len(self._analysis.operators)
        if neighbourhood.width:
            actions = min(actions, 2 * window * neighbourhood.width)
        return window + actions * neighbourhood.passes

    def _read_incumbent(self) -> None:
        """Irrelevant actions are left out, which does the plan no harm."""
        operators = {operator.action.step: operator for operator in self._analysis.operators}
        steps = [action.step for action in self._incumbent.plan or ()]
        self._trace = Trace.of(self._task, [operators[step] for step in steps if step in operators])
        self._incumbent.offer(self._trace.actions())

    def _explore(self, record: Record[Neighbourhood]) -> bool | None:
        """Move to a better plan in a neighbourhood. Say if there is one, or None if unknown."""
        neighbourhood = record.kind
        repeats = self._trace.repeats
        size = min(neighbourhood.window, len(repeats))
        first = self._analysis.random.randint(0, len(repeats) - size)
        start = self._trace.prefix(first)
        window = [repeat.operator for repeat in repeats[first : first + size]]
        pattern = self._pattern(neighbourhood, start, window)

        encoding = self._analysis.encoding(start.end, Rolling(_LONG_PLAN, neighbourhood.digits))
        encoding.extend(pattern)
        encoding.follow(repeats[first + size :])
        return self._lower_loss(encoding, start, record.check_seconds(len(pattern)))

    def _pattern(
        self, neighbourhood: Neighbourhood, start: Trace, window: list[Operator]
    ) -> list[Operator]:
        analysis = self._analysis
        layers = analysis.layers(start.end)
        operators = analysis.operators
        if neighbourhood.width:
            operators = self._sample(layers, neighbourhood.width, window)
        pattern = list(window)
        places = [analysis.random.randint(0, len(window)) for _ in range(neighbourhood.passes)]
        for place in sorted(places, reverse=True):
            pattern[place:place] = analysis.pattern(layers, operators)
        return pattern

    def _sample(self, layers: Layers, width: int, window: list[Operator]) -> list[Operator]:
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
        return self._analysis.sample(layers, width, conditions, savers + window)

    def _lower_loss(self, encoding: Encoding, start: Trace, seconds: float) -> bool | None:
        script = encoding.script
        script.require(encoding.holds(self._task.goal))
        if self._savers:
            allowed = max(_LONG_PLAN, self._trace.steps) - start.steps
            script.require(script.is_positive(weighted_sum([(-1, encoding.length())], allowed)))
        encoding.count_violations(self._task.preferences)
        loss = encoding.value(self._task.loss)

        before = self._task.loss_in(self._trace.end)
        saving: Number = 0
        while True:
            below_target = weighted_sum([(-1, loss)], before - 2 * saving)
            answer = encoding.solve(script.is_positive(below_target, strict=True), seconds)
            if not answer:
                return True if saving else answer
            self._trace = start.then(encoding.solution())
            saving = before - self._task.loss_in(self._trace.end)
