"""When a condition on moving fluents can next change its truth.

Both sides of each comparison are linear in time. So a comparison changes its truth only at a
*crossing*: a time at which its sides are equal, or differ by just the tolerance. Between two
crossings, one test decides the whole condition.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from museplan.base.numbers import Number, exact
from museplan.pddl.formula import And, Comparison, Condition, Exists, Forall, Not, Or, substitute
from museplan.pddl.state import UndefinedError
from museplan.pddl.task import Task
from museplan.pddl.temporal.flows import Clock
from museplan.pddl.temporal.state import TimedState


def next_crossing(condition: Condition, state: TimedState, clock: Clock) -> Number | None:
    """Return a ground condition's first crossing after now, at the present rates, or None."""
    tolerance = state.task.tolerance
    levels = (-tolerance, 0, tolerance)
    now = clock.now
    delays = []
    for comparison in _ground_comparisons(state.task, condition):
        try:
            gap = state.excess(comparison)
            clock.now = now + 1
            slope = state.excess(comparison) - gap
        except UndefinedError:
            continue  # Only a happening can give it a value.
        finally:
            clock.now = now
        level = next(_levels_ahead(levels, gap, slope), None)
        if level is not None:
            delays.append(Fraction(level - gap, slope))
    return exact(now + min(delays)) if delays else None


def _levels_ahead(levels: Sequence[Number], gap: Number, slope: Number) -> Iterator[Number]:
    """Yield those of the ascending levels that the gap will reach, the nearest first."""
    if slope > 0:
        yield from (level for level in levels if level > gap)
    elif slope < 0:
        yield from (level for level in reversed(levels) if level < gap)


def _ground_comparisons(task: Task, condition: Condition) -> Iterable[Comparison]:
    match condition:
        case Comparison():
            yield condition
        case Not(part):
            yield from _ground_comparisons(task, part)
        case And(parts) | Or(parts):
            for part in parts:
                yield from _ground_comparisons(task, part)
        case Exists(variables, part) | Forall(variables, part):
            for binding in task.bindings(variables):
                yield from _ground_comparisons(task, substitute(part, binding))
