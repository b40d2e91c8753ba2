"""Conditions, numeric expressions and effects, as immutable trees.

A *term* is an object's name or a ?variable. A formula is *ground* if it has no free variables.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import TypeVar, cast

from museplan.base.numbers import Number

Args = tuple[str, ...]
"""The terms to which a predicate, a function or an action is applied."""

Binding = Mapping[str, str]
"""The term that stands for each ?variable."""

Type = tuple[str, ...]
"""The alternatives of an `either` type. A plain type has one."""

OBJECT: Type = ("object",)


@dataclass(frozen=True, slots=True)
class Variable:
    """A typed variable. Its name includes the question mark."""

    name: str
    type: Type = OBJECT


# Numeric expressions. A number stands for itself.


@dataclass(frozen=True, slots=True)
class Fluent:
    """A function applied to terms, such as `(fuel ?truck)`."""

    name: str
    args: Args = ()


@dataclass(frozen=True, slots=True)
class Arithmetic:
    """`+` or `*` of any number of operands, or `-` or `/` of two."""

    operator: str
    operands: tuple[Expression, ...]


# Conditions.


@dataclass(frozen=True, slots=True)
class Atom:
    """A predicate applied to terms. Equality of objects is the predicate `=`."""

    name: str
    args: Args = ()


@dataclass(frozen=True, slots=True)
class Comparison:
    """`<`, `<=`, `=`, `>=` or `>` between two numeric expressions."""

    operator: str
    left: Expression
    right: Expression


@dataclass(frozen=True, slots=True)
class Not:
    """A negated condition. As an effect, it deletes an atom."""

    part: Condition


@dataclass(frozen=True, slots=True)
class And:
    """A conjunction. With no parts it is true."""

    parts: tuple[Condition, ...] = ()


@dataclass(frozen=True, slots=True)
class Or:
    """A disjunction. With no parts it is false."""

    parts: tuple[Condition, ...] = ()


@dataclass(frozen=True, slots=True)
class Exists:
    """The part holds for some choice of objects for the variables."""

    variables: tuple[Variable, ...]
    part: Condition


@dataclass(frozen=True, slots=True)
class Forall:
    """The part holds for every choice of objects for the variables."""

    variables: tuple[Variable, ...]
    part: Condition


# Effects.


@dataclass(frozen=True, slots=True)
class Update:
    """A numeric change: `assign`, `increase`, `decrease`, `scale-up` or `scale-down`."""

    operator: str
    fluent: Fluent
    amount: Expression


Expression = Number | Fluent | Arithmetic
Condition = Atom | Comparison | Not | And | Or | Exists | Forall
Change = Atom | Not | Update
Formula = Expression | Condition | Update

TRUE = And()
FALSE = Or()
TOTAL_COST = Fluent("total-cost")
TOTAL_TIME = Fluent("total-time")
"""In a metric, the number of steps or the makespan, unless the domain declares this function."""
DURATION = Fluent("?duration")
"""In a durative action, how long the step takes."""
IS_VIOLATED = "is-violated"
"""In a metric, the function that counts the violations of the preferences with a given name."""


@dataclass(frozen=True, slots=True)
class Effect:
    """One change, made for every value of the variables for which the condition holds.

    The reader flattens any nesting of `and`, `forall` and `when` into a list of these.
    """

    change: Change
    condition: Condition = TRUE
    variables: tuple[Variable, ...] = ()


SomeFormula = TypeVar("SomeFormula", bound=Formula)


# Building conditions.


def conjuncts(condition: Condition) -> tuple[Condition, ...]:
    """Return the parts of a conjunction, or else the condition as the only part."""
    return condition.parts if isinstance(condition, And) else (condition,)


def disjuncts(condition: Condition) -> tuple[Condition, ...]:
    """Return the parts of a disjunction, or else the condition as the only part."""
    return condition.parts if isinstance(condition, Or) else (condition,)


def all_of(conditions: Iterable[Condition]) -> Condition:
    """Return the conjunction of the conditions, with those that are conjunctions spliced in."""
    parts: list[Condition] = []
    for condition in conditions:
        parts.extend(conjuncts(condition))
    if FALSE in parts:
        return FALSE
    if len(parts) == 1:
        return parts[0]
    return And(tuple(parts))


def any_of(conditions: Iterable[Condition]) -> Condition:
    """Return the disjunction of the conditions, with those that are disjunctions spliced in."""
    parts: list[Condition] = []
    for condition in conditions:
        parts.extend(disjuncts(condition))
    if TRUE in parts:
        return TRUE
    if len(parts) == 1:
        return parts[0]
    return Or(tuple(parts))


# Looking into formulas.


def children(formula: Formula) -> tuple[Formula, ...]:
    """Return the formulas directly below this one. Terms are not formulas."""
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
    """Yield the formula and everything in it, in reading order."""
    stack = [formula]
    while stack:
        node = stack.pop()
        yield node
        stack.extend(reversed(children(node)))


def fluents_in(formula: Formula) -> Iterator[Fluent]:
    """Yield each occurrence of a fluent in the formula, in reading order."""
    for node in walk(formula):
        if isinstance(node, Fluent):
            yield node


def literals(condition: Condition, positive: bool = True) -> Iterator[tuple[Atom, bool]]:
    """Yield each atom of a condition, and whether it stands under an even number of negations."""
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


# Rewriting formulas.


def map_children(formula: SomeFormula, change: Callable[[Formula], Formula]) -> SomeFormula:
    """Return the formula with `change` applied to each of its `children`.

    `change` must turn conditions into conditions, and expressions into expressions.
    """
    parts = [change(child) for child in children(formula)]
    # One list, seen as whichever sort of children the formula has.
    conditions = cast("list[Condition]", parts)
    expressions = cast("list[Expression]", parts)

    result: Formula = formula
    match formula:
        case And():
            result = all_of(conditions)
        case Or():
            result = any_of(conditions)
        case Not():
            result = Not(conditions[0])
        case Exists(variables):
            result = Exists(variables, conditions[0])
        case Forall(variables):
            result = Forall(variables, conditions[0])
        case Arithmetic(operator):
            result = Arithmetic(operator, tuple(expressions))
        case Comparison(operator):
            left, right = expressions
            result = Comparison(operator, left, right)
        case Update(operator):
            fluent, amount = expressions
            result = Update(operator, cast(Fluent, fluent), amount)
    return cast(SomeFormula, result)


def rewrite(formula: SomeFormula, change: Callable[[Formula], Formula]) -> SomeFormula:
    """Return the formula with `change` applied to every node, children first."""
    with_new_children = map_children(formula, lambda child: rewrite(child, change))
    return cast(SomeFormula, change(with_new_children))


def substitute(formula: SomeFormula, binding: Binding) -> SomeFormula:
    """Return the formula with its free variables replaced as the binding says."""
    if isinstance(formula, Atom | Fluent):
        args = tuple(binding.get(arg, arg) for arg in formula.args)
        return cast(SomeFormula, type(formula)(formula.name, args))
    if isinstance(formula, Exists | Forall):
        # A quantifier's own variables hide outer ones of the same name.
        hidden = {variable.name for variable in formula.variables}
        binding = {name: term for name, term in binding.items() if name not in hidden}
    return map_children(formula, lambda child: substitute(child, binding))
