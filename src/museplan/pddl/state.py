"""The exact semantics of PDDL 2.1: what holds in a state, and what an action changes.

A fluent may have no value, and so has a division by zero. A comparison that reads such an
expression is neither true nor false: it fails, and so does its negation.
"""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce
from itertools import product
from typing import Any

from museplan.base.numbers import Number, exact
from museplan.pddl.formula import (
    IS_VIOLATED,
    TOTAL_TIME,
    And,
    Args,
    Arithmetic,
    Atom,
    Binding,
    Comparison,
    Condition,
    Exists,
    Expression,
    Fluent,
    Forall,
    Not,
    Or,
    Update,
    Variable,
    substitute,
)
from museplan.pddl.task import Action, Task
from museplan.pddl.writer import text

Values = Mapping[str, Mapping[Args, Number]]

MAX_BITS = 100_000
"""Repeated squaring would otherwise fill the memory within a few dozen steps."""

COMPARE: dict[str, Callable[[Any, Any], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    ">=": operator.ge,
    ">": operator.gt,
}
ARITHMETIC_OF = {"increase": "+", "decrease": "-", "scale-up": "*", "scale-down": "/"}
_CALCULATE: dict[str, Callable[[Any, Any], Number]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": Fraction,
}


class UndefinedError(Exception):
    """An expression or an effect has no value."""


def evaluate(expression: Expression, binding: Binding, values: Values) -> Number:
    if isinstance(expression, Fluent):
        try:
            return values[expression.name][_ground(expression.args, binding)]
        except KeyError:
            raise UndefinedError(f"{text(substitute(expression, binding))} has no value") from None
    if isinstance(expression, Arithmetic):
        operands = [evaluate(operand, binding, values) for operand in expression.operands]
        if expression.operator == "/" and operands[1] == 0:
            raise UndefinedError(f"{text(substitute(expression, binding))} divides by zero")
        return exact(reduce(_CALCULATE[expression.operator], operands))
    return expression


@dataclass
class Changes:
    """All that one step does. It is computed in the state before the step."""

    added: list[tuple[str, Args]] = field(default_factory=list)
    deleted: list[tuple[str, Args]] = field(default_factory=list)
    values: dict[tuple[str, Args], Number] = field(default_factory=dict)


@dataclass
class State:
    """The true facts by predicate, derived ones included, and the values by function."""

    task: Task
    facts: dict[str, set[Args]]
    values: dict[str, dict[Args, Number]]

    @classmethod
    def initial(cls, task: Task) -> State:
        facts = {name: set(task.facts.get(name, ())) for name in task.predicates}
        values = {name: dict(task.values.get(name, {})) for name in task.functions}
        state = cls(task, facts, values)
        state.derive()
        return state

    def holds(self, condition: Condition, binding: Binding, truth: bool = True) -> bool:
        """Whether the condition has the truth value `truth`."""
        match condition:
            case Atom(name, terms):
                args = _ground(terms, binding)
                return (args[0] == args[1] if name == "=" else args in self.facts[name]) == truth
            case Not(part):
                return self.holds(part, binding, not truth)
            case And(parts) | Or(parts):
                combine = all if isinstance(condition, And) == truth else any
                return combine(self.holds(part, binding, truth) for part in parts)
            case Comparison(sign, left, right):
                try:
                    sides = (
                        evaluate(left, binding, self.values),
                        evaluate(right, binding, self.values),
                    )
                except UndefinedError:
                    return False
                return COMPARE[sign](*sides) == truth
            case Exists(variables, part) | Forall(variables, part):
                exists = isinstance(condition, Exists)
                # Only these bindings can make an `exists` true or a `forall` false.
                telling = self._candidates(variables, _needed(part, exists), binding)
                combine = any if exists == truth else all
                return combine(self.holds(part, inner, truth) for inner in telling)

    def bindings(
        self, variables: Sequence[Variable], condition: Condition, binding: Binding
    ) -> Iterator[Binding]:
        """Every extension of the binding to the variables under which the condition holds."""
        candidates = self._candidates(variables, _needed(condition, True), binding)
        return (inner for inner in candidates if self.holds(condition, inner))

    def changes(self, action: Action, binding: Binding) -> Changes:
        """The action's effects here. Raises UndefinedError where they make it inapplicable."""
        changes = Changes()
        kinds: dict[tuple[str, Args], str] = {}
        for effect in action.effects:
            for inner in self.bindings(effect.variables, effect.condition, binding):
                match effect.change:
                    case Atom(name, args):
                        changes.added.append((name, _ground(args, inner)))
                    case Not(Atom(name, args)):
                        changes.deleted.append((name, _ground(args, inner)))
                    case Update() as update:
                        self._update(update, inner, changes, kinds)
        return changes

    def apply(self, changes: Changes) -> None:
        """Make the changes in place. A fact that is both deleted and added stays true."""
        for name, args in changes.deleted:
            self.facts[name].discard(args)
        for name, args in changes.added:
            self.facts[name].add(args)
        for (name, args), value in changes.values.items():
            self.values[name][args] = value
        self.derive()

    def copy(self) -> State:
        """It shares the tables that no action changes."""
        task, state = self.task, State(self.task, dict(self.facts), dict(self.values))
        state.facts.update({name: set(self.facts[name]) for name in task.changed_predicates})
        state.values.update({name: dict(self.values[name]) for name in task.changed_functions})
        return state

    def successor(self, changes: Changes) -> State:
        """A new state with the changes. It shares the tables that they do not touch."""
        state = State(self.task, dict(self.facts), dict(self.values))
        for name in {name for name, _ in (*changes.added, *changes.deleted)}:
            state.facts[name] = set(self.facts[name])
        for name in {name for name, _ in changes.values}:
            state.values[name] = dict(self.values[name])
        state.apply(changes)
        return state

    def metric_value(self, steps: int) -> Number:
        """The metric after so many steps; their number where the task has no metric."""
        if self.task.metric is None:
            return steps
        violated = Counter[Args]()
        for wish in self.task.preferences:
            instances = self.task.bindings(wish.variables)
            violated[wish.name,] += sum(not self.holds(wish.condition, each) for each in instances)
        values: Values = {TOTAL_TIME.name: {(): steps}, IS_VIOLATED: violated, **self.values}
        return evaluate(self.task.metric.expression, {}, values)

    def derive(self) -> None:
        """Compute the derived predicates: the least fixed point of each stratum in turn."""
        for stratum in self.task.strata:
            self.facts.update({rule.name: set() for rule in stratum})
            grown = True
            while grown:
                grown = False
                for rule in stratum:
                    known, names = self.facts[rule.name], tuple(p.name for p in rule.parameters)
                    for binding in list(
                        self._candidates(rule.parameters, _needed(rule.body, True), {})
                    ):
                        args = _ground(names, binding)
                        if args not in known and self.holds(rule.body, binding):
                            known.add(args)
                            grown = True

    def _update(
        self, update: Update, binding: Binding, changes: Changes, kinds: dict[tuple[str, Args], str]
    ) -> None:
        key = update.fluent.name, _ground(update.fluent.args, binding)
        sign = ARITHMETIC_OF.get(update.operator)
        if sign is None:
            kind, value = "=", evaluate(update.amount, binding, self.values)
        else:
            kind = "+" if sign in "+-" else "*"
            start = changes.values.get(key, update.fluent)
            value = evaluate(Arithmetic(sign, (start, update.amount)), binding, self.values)
        # Simultaneous sums commute, and so do products. Any other pair depends on an order.
        if kinds.setdefault(key, kind) != kind or (
            kind == "=" and changes.values.get(key, value) != value
        ):
            raise UndefinedError(f"{text(Fluent(*key))} is changed twice in conflicting ways")
        if max(value.numerator.bit_length(), value.denominator.bit_length()) > MAX_BITS:
            raise OverflowError(f"{text(Fluent(*key))} grows past the limit of {MAX_BITS} bits")
        changes.values[key] = value

    def _candidates(
        self, variables: Sequence[Variable], atoms: list[Atom], binding: Binding
    ) -> Iterator[Binding]:
        """Bindings of the variables, leaving out many under which one of the atoms is false."""
        if not variables:
            yield binding
            return
        free = {variable.name: self.task.objects_of(variable.type) for variable in variables}
        useful = [atom for atom in atoms if not free.keys().isdisjoint(atom.args)]
        if not useful:
            for objects in product(*free.values()):
                yield {**binding, **dict(zip(free, objects, strict=True))}
            return
        atom = min(useful, key=lambda atom: len(self.facts[atom.name]))
        rest = [variable for variable in variables if variable.name not in atom.args]
        fixed = [(i, binding.get(t, t)) for i, t in enumerate(atom.args) if t not in free]
        open_ = [(i, term) for i, term in enumerate(atom.args) if term in free]
        matches = list(self.facts[atom.name])
        for position, name in fixed:
            matches = [args for args in matches if args[position] == name]
        for args in sorted(matches):
            inner = {**binding, **{term: args[i] for i, term in open_}}
            if all(inner[term] == args[i] and args[i] in free[term] for i, term in open_):
                yield from self._candidates(rest, useful, inner)


def _ground(terms: Args, binding: Binding) -> Args:
    return tuple([binding.get(term, term) for term in terms])


def _needed(condition: Condition, truth: bool) -> list[Atom]:
    """Atoms without which the condition has the other truth value."""
    match condition:
        case Atom(name) if truth and name != "=":
            return [condition]
        case Not(part):
            return _needed(part, not truth)
        case And(parts) | Or(parts) if isinstance(condition, And) == truth:
            return [atom for part in parts for atom in _needed(part, truth)]
    return []
