"""Conditions, expressions and effects, checked against the declarations."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import count

from museplan.base.errors import suggestion
from museplan.base.numbers import Number, parse_number
from museplan.pddl.formula import (
    IS_VIOLATED,
    OBJECT,
    TOTAL_COST,
    TOTAL_TIME,
    TRUE,
    Args,
    Arithmetic,
    Atom,
    Comparison,
    Condition,
    Effect,
    Exists,
    Expression,
    Fluent,
    Forall,
    Not,
    Type,
    Update,
    Variable,
    all_of,
    any_of,
)
from museplan.pddl.reader.symbols import Symbols
from museplan.pddl.reader.syntax import Node, Source
from museplan.pddl.task import Preference
from museplan.pddl.writer import type_text

Scope = Mapping[str, Variable]
"""The variable that each ?name in the text stands for."""

_COMPARISONS = ("<", "<=", "=", ">=", ">")
_UPDATES = ("assign", "increase", "decrease", "scale-up", "scale-down")
_CONNECTIVES = ("and", "or", "not", "imply", "exists", "forall", "when")
_TRAJECTORIES = """always sometime within at-most-once sometime-after sometime-before always-within
    hold-during hold-after"""
_UNSUPPORTED = {
    "preference": "preferences other than those of the goal",
    IS_VIOLATED: "is-violated outside the metric",
    **{name: f"trajectory constraints ({name})" for name in _TRAJECTORIES.split()},
    "oneof": "non-deterministic effects (oneof)",
    "unknown": "unknown facts",
    "probabilistic": "probabilistic effects",
    **{name: f"functions such as '{name}'" for name in ("^", "abs", "sqrt", "sin", "cos", "log")},
}


class FormulaReader:
    """Reads the formulas of one file."""

    def __init__(self, source: Source, symbols: Symbols, in_domain: bool) -> None:
        self.source = source
        self.symbols = symbols
        self.in_domain = in_domain
        self.in_metric = False
        self.preferences: list[Preference] = []

    def bind(self, node: Node, start: int, outer: Scope) -> tuple[tuple[Variable, ...], Scope]:
        """Declare variables. One that hides an outer one is renamed, so nothing is captured."""
        declared = self.symbols.variables(self.source, node, start)
        scope, taken = dict(outer), {variable.name for variable in outer.values()}
        own: dict[str, Variable] = {}
        for variable in declared:
            name = variable.name
            if name in own:
                self.source.fail(f"the variable '{name}' is declared twice", node)
            if name in taken:
                fresh = next(n for i in count(2) if (n := f"{name}-{i}") not in taken)
                scope[f" {len(scope)}"] = outer.get(name, variable)  # Keeps the hidden name taken.
                variable = replace(variable, name=fresh)
            taken.add(variable.name)
            own[name] = scope[name] = variable
        return tuple(own.values()), scope

    def condition(self, parent: Node, index: int, scope: Scope) -> Condition:
        source = self.source
        node = source.sublist(parent, index, "a condition")
        head = node.head
        if not node:
            return TRUE
        if node[:2] == ["at", "end"] and isinstance(node[-1], Node):
            source.unsupported("trajectory constraints (at end)", node)
        if self._is_atom(node):
            return self.atom(node, scope)
        if head in ("and", "or"):
            parts = [self.condition(node, i, scope) for i in range(1, len(node))]
            return all_of(parts) if head == "and" else any_of(parts)
        source.expect_length(node, 1 if head == "not" else 2)
        if head == "not":
            return Not(self.condition(node, 1, scope))
        if head == "imply":
            return any_of([Not(self.condition(node, 1, scope)), self.condition(node, 2, scope)])
        if head in ("exists", "forall"):
            variables, inner = self.bind(source.sublist(node, 1, "variables"), 0, scope)
            return (Exists if head == "exists" else Forall)(
                variables, self.condition(node, 2, inner)
            )
        if head not in _COMPARISONS:
            source.fail(f"'{head}' belongs in an effect, not in a condition", node, 0)
        if head == "=" and self._is_term(node[1]) and self._is_term(node[2]):
            return Atom("=", self.arguments(node, (OBJECT, OBJECT), scope))
        return Comparison(head, self.expression(node, 1, scope), self.expression(node, 2, scope))

    def effects(self, parent: Node, index: int, scope: Scope) -> Iterator[Effect]:
        source = self.source
        node = source.sublist(parent, index, "an effect")
        head = node.head
        if not node or head == "and":
            for i in range(1, len(node)):
                yield from self.effects(node, i, scope)
            return
        if self._is_atom(node):
            yield Effect(self.atom(node, scope))
            return
        if head not in ("not", "forall", "when", *_UPDATES):
            hint = "; use 'assign' to set a value" * (head == "=")
            source.fail(f"'{head}' belongs in a condition, not in an effect{hint}", node, 0)
        source.expect_length(node, 1 if head == "not" else 2)
        if head == "not":
            yield Effect(Not(self.atom(source.sublist(node, 1, "a fact"), scope)))
        elif head == "forall":
            variables, inner = self.bind(source.sublist(node, 1, "variables"), 0, scope)
            for effect in self.effects(node, 2, inner):
                yield replace(effect, variables=variables + effect.variables)
        elif head == "when":
            condition = self.condition(node, 1, scope)
            for effect in self.effects(node, 2, scope):
                yield replace(effect, condition=all_of([condition, effect.condition]))
        else:
            fluent = self.expression(node, 1, scope)
            if not isinstance(fluent, Fluent):
                source.fail(f"'{head}' needs a function to change", node, 1)
            yield Effect(Update(head, fluent, self.expression(node, 2, scope)))

    def expression(self, parent: Node, index: int, scope: Scope) -> Expression:
        source, node = self.source, parent[index]
        if isinstance(node, str):
            value = self.number(parent, index)
            return self._bare_fluent(node, parent, index) if value is None else value
        head = source.word(node, 0, "a function or an operator")
        if head not in ("+", "-", "*", "/"):
            if len(node) == 1 and (value := self.number(node, 0)) is not None:
                return value
            return self.fluent(node, scope)
        operands = tuple(self.expression(node, i, scope) for i in range(1, len(node)))
        if head == "-" and len(operands) == 1:
            only = operands[0]
            return Arithmetic("-", (0, only)) if isinstance(only, Fluent | Arithmetic) else -only
        if head in "-/" or not operands:
            source.expect_length(node, 2)
        return Arithmetic(head, operands) if len(operands) > 1 else operands[0]

    def number(self, node: Node, index: int) -> Number | None:
        item = node[index]
        try:
            return parse_number(item) if isinstance(item, str) else None
        except OverflowError as error:
            self.source.fail(str(error), node, index)

    def atom(self, node: Node, scope: Scope) -> Atom:
        name = self.source.word(node, 0, "a predicate")
        if name not in self.symbols.predicates:
            if name in self.symbols.functions:
                self.source.fail(f"'{name}' is a function, not a predicate", node, 0)
            self._unknown("predicate", node, [*self.symbols.predicates, *_CONNECTIVES, *_UPDATES])
        return Atom(name, self.arguments(node, self.symbols.predicates[name], scope))

    def fluent(self, node: Node, scope: Scope) -> Fluent:
        name, functions = self.source.word(node, 0, "a function"), self.symbols.functions
        if name == TOTAL_TIME.name and self.in_metric and name not in functions:
            self.source.expect_length(node, 0)
            return TOTAL_TIME
        if name == IS_VIOLATED and self.in_metric and name not in functions:
            self.source.expect_length(node, 1)
            named = self.source.word(node, 1, "a preference's name")
            if named not in (known := [preference.name for preference in self.preferences]):
                self.source.fail(f"unknown preference '{named}'{suggestion(named, known)}", node, 1)
            return Fluent(IS_VIOLATED, (named,))
        if name == TOTAL_COST.name and name not in functions:
            self.source.warn("(total-cost) is not declared in :functions; declaring it", node)
            functions[name] = ()
        if name not in functions:
            if name in self.symbols.predicates:
                self.source.fail(f"'{name}' is a predicate, not a function", node, 0)
            self._unknown("function", node, list(functions))
        return Fluent(name, self.arguments(node, functions[name], scope))

    def arguments(self, node: Node, signature: tuple[Type, ...], scope: Scope) -> Args:
        source, symbols = self.source, self.symbols
        source.expect_length(node, len(signature))
        args = []
        for index, wanted in enumerate(signature, 1):
            name = source.word(node, index, "an object or a variable")
            if name in scope:
                own, fits = scope[name].type, symbols.may_be(scope[name].type, wanted)
            elif name in symbols.objects:
                own = symbols.objects[name]
                fits = symbols.is_a(own, wanted)
                if self.in_domain and name not in symbols.constants:
                    source.warn(f"'{name}' is no constant; using the problem's object", node, index)
            else:
                kind = "variable" if name.startswith("?") else "object"
                hint = suggestion(name, [*scope, *symbols.objects])
                source.fail(f"unknown {kind} '{name}'{hint}", node, index)
            if not fits:
                needs = f"argument {index} of '{node.head}' must be of type {type_text(wanted)}"
                source.fail(f"{needs}, but '{name}' is of type {type_text(own)}", node, index)
            args.append(scope[name].name if name in scope else name)
        return tuple(args)

    def _is_atom(self, node: Node) -> bool:
        if node.head not in (*_CONNECTIVES, *_COMPARISONS, *_UPDATES):
            return True
        # A predicate may be called 'assign', say: its arguments are words, never lists.
        return node.head in self.symbols.predicates and all(isinstance(i, str) for i in node)

    def _is_term(self, item: Node | str) -> bool:
        if isinstance(item, Node):
            return False
        if item in self.symbols.objects or item.startswith("?"):
            return True
        return item not in self.symbols.functions and item[0] not in "+-.0123456789"

    def _bare_fluent(self, name: str, parent: Node, index: int) -> Fluent:
        functions = self.symbols.functions
        if name == TOTAL_TIME.name and self.in_metric:
            return TOTAL_TIME
        if name == "#t":
            self.source.unsupported("continuous effects (#t)", parent, index)
        if functions.get(name) != ():
            cause = f"expected a number or a function in brackets, not '{name[:60]}'"
            self.source.fail(cause + suggestion(name, functions), parent, index)
        self.source.warn(f"'{name}' lacks its brackets; reading it as ({name})", parent, index)
        return Fluent(name)

    def _unknown(self, kind: str, node: Node, known: list[str]) -> None:
        if node.head in _UNSUPPORTED:
            self.source.unsupported(_UNSUPPORTED[node.head], node)
        self.source.fail(f"unknown {kind} '{node.head}'{suggestion(node.head, known)}", node, 0)
