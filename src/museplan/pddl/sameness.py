"""Decides whether two tasks differ only in the names of their variables and in order.

Each task is brought into a canonical form, and the forms are compared. A variable becomes its
de Bruijn level: the number of variables that were declared around it before it. A level depends
on where a variable is declared and not on its name, so a consistent renaming changes nothing,
while a swap of two variables or a capture by an inner quantifier changes a level.

Conjuncts, disjuncts and rules become sets. Effects become multisets, since an `increase` that
stands twice is applied twice.

Equal forms have the same meaning, and a family's proofs rely on that. The converse does not hold:
`(+ a b)` differs from `(+ b a)`, and the order in which variables are declared counts.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence, Sized
from dataclasses import dataclass, field

from museplan.pddl.durative import DurativeAction, TimedEffect
from museplan.pddl.formula import (
    And,
    Arithmetic,
    Atom,
    Comparison,
    Effect,
    Exists,
    Fluent,
    Forall,
    Formula,
    Not,
    Or,
    Type,
    Update,
    Variable,
    children,
)
from museplan.pddl.metric import linear_loss
from museplan.pddl.task import Action, Preference, Rule, Task


def same_domain(one: Task, other: Task) -> bool:
    """Return whether the tasks have the same types, predicates, functions, rules and actions."""
    # The declarations are cheap to compare, and they tell almost all domains apart.
    if one.predicates != other.predicates or one.functions != other.functions:
        return False
    return one.types == other.types and _domain_form(one) == _domain_form(other)


def same_problem(one: Task, other: Task) -> bool:
    """Return whether the tasks have the same objects, initial state, goals and metric.

    Timed initial literals and fluents count as part of the initial state.
    Metrics are compared as linear forms, so the answer is False if one is not linear.
    """
    if linear_loss(one) is None or linear_loss(other) is None:
        return False
    return _problem_form(one) == _problem_form(other)


@dataclass(frozen=True)
class _Scope:
    """The variables that are declared around a formula."""

    levels: Mapping[str, int] = field(default_factory=dict)
    """The level of the innermost variable of each name."""
    depth: int = 0
    """How many variables there are, counting those that an inner one shadows."""

    def inside(self, variables: Sequence[Variable]) -> _Scope:
        """Return the scope within a declaration of the variables."""
        levels = dict(self.levels)
        for offset, variable in enumerate(variables):
            levels[variable.name] = self.depth + offset
        return _Scope(levels, self.depth + len(variables))


def _domain_form(task: Task) -> object:
    actions = {action.name: _action_form(action) for action in task.actions}
    durative_actions = {action.name: _durative_form(action) for action in task.durative_actions}
    strata = [set(map(_rule_form, stratum)) for stratum in task.strata]
    return actions, durative_actions, strata


def _problem_form(task: Task) -> object:
    loss = linear_loss(task) or {}
    return {
        "objects": task.objects,
        "facts": _non_empty(task.facts),
        "values": _non_empty(task.values),
        "timed initials": Counter(task.timed_initials),
        "goal": _form(task.goal, _Scope()),
        "preferences": Counter(map(_preference_form, task.preferences)),
        "maximises": task.maximises,
        "loss": {fluent: weight for fluent, weight in loss.items() if weight != 0},
    }


def _action_form(action: Action) -> object:
    scope = _Scope().inside(action.parameters)
    precondition = _form(action.precondition, scope)
    effects = Counter(_effect_form(effect, scope) for effect in action.effects)
    return _types(action.parameters), precondition, effects


def _effect_form(effect: Effect, outer: _Scope) -> Hashable:
    scope = outer.inside(effect.variables)
    condition = _form(effect.condition, scope)
    change = _form(effect.change, scope)
    return _types(effect.variables), condition, change


def _durative_form(action: DurativeAction) -> object:
    scope = _Scope().inside(action.parameters)
    duration = {(each.moment, _form(each.comparison, scope)) for each in action.duration}
    conditions = [_form(condition, scope) for condition in action.condition]
    effects = Counter(_timed_effect_form(effect, scope) for effect in action.effects)
    return _types(action.parameters), duration, conditions, effects


def _timed_effect_form(effect: TimedEffect, outer: _Scope) -> Hashable:
    scope = outer.inside(effect.variables)
    conditions = tuple(_form(condition, scope) for condition in effect.condition)
    change = _form(effect.change, scope)
    return effect.moment, _types(effect.variables), conditions, change


def _rule_form(rule: Rule) -> Hashable:
    return rule.name, _quantified_form(rule.parameters, rule.body, _Scope())


def _preference_form(preference: Preference) -> Hashable:
    condition = _quantified_form(preference.variables, preference.condition, _Scope())
    return preference.name, condition


def _form(formula: Formula, scope: _Scope) -> Hashable:
    """Return the canonical form of a condition, an expression or an update."""
    kind = type(formula).__name__
    match formula:
        case Atom(name, args) | Fluent(name, args):
            # A level is an int and an object's name is a str, so neither passes for the other.
            terms = tuple(scope.levels.get(arg, arg) for arg in args)
            return kind, name, terms
        case Not(part):
            return kind, _form(part, scope)
        case And(parts) | Or(parts):
            return _connective_form(kind, parts, scope)
        case Exists(variables, part) | Forall(variables, part):
            return kind, _quantified_form(variables, part, scope)
        case Comparison(">" | ">=" as operator, left, right):  # `a > b` is `b < a`.
            return _form(Comparison(operator.replace(">", "<"), right, left), scope)
        case Arithmetic() | Comparison() | Update():
            operands = tuple(_form(child, scope) for child in children(formula))
            return kind, formula.operator, operands
    return formula  # A number.


def _connective_form(kind: str, parts: Iterable[Formula], scope: _Scope) -> Hashable:
    forms = frozenset(_form(part, scope) for part in parts)
    if len(forms) == 1:  # `(and p p)` says the same as `p`.
        (only,) = forms
        return only
    return kind, forms


def _quantified_form(variables: Sequence[Variable], body: Formula, outer: _Scope) -> Hashable:
    return _types(variables), _form(body, outer.inside(variables))


def _types(variables: Sequence[Variable]) -> tuple[Type, ...]:
    return tuple(variable.type for variable in variables)


def _non_empty(tables: Mapping[str, Sized]) -> dict[str, Sized]:
    """Leave out empty tables, which say the same as missing ones."""
    return {name: table for name, table in tables.items() if table}
