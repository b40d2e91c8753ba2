"""Reads numeric expressions and the arguments of atoms, checked against the declarations."""

from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from itertools import chain
from typing import NoReturn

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
from museplan.pddl.reader.report import SkippedError
from museplan.pddl.reader.symbols import Symbols
from museplan.pddl.reader.syntax import MAX_QUOTED, Node, Source, wrong_count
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
        self.schema = 0
        """The first token of the action or rule. An unknown variable is reported once in each."""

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

    def operands(self, node: Node, scope: Scope) -> list[Expression]:
        """Read the items after a list's head as expressions. Each gets its own errors."""
        operands = []
        for index in range(1, len(node)):
            with suppress(SkippedError):
                operands.append(self.expression(node, index, scope))
        if len(operands) < len(node) - 1:
            raise SkippedError
        return operands

    def number(self, node: Node, index: int) -> Number | None:
        """Return an item's value if it is a numeric literal, or else None."""
        item = node[index]
        if not isinstance(item, str):
            return None
        try:
            return parse_number(item)
        except OverflowError as error:
            self.source.fail(str(error), node, index, "limit")

    def fluent(self, node: Node, scope: Scope) -> Fluent:
        """Read `(FUNCTION TERM...)`."""
        functions = self.symbols.functions
        name = self.source.word(node, 0, "a function")
        if name not in functions:
            if name == TOTAL_COST.name:
                guess = "(total-cost) is not declared in :functions; declaring it"
                self.source.warn("undeclared-total-cost", guess, node)
                functions[name] = ()
            elif name in self.symbols.predicates:
                self.fail_other_kind(f"'{name}' is a predicate, not a function", node)
            else:
                self.fail_unknown("function", node, functions)
        return Fluent(name, self.arguments(node, functions[name], scope))

    def bare_fluent(self, name: str, parent: Node, index: int) -> Fluent:
        """Read a word as a function without arguments whose brackets were left out."""
        functions = self.symbols.functions
        if name in ("#t", DURATION.name):
            self.source.fail(f"'{name}' has a meaning only in a durative action", parent, index)
        if functions.get(name) != ():
            if name in self.source.report.excused:
                raise SkippedError
            if name in functions:
                cause = f"'{name}' takes arguments, so it needs brackets: ({name} ...)"
                self.source.fail(cause, parent, index)
            cause = f"expected a number or a function in brackets, not '{name[:MAX_QUOTED]}'"
            self.source.fail(cause + self.source.report.suggestion(name, functions), parent, index)
        guess = f"'{name}' lacks its brackets; reading it as ({name})"
        self.source.warn("function-without-brackets", guess, parent, index)
        return Fluent(name)

    def arguments(self, node: Node, signature: tuple[Type, ...], scope: Scope) -> Args:
        """Read the items after a list's head as terms of the given types."""
        # This runs for every fact of a problem, so it makes as few calls as it can.
        symbols = self.symbols
        if len(node) != len(signature) + 1:
            self._fail_count(node, len(signature))
        args = []
        for index, wanted in enumerate(signature, 1):
            name = node[index]
            if not isinstance(name, str):
                self._fail_list_as_term(node, index)
            term = name
            if name in scope:
                term = scope[name].name
                own = scope[name].type
                if not symbols.may_be(own, wanted):
                    self._report_type(node, index, own, wanted)
            elif name in symbols.objects:
                own = symbols.objects[name]
                if not symbols.is_a(own, wanted):
                    self._report_type(node, index, own, wanted)
                if self.in_domain and name not in symbols.constants:
                    guess = f"'{name}' is no constant; using the problem's object"
                    self.source.warn("undeclared-constant", guess, node, index)
            else:
                self._report_term(name, node, index, scope)
            args.append(term)
        return tuple(args)

    def fail_unknown(self, what: str, node: Node, known: Iterable[str]) -> NoReturn:
        """Fail for a list whose head is not a declared predicate or function."""
        name = node.head
        if name in _UNSUPPORTED:
            self.source.unsupported(_UNSUPPORTED[name], node)
        self.symbols.report_unknown(self.source, what, name, known, (node, 0))
        self.symbols.undeclared.add(name)
        raise SkippedError

    def fail_other_kind(self, cause: str, node: Node) -> NoReturn:
        """Fail for a predicate that is used as a function, or the reverse."""
        if node.head not in self.source.report.excused:
            self.source.error(cause, node, 0, "wrong-type", group=cause)
        raise SkippedError

    # If a declaration is wrong, all its uses are. So the errors about one name form a group.

    def _fail_count(self, node: Node, count: int) -> NoReturn:
        if node.head not in self.source.report.excused:
            cause = wrong_count(node, count)
            self.source.error(cause, node, kind="argument-count", group=cause)
        raise SkippedError

    def _fail_list_as_term(self, node: Node, index: int) -> NoReturn:
        item = node[index]
        if isinstance(item, Node) and item.head in self.source.report.excused:
            raise SkippedError  # It is a function whose values are objects.
        self.source.fail("expected an object or a variable", node, index)

    def _report_type(self, node: Node, index: int, own: Type, wanted: Type) -> None:
        is_excused = node.head in self.source.report.excused
        if is_excused or not self.symbols.is_known((*own, *wanted)):
            return
        demand = f"argument {index} of '{node.head}' must be of type {type_text(wanted)}"
        cause = f"{demand}, but '{node[index]}' is of type {type_text(own)}"
        self.source.error(cause, node, index, "wrong-type", group=(demand, own))

    def _report_term(self, name: str, node: Node, index: int, scope: Scope) -> None:
        """Report an argument that is neither a variable in scope nor an object."""
        symbols = self.symbols
        if name.startswith("?"):
            known = chain(scope, symbols.objects)
            symbols.report_unknown(self.source, "variable", name, known, (node, index), self.schema)
        elif symbols.has_problem or f"?{name}" in scope:
            known = chain(scope, symbols.objects)
            symbols.report_unknown(self.source, "object", name, known, (node, index))
        elif name not in self.source.report.excused:
            guess = f"'{name}' is no constant, so each problem must declare it"
            self.source.warn("undeclared-constant", guess, node, index)

    def _arithmetic(self, node: Node, scope: Scope) -> Expression:
        operator = node.head
        operands = self.operands(node, scope)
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

    def __init__(self, source: Source, symbols: Symbols, preference_names: Collection[str]) -> None:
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
            known = self._preference_names
            self.symbols.report_unknown(self.source, "preference", name, known, (node, 1))
        return Fluent(IS_VIOLATED, (name,))


def _negated(expression: Expression) -> Expression:
    if isinstance(expression, Fluent | Arithmetic):
        return Arithmetic("-", (0, expression))
    return -expression
