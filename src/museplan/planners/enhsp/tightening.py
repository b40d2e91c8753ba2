"""Optimises any metric with a planner that only reaches goals.

After each plan the goal also demands a better metric. The demanded gain doubles while plans keep
coming, and falls back to "any gain at all" when they stop. Only that last question can prove
the best plan optimal.
"""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from museplan.base.numbers import Number, size
from museplan.pddl import Task
from museplan.pddl.formula import (
    TOTAL_TIME,
    Comparison,
    Effect,
    Fluent,
    Formula,
    Update,
    all_of,
    fluents_in,
    rewrite,
)
from museplan.pddl.normaliser.tables import Tables
from museplan.pddl.task import Metric
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run


def tighten(run: Run, search: Callable[[Task, float], Outcome]) -> Outcome:
    """Improve the run's best plan. `search(task, seconds)` says UNSOLVABLE only with a proof."""
    gain: Number = 0
    nudged = None
    while run.best:
        before = run.best.value
        target = before + gain if run.task.maximises else before - gain
        outcome = search(better_than(run.task, target), run.remaining / (8 if gain else 1))
        if run.best.value != before:
            gain = 2 * size(run.best.value - before)
        elif gain and run.remaining:
            if outcome.status is Status.UNSOLVABLE:
                run.prove(target)
            gain = 0
        elif outcome.status is Status.UNSOLVABLE and not gain:
            return Outcome(Status.OPTIMAL)
        elif outcome.status is Status.SOLVED and before not in (nudged, 0):
            # In the planner's floats the same plan passed for better, so ask for a little more.
            nudged, gain = before, Fraction(size(before), 10**5)
        elif outcome.status is Status.TIMEOUT:
            return outcome
        else:
            return Outcome(
                Status.SOLVED, f"no better plan was found; {outcome.message}".rstrip("; ")
            )
    raise AssertionError("tightening starts from a plan")


def better_than(task: Task, value: Number) -> Task:
    """The task with no metric, whose plans are those with a metric strictly better than `value`."""
    metric = task.metric or Metric(TOTAL_TIME)
    expression = metric.expression
    if TOTAL_TIME in fluents_in(expression) and TOTAL_TIME.name not in task.functions:
        tables = Tables(task)
        steps = Fluent(tables.function("steps-taken", (), {(): 0}))

        def counted(node: Formula) -> Formula:
            return steps if node == TOTAL_TIME else node

        tick = Effect(Update("increase", steps, 1))
        actions = tuple(replace(action, effects=(*action.effects, tick)) for action in task.actions)
        task, expression = (
            tables.added_to(replace(task, actions=actions)),
            rewrite(expression, counted),
        )
    demand = Comparison(">" if metric.maximise else "<", expression, value)
    return replace(task, goal=all_of([task.goal, demand]), metric=None)
