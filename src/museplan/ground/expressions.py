"""Numeric expressions over numbered variables. Whatever is linear is kept as a linear form."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from museplan.base.numbers import Number, exact

Terms = tuple[tuple[int, Number], ...]
"""Variables in rising order, each with a coefficient other than 0."""


class Linear(NamedTuple):
    """A weighted sum of variables, plus a constant."""

    terms: Terms = ()
    constant: Number = 0


@dataclass(frozen=True, slots=True)
class Operation:
    """`+`, `*` or `/` of two expressions, where the result is not linear."""

    operator: str
    left: Expression
    right: Expression


Expression = Linear | Operation

ZERO = Linear()
ONE = Linear((), 1)


def variable(number: int) -> Linear:
    return Linear(((number, 1),))


def linear(coefficients: Mapping[int, Number], constant: Number = 0) -> Linear:
    """Return the linear form with these coefficients, of which any may be 0."""
    terms = [(number, exact(value)) for number, value in coefficients.items() if value]
    return Linear(tuple(sorted(terms)), exact(constant))


def constant_of(expression: Expression) -> Number | None:
    """Return the expression's value if it reads no variable, or else None."""
    if isinstance(expression, Linear) and not expression.terms:
        return expression.constant
    return None


def total(operands: Sequence[Expression]) -> Expression:
    """Return the sum of any number of expressions."""
    coefficients: dict[int, Number] = {}
    constant: Number = 0
    others = []
    for operand in operands:
        if isinstance(operand, Operation):
            others.append(operand)
            continue
        constant += operand.constant
        for number, coefficient in operand.terms:
            coefficients[number] = coefficients.get(number, 0) + coefficient

    result: Expression = linear(coefficients, constant)
    for other in others:
        result = other if result == ZERO else Operation("+", result, other)
    return result


def scaled(expression: Expression, factor: Number) -> Expression:
    if factor == 0:
        return ZERO
    if isinstance(expression, Operation):
        return Operation("*", Linear((), factor), expression)
    terms = [(number, exact(value * factor)) for number, value in expression.terms]
    return Linear(tuple(terms), exact(expression.constant * factor))


def difference(left: Expression, right: Expression) -> Expression:
    return total([left, scaled(right, -1)])


def product(left: Expression, right: Expression) -> Expression:
    for one, other in ((left, right), (right, left)):
        factor = constant_of(one)
        if factor is not None:
            return scaled(other, factor)
    return Operation("*", left, right)


def quotient(left: Expression, right: Expression) -> Expression:
    """Return `left / right`, which is 0 where `right` is. The grounder rules that case out."""
    divisor = constant_of(right)
    if divisor is None:
        return Operation("/", left, right)
    return scaled(left, Fraction(1, divisor)) if divisor else ZERO


def variables_in(expression: Expression) -> Iterator[int]:
    if isinstance(expression, Operation):
        yield from variables_in(expression.left)
        yield from variables_in(expression.right)
    else:
        for number, _ in expression.terms:
            yield number


def evaluate(expression: Expression, values: Sequence[Number]) -> Number:
    """Return the exact value of an expression, given that of each variable."""
    if isinstance(expression, Linear):
        result = expression.constant
        for number, coefficient in expression.terms:
            result += coefficient * values[number]
        return result

    left = evaluate(expression.left, values)
    right = evaluate(expression.right, values)
    if expression.operator == "+":
        return left + right
    if expression.operator == "*":
        return left * right
    return Fraction(left, right) if right else 0
