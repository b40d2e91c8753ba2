"""Translates unified-planning's expressions into conditions and numeric expressions."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from museplan.base.errors import UnsupportedError
from museplan.base.numbers import exact
from museplan.interop.up_names import Names
from museplan.pddl.formula import (
    FALSE,
    TRUE,
    Args,
    Arithmetic,
    Atom,
    Comparison,
    Condition,
    Exists,
    Expression,
    Fluent,
    Forall,
    Not,
    Variable,
    all_of,
    any_of,
)
from museplan.pddl.normaliser.missing_values import Scope, scope_of

# unified-planning has no `>` and `>=`. It swaps the sides instead.
_COMPARISONS = {"LT": "<", "LE": "<=", "EQUALS": "="}
_MIRRORED = {"<": ">", "<=": ">=", "=": "="}
_ARITHMETIC = {"PLUS": "+", "MINUS": "-", "TIMES": "*", "DIV": "/"}
_QUANTIFIERS: dict[str, type[Exists | Forall]] = {"EXISTS": Exists, "FORALL": Forall}


@dataclass(frozen=True)
class Translator:
    """Translates at one place in a problem. Its methods raise UnsupportedError."""

    names: Names
    variables: Mapping[Any, Variable] = field(default_factory=dict)
    """Ours for each parameter and variable of unified-planning's that is in scope."""
    declared: int = 0
    """The number of variables that were declared around this place, hidden ones included."""
    prefix: str = "?v"
    """A variable's name is this and a number."""

    @property
    def scope(self) -> Scope:
        return scope_of(list(self.variables.values()))

    def declare(self, given: Iterable[Any]) -> tuple[tuple[Variable, ...], Translator]:
        """Return our variables for these, and the translator for the place where they hold."""
        # Variables are numbered, since a parameter and two variables may all share one name.
        new = {}
        for number, item in enumerate(dict.fromkeys(given), self.declared):
            new[item] = Variable(f"{self.prefix}{number}", self.names.type(item.type))
        inner = replace(
            self, variables={**self.variables, **new}, declared=self.declared + len(new)
        )
        return tuple(new.values()), inner

    def condition(self, node: Any) -> Condition:
        kind = node.node_type.name
        if node.is_bool_constant():
            return TRUE if node.is_true() else FALSE
        if node.is_fluent_exp():
            return self.atom(node)
        if kind in _QUANTIFIERS:
            variables, inner = self.declare(node.variables())
            return _QUANTIFIERS[kind](variables, inner.condition(node.arg(0)))
        if kind == "EQUALS" and node.arg(0).type.is_user_type():
            return Atom("=", self.terms(node))
        if kind in _COMPARISONS:
            return self._comparison(node)
        return self._connective(node)

    def expression(self, node: Any) -> Expression:
        kind = node.node_type.name
        if node.is_int_constant() or node.is_real_constant():
            return exact(node.constant_value())
        if node.is_fluent_exp():
            return self.fluent(node)
        if kind in _ARITHMETIC:
            return Arithmetic(_ARITHMETIC[kind], tuple(map(self.expression, node.args)))
        raise UnsupportedError(f"the expression {node} is not supported")

    def atom(self, node: Any) -> Atom:
        return Atom(self._symbol(node), self.terms(node))

    def fluent(self, node: Any) -> Fluent:
        return Fluent(self._symbol(node), self.terms(node))

    def terms(self, node: Any) -> Args:
        """Return the node's arguments, which must be objects, parameters or variables."""
        return tuple(map(self._term, node.args))

    def _comparison(self, node: Any) -> Comparison:
        operator = _COMPARISONS[node.node_type.name]
        left, right = map(self.expression, node.args)
        if node.arg(0).is_constant():  # People write `(>= (fuel) 1)`, and families look for that.
            return Comparison(_MIRRORED[operator], right, left)
        return Comparison(operator, left, right)

    def _connective(self, node: Any) -> Condition:
        match node.node_type.name, [self.condition(arg) for arg in node.args]:
            case "AND", parts:
                return all_of(parts)
            case "OR", parts:
                return any_of(parts)
            case "NOT", [part]:
                return Not(part)
            case "IMPLIES", [premise, conclusion]:
                return any_of([Not(premise), conclusion])
            case "IFF", [left, right]:
                return any_of([all_of([left, right]), all_of([Not(left), Not(right)])])
        raise UnsupportedError(f"the condition {node} is not supported")

    def _symbol(self, node: Any) -> str:
        name = node.fluent().name
        if name not in self.names.fluents:
            raise UnsupportedError(f"the fluent '{name}' is not part of the problem")
        return self.names.fluents[name]

    def _term(self, node: Any) -> str:
        if node.is_object_exp() and node.object().name in self.names.objects:
            return self.names.objects[node.object().name]
        if node.is_parameter_exp() and node.parameter() in self.variables:
            return self.variables[node.parameter()].name
        if node.is_variable_exp() and node.variable() in self.variables:
            return self.variables[node.variable()].name
        raise UnsupportedError(f"{node} is no object of the problem, and no variable in scope")
