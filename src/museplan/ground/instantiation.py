"""Turns PDDL's formulas into ground ones, numbering the facts and variables as it meets them.

An expression of PDDL may have no value. So each is translated together with its *guards*: the
conditions under which it has one. A comparison requires its guards, and so does its negation.
"""

from collections.abc import Iterator, Sequence
from functools import reduce

from museplan.base.numbers import Number
from museplan.ground import conditions, expressions
from museplan.ground.conditions import FALSE, TRUE, Condition, Literal, all_of, any_of, negation
from museplan.ground.expressions import ZERO, Expression, Linear, difference
from museplan.ground.joins import Reachable, count_bindings
from museplan.ground.limits import Budget
from museplan.pddl import formula as pddl
from museplan.pddl.formula import Args, Atom, Binding, Fluent
from museplan.pddl.state import ground_terms
from museplan.pddl.task import Task


class Instantiator:
    """Holds the numbering of one task's facts and variables."""

    def __init__(self, task: Task, reachable: Reachable, budget: Budget) -> None:
        self.facts: list[Atom | Fluent] = []
        self.variables: list[Fluent] = []
        self.initial_facts: set[int] = set()
        self.initial_values: list[Number] = []
        self._task = task
        self._reachable = reachable
        self._budget = budget
        self._derived = task.derived_predicates
        self._atoms: dict[tuple[str, Args], Condition] = {}
        self._fluents: dict[tuple[str, Args], tuple[Linear, Condition]] = {}
        self._counters: dict[Fluent, int] = {}

    def atom(self, name: str, args: Args) -> Condition:
        """Return a ground atom as a Literal, or as its truth value if that never changes."""
        if (name, args) not in self._atoms:
            self._atoms[name, args] = self._new_atom(name, args)
        return self._atoms[name, args]

    def fluent(self, name: str, args: Args) -> tuple[Linear, Condition]:
        """Return a ground fluent as a variable or a constant, and its guard."""
        if (name, args) not in self._fluents:
            self._fluents[name, args] = self._new_fluent(name, args)
        return self._fluents[name, args]

    def counter(self, fluent: Fluent) -> int:
        """Return the variable for `(total-time)` or `(is-violated NAME)`, which starts at 0."""
        if fluent not in self._counters:
            self._counters[fluent] = self._new_variable(fluent, 0)
        return self._counters[fluent]

    def bindings(self, variables: Sequence[pddl.Variable], outer: Binding) -> Iterator[Binding]:
        """Yield every extension of a binding to quantified variables. Raises TooLargeError."""
        if not variables:
            yield outer
            return
        where = f"the quantifier over {variables[0].name}"
        self._budget.add_bindings(count_bindings(self._task, variables), where)
        for choice in self._task.bindings(variables):
            yield {**outer, **choice}

    def condition(self, source: pddl.Condition, binding: Binding, truth: bool = True) -> Condition:
        """Return the condition under which the source has the truth value `truth`."""
        if isinstance(source, Atom):
            atom = self.atom(source.name, ground_terms(source.args, binding))
            return atom if truth else negation(atom)
        if isinstance(source, pddl.Comparison):
            return self._comparison(source, binding, truth)
        if isinstance(source, pddl.Not):
            return self.condition(source.part, binding, not truth)

        # A true `and` needs all its parts, and so does a false `or`.
        needs_all = isinstance(source, pddl.And | pddl.Forall) == truth
        join = all_of if needs_all else any_of
        if isinstance(source, pddl.And | pddl.Or):
            return join(self.condition(part, binding, truth) for part in source.parts)
        bindings = self.bindings(source.variables, binding)
        return join(self.condition(source.part, inner, truth) for inner in bindings)

    def expression(
        self, source: pddl.Expression, binding: Binding, guards: list[Condition]
    ) -> Expression:
        """Return the ground expression, and append its guards to `guards`."""
        if isinstance(source, Fluent):
            if source.name not in self._task.functions:
                return expressions.variable(self.counter(source))
            form, guard = self.fluent(source.name, ground_terms(source.args, binding))
            guards.append(guard)
            return form
        if not isinstance(source, pddl.Arithmetic):
            return Linear((), source)

        operands = [self.expression(operand, binding, guards) for operand in source.operands]
        if source.operator == "+":
            return expressions.total(operands)
        if source.operator == "*":
            return reduce(expressions.product, operands)
        left, right = operands
        if source.operator == "-":
            return difference(left, right)
        guards.append(negation(conditions.is_zero(right)))
        return expressions.quotient(left, right)

    def _comparison(self, source: pddl.Comparison, binding: Binding, truth: bool) -> Condition:
        guards: list[Condition] = []
        left = self.expression(source.left, binding, guards)
        right = self.expression(source.right, binding, guards)
        if source.operator in ("<", "<="):
            left, right = right, left
        excess = difference(left, right)
        if source.operator == "=":
            comparison = conditions.is_zero(excess)
        else:
            comparison = conditions.constraint(excess, strict=source.operator in ("<", ">"))
        return all_of([*guards, comparison if truth else negation(comparison)])

    def _new_atom(self, name: str, args: Args) -> Condition:
        if name == "=":
            return TRUE if args[0] == args[1] else FALSE
        is_initial = name not in self._derived and args in self._task.facts.get(name, ())
        if is_initial and (name, args) not in self._reachable.deleted:
            return TRUE
        if not is_initial and (name, args) not in self._reachable.added:
            return FALSE
        literal = self._new_fact(Atom(name, args))
        if is_initial:
            self.initial_facts.add(literal.fact)
        return literal

    def _new_fluent(self, name: str, args: Args) -> tuple[Linear, Condition]:
        value = self._task.values.get(name, {}).get(args)
        if (name, args) not in self._reachable.updated:
            return (ZERO, FALSE) if value is None else (Linear((), value), TRUE)
        fluent = Fluent(name, args)
        form = expressions.variable(self._new_variable(fluent, value or 0))
        return form, self._new_fact(fluent) if value is None else TRUE

    def _new_fact(self, meaning: Atom | Fluent) -> Literal:
        self.facts.append(meaning)
        return Literal(len(self.facts) - 1)

    def _new_variable(self, fluent: Fluent, value: Number) -> int:
        self.variables.append(fluent)
        self.initial_values.append(value)
        return len(self.variables) - 1
