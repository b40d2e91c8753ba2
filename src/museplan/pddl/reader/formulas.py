"""Reads conditions and effects, checked against the declarations."""

from collections.abc import Container, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import NoReturn

from museplan.pddl.durative import Moment
from museplan.pddl.formula import (
    DURATION,
    OBJECT,
    TRUE,
    Atom,
    Comparison,
    Condition,
    Effect,
    Exists,
    Fluent,
    Forall,
    Not,
    Update,
    Variable,
    all_of,
    any_of,
)
from museplan.pddl.reader.expressions import ExpressionReader, Scope
from museplan.pddl.reader.moments import moment_of
from museplan.pddl.reader.report import SkippedError
from museplan.pddl.reader.syntax import Node

MAX_VARIABLES = 1000
"""Around one quantifier, which copies them into its own scope."""

_COMPARISONS = ("<", "<=", "=", ">=", ">")
_UPDATES = ("assign", "increase", "decrease", "scale-up", "scale-down")
_CONNECTIVES = ("and", "or", "not", "imply", "exists", "forall", "when")
_KEYWORDS = frozenset((*_CONNECTIVES, *_COMPARISONS, *_UPDATES))
_START_OF_NUMBER = "+-.0123456789"


class FormulaReader(ExpressionReader):
    """Reads the conditions and effects of one file.

    A condition with an error is taken as true, and such an effect as none, so that the parts
    around it are still read.
    """

    def bind(self, node: Node, start: int, outer: Scope) -> tuple[tuple[Variable, ...], Scope]:
        """Declare the variables from item `start` on. Return them, and the scope inside them.

        A variable that hides an outer one is renamed. Effects are flattened, and in
        `(when (p ?x) (forall (?x) ...))` the inner ?x would otherwise capture the outer.
        """
        if len(outer) > MAX_VARIABLES:
            cause = f"more variables are in scope here than the limit of {MAX_VARIABLES:,}"
            self.source.fail(cause, node, kind="limit")
        scope = dict(outer)
        taken = {variable.name for variable in outer.values()}
        declared: dict[str, Variable] = {}
        for variable in self.symbols.variables(self.source, node, start):
            written = variable.name
            if written in declared:
                cause = f"the variable '{written}' is declared twice"
                self.source.error(cause, node, kind="duplicate")
                continue
            if written in taken:
                # The hidden name must stay taken farther in. No word can match a key with a space.
                scope[f" {len(scope)}"] = outer.get(written, variable)
                variable = replace(variable, name=_unused_name(written, taken))
            taken.add(variable.name)
            declared[written] = variable
            scope[written] = variable
        return tuple(declared.values()), scope

    def atom(self, node: Node, scope: Scope) -> Atom:
        """Read `(PREDICATE TERM...)`."""
        predicates = self.symbols.predicates
        name = self.source.word(node, 0, "a predicate")
        if isinstance(node[-1], Node) and moment_of(node):
            self.fail_misplaced_moment(node)
        if name not in predicates:
            if name in self.symbols.functions:
                self.fail_other_kind(f"'{name}' is a function, not a predicate", node)
            # A misspelt keyword looks like an unknown predicate.
            self.fail_unknown("predicate", node, chain(predicates, _CONNECTIVES, _UPDATES))
        return Atom(name, self.arguments(node, predicates[name], scope))

    def condition(self, parent: Node, index: int, scope: Scope) -> Condition:
        """Read an item as a condition. The empty list is true."""
        try:
            return self._condition(self.source.sublist(parent, index, "a condition"), scope)
        except SkippedError:
            return TRUE

    def effects(self, parent: Node, index: int, scope: Scope) -> Iterator[Effect]:
        """Read an item as an effect, and yield its single changes. The empty list has none."""
        with suppress(SkippedError):
            yield from self._effects(self.source.sublist(parent, index, "an effect"), scope)

    def conjuncts(self, node: Node) -> range | None:
        """Return the indices of the parts of `(and ...)` or `()`, or None for any other list.

        A list of lists gets an error, and is then read as if it had its `and`.
        """
        if not node or node.head == "and":
            return range(1, len(node))
        if not node.lacks_head:
            return None
        if len(node) == 1:
            cause = "these brackets are doubled; remove one pair, or begin the list with 'and'"
        else:
            cause = "this list lacks its 'and': write (and (...) (...))"
        self.source.error(cause, node, kind="missing-and")
        return range(len(node))

    def fail_misplaced_moment(self, node: Node) -> NoReturn:
        """Raise the error for `(at start ...)` or its like where a fact is expected."""
        moment = moment_of(node)
        if moment is Moment.END and not self.in_domain:
            self.source.unsupported("trajectory constraints (at end)", node)
        self.source.fail(f"'{moment}' has a meaning only in a :durative-action", node)

    # Kinds of conditions.

    def _condition(self, node: Node, scope: Scope) -> Condition:
        conjuncts = self.conjuncts(node)
        if conjuncts is not None:
            return all_of([self.condition(node, index, scope) for index in conjuncts])
        if self._is_atom(node):
            return self.atom(node, scope)
        if node.head == "or":
            return any_of(self._parts(node, scope))
        if node.head == "not":
            self.source.expect_arguments(node, 1)
            return Not(self.condition(node, 1, scope))
        return self._binary_condition(node, scope)

    def _parts(self, node: Node, scope: Scope) -> list[Condition]:
        return [self.condition(node, index, scope) for index in range(1, len(node))]

    def _binary_condition(self, node: Node, scope: Scope) -> Condition:
        """Read an implication, a quantifier, an equality or a comparison."""
        self.source.expect_arguments(node, 2)
        head = node.head
        if head == "imply":
            premise, conclusion = self._parts(node, scope)
            return any_of([Not(premise), conclusion])
        if head in ("exists", "forall"):
            variables, inner = self._bind_quantifier(node, scope)
            quantifier = Exists if head == "exists" else Forall
            return quantifier(variables, self.condition(node, 2, inner))
        if head not in _COMPARISONS:
            self.source.fail(f"'{head}' belongs in an effect, not in a condition", node, 0)

        # The same sign compares objects and numbers.
        if head == "=" and self._is_term(node[1]) and self._is_term(node[2]):
            return Atom("=", self.arguments(node, (OBJECT, OBJECT), scope))
        left, right = self.operands(node, scope)
        return Comparison(head, left, right)

    def _bind_quantifier(self, node: Node, scope: Scope) -> tuple[tuple[Variable, ...], Scope]:
        return self.bind(self.source.sublist(node, 1, "variables"), 0, scope)

    # Kinds of effects.

    def _effects(self, node: Node, scope: Scope) -> Iterator[Effect]:
        conjuncts = self.conjuncts(node)
        if conjuncts is not None:
            for position in conjuncts:
                yield from self.effects(node, position, scope)
        elif self._is_atom(node):
            yield Effect(self._changed_atom(node, scope))
        elif node.head == "not":
            yield Effect(self._deletion(node, scope))
        elif node.head == "forall":
            yield from self._universal_effects(node, scope)
        elif node.head == "when":
            yield from self._conditional_effects(node, scope)
        elif node.head in _UPDATES:
            yield Effect(self._update(node, scope))
        else:
            cause = f"'{node.head}' belongs in a condition, not in an effect"
            if node.head == "=":
                cause += "; use 'assign' to set a value"
            self.source.fail(cause, node, 0)

    def _changed_atom(self, node: Node, scope: Scope) -> Atom:
        if node.head in self.symbols.derived:
            cause = f"'{node.head}' is derived, so no action may change it"
            self.source.error(cause, node, kind="derived-changed", group=cause)
        return self.atom(node, scope)

    def _deletion(self, node: Node, scope: Scope) -> Not:
        self.source.expect_arguments(node, 1)
        fact = self.source.sublist(node, 1, "a fact")
        if fact.lacks_head or (fact.head in _CONNECTIVES and not self._is_atom(fact)):
            cause = "an effect's 'not' takes one fact; give each its own, and join them by 'and'"
            self.source.fail(cause, fact)
        return Not(self._changed_atom(fact, scope))

    def _universal_effects(self, node: Node, scope: Scope) -> Iterator[Effect]:
        self.source.expect_arguments(node, 2)
        variables, inner = self._bind_quantifier(node, scope)
        for effect in self.effects(node, 2, inner):
            yield replace(effect, variables=variables + effect.variables)

    def _conditional_effects(self, node: Node, scope: Scope) -> Iterator[Effect]:
        self.source.expect_arguments(node, 2)
        condition = self.condition(node, 1, scope)
        for effect in self.effects(node, 2, scope):
            yield replace(effect, condition=all_of([condition, effect.condition]))

    def _update(self, node: Node, scope: Scope) -> Update:
        self.source.expect_arguments(node, 2)
        fluent, amount = self.operands(node, scope)
        if not isinstance(fluent, Fluent) or fluent == DURATION:
            self.source.fail(f"'{node.head}' needs a function to change", node, 1)
        return Update(node.head, fluent, amount)

    # Telling look-alikes apart.

    def _is_atom(self, node: Node) -> bool:
        if node.head not in _KEYWORDS:
            return True
        # A predicate may be called 'assign', say. Its arguments are words, and never lists.
        is_declared = node.head in self.symbols.predicates
        return is_declared and all(isinstance(item, str) for item in node)

    def _is_term(self, item: Node | str) -> bool:
        """Whether an item is meant as an object or a variable, even if it is an unknown one."""
        if isinstance(item, Node):
            return False
        if item in self.symbols.objects or item.startswith("?"):
            return True
        return item not in self.symbols.functions and item[0] not in _START_OF_NUMBER


def _unused_name(name: str, taken: Container[str]) -> str:
    number = 2
    while f"{name}-{number}" in taken:
        number += 1
    return f"{name}-{number}"
