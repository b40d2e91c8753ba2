"""Reads numeric expressions and the arguments of atoms, checked against the declarations."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NoReturn

from museplan.base.errors import suggestion
from museplan.base.numbers import Number, parse_number
from museplan.pddl.formula import (
    DURATION,
    IS_VIOLATED,
    TOTAL_COST,
    TOTAL_TIME,
    Args,
    Arithmetic,
    Expression,
    Fluent,
    Type,
    Variable,
)
from museplan.pddl.reader.symbols import Symbols
from museplan.pddl.reader.syntax import MAX_QUOTED, Node, Source
from museplan.pddl.writer import type_text

Scope = Mapping[str, Variable]
"""The variable that each ?name in the text stands for. See `FormulaReader.bind`."""

_OPERATORS = ("+", "-", "*", "/")
_TRAJECTORY_OPERATORS = (
    "always",
    "sometime",
    "within",
    "at-most-once",
    "sometime-after",
    "sometime-before",
    "always-within",
    "hold-during",
    "hold-after",
)
_OTHER_FUNCTIONS = ("^", "abs", "sqrt", "sin", "cos", "log")

# Words of other dialects. They count as such only if the domain does not declare them.
_UNSUPPORTED = {
    "preference": "preferences other than those of the goal",
    IS_VIOLATED: "is-violated outside the metric",
    "oneof": "non-deterministic effects (oneof)",
    "unknown": "unknown facts",
    "probabilistic": "probabilistic effects",
    **{name: f"trajectory constraints ({name})" for name in _TRAJECTORY_OPERATORS},
    **{name: f"functions such as '{name}'" for name in _OTHER_FUNCTIONS},
}


class ExpressionReader:
    """Reads the expressions of one file. `in_domain` says that this is the domain file."""

    def __init__(self, source: Source, symbols: Symbols, in_domain: bool = False) -> None:
        self.source = source
        self.symbols = symbols
        self.in_domain = in_domain

    def expression(self, parent: Node, index: int, scope: Scope) -> Expression:
        """Read an item as a number, a fluent or a calculation."""
        node = parent[index]
        if isinstance(node, str):
            value = self.number(parent, index)
            if value is not None:
                return value
            return self.bare_fluent(node, parent, index)

        head = self.source.word(node, 0, "a function or an operator")
        if head in _OPERATORS:
            return self._arithmetic(node, scope)
        if len(node) == 1:
            # Some files put a number in brackets.
            value = self.number(node, 0)
            if value is not None:
                return value
        return self.fluent(node, scope)

    def number(self, node: Node, index: int) -> Number | None:
        """Return an item's value if it is a numeric literal, or else None."""
        item = node[index]
        if not isinstance(item, str):
            return None
        try:
            return parse_number(item)
        except OverflowError as error:
            self.source.fail(str(error), node, index)

    def fluent(self, node: Node, scope: Scope) -> Fluent:
        """Read `(FUNCTION TERM...)`."""
        functions = self.symbols.functions
        name = self.source.word(node, 0, "a function")
        if name not in functions:
            if name == TOTAL_COST.name:
                self.source.warn("(total-cost) is not declared in :functions; declaring it", node)
                functions[name] = ()
            elif name in self.symbols.predicates:
                self.source.fail(f"'{name}' is a predicate, not a function", node, 0)
            else:
                self.fail_unknown("function", node, functions)
        return Fluent(name, self.arguments(node, functions[name], scope))

    def bare_fluent(self, name: str, parent: Node, index: int) -> Fluent:
        """Read a word as a function without arguments whose brackets were left out."""
        functions = self.symbols.functions
        if name in ("#t", DURATION.name):
            self.source.fail(f"'{name}' has a meaning only in a durative action", parent, index)
        if functions.get(name) != ():
            cause = f"expected a number or a function in brackets, not '{name[:MAX_QUOTED]}'"
            self.source.fail(cause + suggestion(name, functions), parent, index)
        self.source.warn(f"'{name}' lacks its brackets; reading it as ({name})", parent, index)
        return Fluent(name)

    def arguments(self, node: Node, signature: tuple[Type, ...], scope: Scope) -> Args:
        """Read the items after a list's head as terms of the given types."""
        # This runs for every fact of a problem, so it makes as few calls as it can.
        source = self.source
        symbols = self.symbols
        source.expect_arguments(node, len(signature))
        args = []
        for index, wanted in enumerate(signature, 1):
            name = source.word(node, index, "an object or a variable")
            if name in scope:
                term = scope[name].name
                own = scope[name].type
                fits = symbols.may_be(own, wanted)
            elif name in symbols.objects:
                term = name
                own = symbols.objects[name]
                fits = symbols.is_a(own, wanted)
                if self.in_domain and name not in symbols.constants:
                    source.warn(f"'{name}' is no constant; using the problem's object", node, index)
            else:
                kind = "variable" if name.startswith("?") else "object"
                hint = suggestion(name, [*scope, *symbols.objects])
                source.fail(f"unknown {kind} '{name}'{hint}", node, index)

            if not fits:
                demand = f"argument {index} of '{node.head}' must be of type {type_text(wanted)}"
                source.fail(f"{demand}, but '{name}' is of type {type_text(own)}", node, index)
            args.append(term)
        return tuple(args)

    def fail_unknown(self, kind: str, node: Node, known: Iterable[str]) -> NoReturn:
        """Raise the error for a list whose head is not a declared predicate or function."""
        name = node.head
        if name in _UNSUPPORTED:
            self.source.unsupported(_UNSUPPORTED[name], node)
        self.source.fail(f"unknown {kind} '{name}'{suggestion(name, known)}", node, 0)

    def _arithmetic(self, node: Node, scope: Scope) -> Expression:
        operator = node.head
        operands = [self.expression(node, index, scope) for index in range(1, len(node))]
        if operator == "-" and len(operands) == 1:
            return _negated(operands[0])
        if operator in ("-", "/") or not operands:
            self.source.expect_arguments(node, 2)
        if len(operands) == 1:  # A sum or a product of one.
            return operands[0]
        return Arithmetic(operator, tuple(operands))


class MetricReader(ExpressionReader):
    """Reads a metric, which alone may use (total-time) and (is-violated NAME).

    A function that the domain declares hides a built-in one of the same name.
    """

    def __init__(self, source: Source, symbols: Symbols, preference_names: Sequence[str]) -> None:
        super().__init__(source, symbols)
        self._preference_names = preference_names

    def fluent(self, node: Node, scope: Scope) -> Fluent:
        is_declared = node.head in self.symbols.functions
        if node.head == TOTAL_TIME.name and not is_declared:
            self.source.expect_arguments(node, 0)
            return TOTAL_TIME
        if node.head == IS_VIOLATED and not is_declared:
            return self._violations(node)
        return super().fluent(node, scope)

    def bare_fluent(self, name: str, parent: Node, index: int) -> Fluent:
        if name == TOTAL_TIME.name:  # It is often written so, and needs no warning.
            return TOTAL_TIME
        return super().bare_fluent(name, parent, index)

    def _violations(self, node: Node) -> Fluent:
        self.source.expect_arguments(node, 1)
        name = self.source.word(node, 1, "a preference's name")
        if name not in self._preference_names:
            hint = suggestion(name, self._preference_names)
            self.source.fail(f"unknown preference '{name}'{hint}", node, 1)
        return Fluent(IS_VIOLATED, (name,))


def _negated(expression: Expression) -> Expression:
    if isinstance(expression, Fluent | Arithmetic):
        return Arithmetic("-", (0, expression))
    return -expression
