"""Conditions over numbered facts and variables, in negation normal form.

Unlike those of PDDL they are two-valued, so each has a negation.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from museplan.base.numbers import Number
from museplan.ground.expressions import Expression, constant_of, evaluate, scaled


class Literal(NamedTuple):
    """A fact is true, or it is false."""

    fact: int
    truth: bool = True

    @property
    def opposite(self) -> Literal:
        return Literal(self.fact, not self.truth)


class Constraint(NamedTuple):
    """An expression is at least 0, or if `strict` above 0. An equation is two of these."""

    expression: Expression
    strict: bool = False


@dataclass(frozen=True, slots=True)
class AllOf:
    parts: tuple[Condition, ...] = ()


@dataclass(frozen=True, slots=True)
class AnyOf:
    parts: tuple[Condition, ...] = ()


Condition = Literal | Constraint | AllOf | AnyOf

TRUE = AllOf()
FALSE = AnyOf()


def all_of(conditions: Iterable[Condition]) -> Condition:
    """Return the conjunction, flat and without repeats. It reads no further than a false part."""
    parts: dict[Condition, None] = {}
    for condition in conditions:
        if isinstance(condition, AllOf):
            parts.update(dict.fromkeys(condition.parts))
        elif isinstance(condition, AnyOf) and not condition.parts:
            return FALSE
        else:
            parts[condition] = None
    return next(iter(parts)) if len(parts) == 1 else AllOf(tuple(parts))


def any_of(conditions: Iterable[Condition]) -> Condition:
    """Return the disjunction, flat and without repeats. It reads no further than a true part."""
    parts: dict[Condition, None] = {}
    for condition in conditions:
        if isinstance(condition, AnyOf):
            parts.update(dict.fromkeys(condition.parts))
        elif isinstance(condition, AllOf) and not condition.parts:
            return TRUE
        else:
            parts[condition] = None
    return next(iter(parts)) if len(parts) == 1 else AnyOf(tuple(parts))


def constraint(expression: Expression, strict: bool = False) -> Condition:
    """Return a Constraint, or its truth value if the expression is constant."""
    value = constant_of(expression)
    if value is None:
        return Constraint(expression, strict)
    is_met = value > 0 if strict else value >= 0
    return TRUE if is_met else FALSE


def is_zero(expression: Expression) -> Condition:
    return all_of([constraint(expression), constraint(scaled(expression, -1))])


def negation(condition: Condition) -> Condition:
    if isinstance(condition, Literal):
        return condition.opposite
    if isinstance(condition, Constraint):
        return Constraint(scaled(condition.expression, -1), not condition.strict)
    join = any_of if isinstance(condition, AllOf) else all_of
    return join(negation(part) for part in condition.parts)


def conjuncts(condition: Condition) -> tuple[Condition, ...]:
    """Return the parts of a conjunction, or else the condition as the only part."""
    return condition.parts if isinstance(condition, AllOf) else (condition,)


def leaves(condition: Condition) -> Iterator[Literal | Constraint]:
    """Yield each literal and each constraint in the condition, however deep."""
    if isinstance(condition, AllOf | AnyOf):
        for part in condition.parts:
            yield from leaves(part)
    else:
        yield condition


def holds(condition: Condition, facts: Container[int], values: Sequence[Number]) -> bool:
    """Whether the condition holds, given the true facts and the value of each variable."""
    if isinstance(condition, Literal):
        return (condition.fact in facts) == condition.truth
    if isinstance(condition, Constraint):
        value = evaluate(condition.expression, values)
        return value > 0 if condition.strict else value >= 0

    # One false part decides a conjunction, and one true part a disjunction.
    deciding = isinstance(condition, AnyOf)
    for part in condition.parts:
        if holds(part, facts, values) == deciding:
            return deciding
    return not deciding
