"""Exact inequalities over the counts, and their rounding to rows that HiGHS handles safely."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from math import inf

from museplan.backends.mip import MAX_COEFFICIENT, Row
from museplan.base.numbers import Number, size
from museplan.ground.conditions import Literal
from museplan.planners.counts.net import Inequality, Net, Operator
from museplan.planners.counts.resources import common_divisor

_MAX_SIDE = 10**9
_CAP_ROUNDS = 4
MAX_CAP = 10**6
"""A larger cap on a count is dropped."""


def state_equation(net: Net) -> Iterator[Inequality]:
    """A place gives out no more tokens than it has got, less one if the goal or a test needs it.

    An operator that makes a literal true may find it true already. Counting that as a token only
    admits more. This is the state equation of van den Briel and others (2007), and Bonet (2013).
    """
    weights: dict[Literal, dict[Operator, Number]] = defaultdict(dict)
    for operator in net.operators:
        for place in operator.makes:
            weights[place][operator] = 1
        for place in operator.consumes:
            weights[place][operator] = -1
    for place in sorted(net.goal.needs.union(weights)):
        yield Inequality(weights[place], (place in net.goal.needs) - (place in net.initial))
    for test in net.operators:
        for place in sorted(test.needs - test.consumes) if test.is_test else ():
            yield Inequality({**weights[place], test: -1}, -(place in net.initial))


def conditional_effects(net: Net) -> Iterator[Inequality]:
    """A conditional effect fires no more often than its action."""
    for operator in net.operators:
        if operator.parent:
            yield Inequality({operator.parent: 1, operator: -1}, 0)


def unit_for(values: list[Number]) -> Number:
    """Return a unit in which the values are whole, or else the smallest that keeps them small."""
    unit = common_divisor(values) or 1
    largest = max(map(size, values), default=0)
    return unit * max(1, -(-largest // (unit * MAX_COEFFICIENT)))


def rounded_row(inequality: Inequality, columns: Mapping[Operator, int]) -> Row | None:
    """Return a row in small whole numbers that the inequality implies, or None if it says nothing.

    Counts are at least 0, so rounding a weight up keeps the inequality true. The sum is then
    whole, so the other side can be rounded up too.
    """
    unit = unit_for(list(set(inequality.weights.values())))
    terms = {}
    for operator, weight in inequality.weights.items():
        if coefficient := -(-weight // unit):
            terms[columns[operator]] = coefficient
    low = min(-(-inequality.low // unit), _MAX_SIDE)
    always_holds = low <= 0 and all(coefficient > 0 for coefficient in terms.values())
    return None if always_holds or low < -_MAX_SIDE else Row(terms, low)


def caps(rows: list[Row], count: int) -> list[float]:
    """Return how often each of so many operators can fire at most: a whole number, or infinity.

    In a row, what an operator takes is at most what all others can give.
    """
    most: list[float] = [inf] * count
    for _ in range(_CAP_ROUNDS):
        before = list(most)
        for row in rows:
            _lower_caps(row, most)
        if most == before:
            break
    return [cap if cap <= MAX_CAP else inf for cap in most]


def _lower_caps(row: Row, most: list[float]) -> None:
    given = [weight * most[column] for column, weight in row.terms.items() if weight > 0]
    if inf in given:
        return
    spare = max(sum(given) - row.low, 0)  # Finite caps are ints, so this is exact.
    for column, weight in row.terms.items():
        if weight < 0:
            most[column] = min(most[column], spare // -weight)
