"""Interval arithmetic, in exact numbers. The only floats are the two infinities."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import inf
from typing import NamedTuple

from museplan.base.numbers import Number
from museplan.ground.expressions import Expression, Linear

End = Number | float


class Interval(NamedTuple):
    low: End
    high: End


EVERYTHING = Interval(-inf, inf)


def interval_of(
    expression: Expression, intervals: Sequence[Interval] | Mapping[int, Interval]
) -> Interval:
    """Return an interval that holds the expression's value, given one for each variable."""
    if isinstance(expression, Linear):
        result = Interval(expression.constant, expression.constant)
        for number, coefficient in expression.terms:
            low, high = intervals[number]
            if coefficient < 0:
                low, high = high, low
            result = _sum(result, Interval(_times(coefficient, low), _times(coefficient, high)))
        return result

    left = interval_of(expression.left, intervals)
    right = interval_of(expression.right, intervals)
    if expression.operator == "+":
        return _sum(left, right)
    if expression.operator == "/":
        right = _reciprocal(right)
    corners = [_times(one, other) for one in left for other in right]
    return Interval(min(corners), max(corners))


def plus(one: End, other: End) -> End:
    """Add two ends that are not opposite infinities. A huge number never becomes a float."""
    if isinstance(one, float):
        return one
    return other if isinstance(other, float) else one + other


def _sum(one: Interval, other: Interval) -> Interval:
    return Interval(plus(one.low, other.low), plus(one.high, other.high))


def _times(one: End, other: End) -> End:
    if one == 0 or other == 0:
        return 0
    if isinstance(one, float) or isinstance(other, float):
        return inf if (one > 0) == (other > 0) else -inf
    return one * other


def _reciprocal(interval: Interval) -> Interval:
    if interval.low <= 0 <= interval.high:
        return EVERYTHING
    high, low = (0 if isinstance(end, float) else Fraction(1, end) for end in interval)
    return Interval(low, high)
