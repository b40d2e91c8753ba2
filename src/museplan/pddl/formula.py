"""Conditions, numeric expressions and effects. A term is an object's name or a ?variable."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import TypeVar, cast

from museplan.base.numbers import Number

Args = tuple[str, ...]
Binding = Mapping[str, str]
Type = tuple[str, ...]
"""The alternatives of an `either` type; a plain type has one."""

OBJECT: Type = ("object",)


@dataclass(frozen=True, slots=True)
class Variable:
    name: str
    type: Type = OBJECT


@dataclass(frozen=True, slots=True)
class Fluent:
    name: str
    args: Args = ()


@dataclass(frozen=True, slots=True)
class Arithmetic:
    """`+` and `*` take any number of operands, `-` and `/` two."""

    operator: str
    operands: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Atom:
    """A predicate applied to terms. Equality of objects is the predicate `=`."""

    name: str
    args: Args = ()


@dataclass(frozen=True, slots=True)
class Comparison:
    operator: str
    left: Expression
    right: Expression


@dataclass(frozen=True, slots=True)
class Not:
    part: Condition


@dataclass(frozen=True, slots=True)
class And:
    parts: tuple[Condition, ...] = ()


@dataclass(frozen=True, slots=True)
class Or:
    parts: tuple[Condition, ...] = ()


@dataclass(frozen=True, slots=True)
class Exists:
    variables: tuple[Variable, ...]
    part: Condition


@dataclass(frozen=True, slots=True)
class Forall:
    variables: tuple[Variable, ...]
    part: Condition


@dataclass(frozen=True, slots=True)
class Update:
    """`assign`, `increase`, `decrease`, `scale-up` or `scale-down`."""

    operator: str
    fluent: Fluent
    amount: Expression


Expression = Number | Fluent | Arithmetic
Condition = Atom | Comparison | Not | And | Or | Exists | Forall
Change = Atom | Not | Update
Formula = Expression | Condition | Update

TRUE = And()
FALSE = Or()
TOTAL_TIME = Fluent("total-time")
TOTAL_COST = Fluent("total-cost")
IS_VIOLATED = "is-violated"
"""In a metric, the function of a preference's name."""


@dataclass(frozen=True, slots=True)
class Effect:
    """One change, made for every value of the variables for which the condition holds."""

    change: Change
    condition: Condition = TRUE
    variables: tuple[Variable, ...] = ()


F = TypeVar("F", bound=Formula)


def conjuncts(condition: Condition) -> tuple[Condition, ...]:
    """The parts that must all hold."""
    return condition.parts if isinstance(condition, And) else (condition,)


def all_of(conditions: Iterable[Condition]) -> Condition:
    """A flat conjunction."""
    parts = tuple(part for condition in conditions for part in conjuncts(condition))
    if FALSE in parts:
        return FALSE
    return parts[0] if len(parts) == 1 else And(parts)


def any_of(conditions: Iterable[Condition]) -> Condition:
    """A flat disjunction."""
    parts = tuple(p for c in conditions for p in (c.parts if isinstance(c, Or) else (c,)))
    if TRUE in parts:
        return TRUE
    return parts[0] if len(parts) == 1 else Or(parts)


def children(formula: Formula) -> tuple[Formula, ...]:
    match formula:
        case And(parts) | Or(parts):
            return parts
        case Not(part) | Exists(_, part) | Forall(_, part):
            return (part,)
        case Arithmetic(_, operands):
            return operands
        case Comparison(_, left, right) | Update(_, left, right):
            return left, right
    return ()


def walk(formula: Formula) -> Iterator[Formula]:
    """The formula and everything in it, in reading order."""
    stack = [formula]
    while stack:
        node = stack.pop()
        yield node
        stack.extend(reversed(children(node)))


def fluents_in(formula: Formula) -> Iterator[Fluent]:
    return (node for node in walk(formula) if isinstance(node, Fluent))


def map_children(formula: F, change: Callable[[Formula], Formula]) -> F:
    """The formula with `change` applied to each direct child. It must keep each child's sort."""
    parts = [change(child) for child in children(formula)]
    conditions, terms = cast(list[Condition], parts), cast(list[Expression], parts)
    result: Formula = formula
    match formula:
        case And():
            result = all_of(conditions)
        case Or():
            result = any_of(conditions)
        case Not():
            result = Not(conditions[0])
        case Exists() | Forall():
            result = type(formula)(formula.variables, conditions[0])
        case Arithmetic():
            result = Arithmetic(formula.operator, tuple(terms))
        case Comparison():
            result = Comparison(formula.operator, terms[0], terms[1])
        case Update():
            result = Update(formula.operator, cast(Fluent, parts[0]), terms[1])
    return cast(F, result)


def rewrite(formula: F, change: Callable[[Formula], Formula]) -> F:
    """The formula with `change` applied to every node, children first."""
    return cast(F, change(map_children(formula, lambda child: rewrite(child, change))))


def substitute(formula: F, binding: Binding) -> F:
    """The formula with its free variables replaced."""
    if isinstance(formula, Atom | Fluent):
        args = tuple(binding.get(arg, arg) for arg in formula.args)
        return cast(F, type(formula)(formula.name, args))
    if isinstance(formula, Exists | Forall):
        bound = {variable.name for variable in formula.variables}
        binding = {name: value for name, value in binding.items() if name not in bound}
    return map_children(formula, lambda child: substitute(child, binding))


def literals(condition: Condition, positive: bool = True) -> Iterator[tuple[Atom, bool]]:
    """Each atom of a condition, and whether it stands under an even number of negations."""
    match condition:
        case Atom():
            yield condition, positive
        case Not(part):
            yield from literals(part, not positive)
        case Exists(_, part) | Forall(_, part):
            yield from literals(part, positive)
        case And(parts) | Or(parts):
            for part in parts:
                yield from literals(part, positive)
