"""Finds out where a numeric expression may have no value.

A comparison that reads a missing value, or divides by zero, fails, and so does its negation. A
rewriting that takes "does not hold" for "the negation holds" would lose plans there, so it must
ask this module first.
"""

from collections.abc import Iterator, Mapping, Sequence
from math import prod

from museplan.pddl.formula import (
    Arithmetic,
    Exists,
    Expression,
    Fluent,
    Forall,
    Formula,
    Type,
    Variable,
    children,
    walk,
)
from museplan.pddl.task import Task

Scope = Mapping[str, Type]
"""The type of each variable that may occur."""


def scope_of(variables: Sequence[Variable]) -> Scope:
    return {variable.name: variable.type for variable in variables}


def divisors(formula: Formula) -> list[Expression]:
    """Return every expression that the formula divides by."""
    found = []
    for node in walk(formula):
        if isinstance(node, Arithmetic) and node.operator == "/":
            found.append(node.operands[1])
    return found


def scoped_fluents(formula: Formula, scope: Scope) -> Iterator[tuple[Fluent, Scope]]:
    """Yield each fluent of the formula, with the variables that are in scope where it stands."""
    if isinstance(formula, Fluent):
        yield formula, scope
    if isinstance(formula, Exists | Forall):
        scope = {**scope, **scope_of(formula.variables)}
    for child in children(formula):
        yield from scoped_fluents(child, scope)


def always_has_value(task: Task, fluent: Fluent, scope: Scope) -> bool:
    """Whether the fluent is sure to have a value, in every state and for any of its variables.

    No action takes a value away, so the initial state decides.
    """
    return fluent.args in task.values.get(fluent.name, {}) or is_total(task, fluent, scope)


def is_total(task: Task, fluent: Fluent, scope: Scope) -> bool:
    """Whether the function has an initial value for all objects that the arguments can be."""
    signature = task.functions[fluent.name]
    cells = prod(len(task.objects_of(type_)) for type_ in signature)
    if len(task.values.get(fluent.name, {})) < cells:
        return False

    # A full table is not enough: a variable's type may be wider than the function's argument.
    for term, type_ in zip(fluent.args, signature, strict=True):
        objects = task.objects_of(scope[term]).keys() if term in scope else {term}
        if not objects <= task.objects_of(type_).keys():
            return False
    return True
