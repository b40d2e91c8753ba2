"""The exact semantics of PDDL 2.1: what holds in a state, and what an action changes.

A fluent may have no value, and a division by zero has none. A comparison that reads such an
expression is neither true nor false: it fails, and so does its negation. That is why `holds` is
asked for a truth value, and passes negations down, where two-valued logic would use `not`.

Quantifiers and parameters are not tried on all objects. If a condition requires an atom, only
bindings that match a true fact of that atom can satisfy it, so those facts are joined as a
database joins tables. Each binding that is left is then tested on the whole condition.
"""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce
from itertools import product
from typing import Any, Self

from museplan.base.numbers import Number, bit_length, exact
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
from museplan.pddl.task import Action, Rule, Task
from museplan.pddl.writer import text

Values = Mapping[str, Mapping[Args, Number]]
"""The value of each function, by its name and then by its arguments."""

Ground = tuple[str, Args]
"""A fact or a ground fluent: the name of its predicate or function, and its objects."""

MAX_BITS = 100_000
"""The limit on a value's size. Repeated squaring would fill the memory in a few dozen steps."""

COMPARE: dict[str, Callable[[Any, Any], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    ">=": operator.ge,
    ">": operator.gt,
}
ARITHMETIC_OF = {
    "increase": "+",
    "decrease": "-",
    "scale-up": "*",
    "scale-down": "/",
}
_CALCULATE: dict[str, Callable[[Any, Any], Number]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": Fraction,  # Python's own division of ints would give a float.
}
# Simultaneous updates of one fluent must be of one kind. Otherwise their order would matter.
_KIND_OF_UPDATE = {
    "assign": "assignment",
    "increase": "sum",
    "decrease": "sum",
    "scale-up": "product",
    "scale-down": "product",
}


class UndefinedError(Exception):
    """An expression or an effect has no value."""


def evaluate(expression: Expression, binding: Binding, values: Values) -> Number:
    """Return the exact value of an expression. Raises UndefinedError if it has none."""
    if isinstance(expression, Fluent):
        try:
            return values[expression.name][ground_terms(expression.args, binding)]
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

    added: list[Ground] = field(default_factory=list)
    deleted: list[Ground] = field(default_factory=list)
    values: dict[Ground, Number] = field(default_factory=dict)
    """The new value of each fluent that the step updates."""


@dataclass
class State:
    """The true facts by predicate, derived ones included, and the values by function."""

    task: Task
    facts: dict[str, set[Args]]
    values: dict[str, dict[Args, Number]]

    @classmethod
    def initial(cls, task: Task) -> Self:
        """Return the task's initial state. Changing it leaves the task alone."""
        facts = {name: set(task.facts.get(name, ())) for name in task.predicates}
        values = {name: dict(task.values.get(name, {})) for name in task.functions}
        state = cls(task, facts, values)
        state.derive()
        return state

    # What holds.

    def holds(self, condition: Condition, binding: Binding, truth: bool = True) -> bool:
        """Whether the condition has the truth value `truth`. An undefined one has neither."""
        match condition:
            case Atom(name, terms):
                args = ground_terms(terms, binding)
                if name == "=":
                    return (args[0] == args[1]) == truth
                return (args in self.facts[name]) == truth
            case Not(part):
                return self.holds(part, binding, not truth)
            case And(parts) | Or(parts):
                # A true `and` needs all its parts, and so does a false `or`.
                needs_all = isinstance(condition, And) == truth
                results = (self.holds(part, binding, truth) for part in parts)
                return all(results) if needs_all else any(results)
            case Comparison():
                return self._comparison_holds(condition, binding, truth)
            case Exists() | Forall():
                return self._quantifier_holds(condition, binding, truth)

    def bindings(
        self, variables: Sequence[Variable], condition: Condition, binding: Binding
    ) -> Iterator[Binding]:
        """Yield every extension of the binding to the variables under which the condition holds."""
        required = _required_atoms(condition, truth=True)
        for candidate in self._candidates(variables, required, binding):
            if self.holds(condition, candidate):
                yield candidate

    def metric_value(self, total_time: Number) -> Number:
        """Return the value of a plan that ends in this state.

        `total_time` is its number of steps, or its makespan. That is also its value, if there is
        no metric. Raises UndefinedError.
        """
        metric = self.task.metric
        if metric is None:
            return total_time
        built_in: Values = {
            TOTAL_TIME.name: {(): total_time},
            IS_VIOLATED: self._violations(),
        }
        # A function that the domain declares hides a built-in one of the same name.
        return evaluate(metric.expression, {}, {**built_in, **self.values})

    # What a step changes.

    def changes(self, action: Action, binding: Binding) -> Changes:
        """Return the action's effects in this state, without testing its precondition.

        Raises UndefinedError if an effect has no value or conflicts with another, which makes the
        action inapplicable. Raises OverflowError if a value grows past MAX_BITS.
        """
        changes = Changes()
        kinds: dict[Ground, str] = {}  # The kind of update that each fluent has had so far.
        for effect in action.effects:
            for inner in self.bindings(effect.variables, effect.condition, binding):
                match effect.change:
                    case Atom(name, terms):
                        changes.added.append((name, ground_terms(terms, inner)))
                    case Not(Atom(name, terms)):
                        changes.deleted.append((name, ground_terms(terms, inner)))
                    case Update() as update:
                        self._record_update(update, inner, changes, kinds)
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

    def copy(self) -> Self:
        """Return a state to which steps can be applied. It shares the static tables."""
        state = type(self)(self.task, dict(self.facts), dict(self.values))
        for name in self.task.changed_predicates:
            state.facts[name] = set(self.facts[name])
        for name in self.task.changed_functions:
            state.values[name] = dict(self.values[name])
        return state

    def successor(self, changes: Changes) -> State:
        """Return a new state with the changes.

        It shares all tables that they do not touch, so `copy` either state before calling `apply`.
        """
        touched_predicates = {name for name, _ in changes.added + changes.deleted}
        touched_functions = {name for name, _ in changes.values}
        state = State(self.task, dict(self.facts), dict(self.values))
        for name in touched_predicates:
            state.facts[name] = set(self.facts[name])
        for name in touched_functions:
            state.values[name] = dict(self.values[name])
        state.apply(changes)
        return state

    def derive(self) -> None:
        """Compute the derived predicates: the least fixed point of each stratum in turn."""
        for stratum in self.task.strata:
            # These are new sets, since the old ones may be shared with other states.
            for rule in stratum:
                self.facts[rule.name] = set()
            grown = True
            while grown:
                grown = False
                for rule in stratum:
                    grown |= self._fire(rule)

    # The parts of the above.

    def _comparison_holds(self, comparison: Comparison, binding: Binding, truth: bool) -> bool:
        try:
            left = evaluate(comparison.left, binding, self.values)
            right = evaluate(comparison.right, binding, self.values)
        except UndefinedError:
            return False
        return self._compare(comparison, left, right) == truth

    def _compare(self, comparison: Comparison, left: Number, right: Number) -> bool:
        return COMPARE[comparison.operator](left, right)

    def _quantifier_holds(self, quantifier: Exists | Forall, binding: Binding, truth: bool) -> bool:
        # A witness is a binding that makes the part of an `exists` true, or of a `forall` false.
        # Under a binding that is no candidate for one, the part has the opposite truth value.
        witness_truth = isinstance(quantifier, Exists)
        required = _required_atoms(quantifier.part, witness_truth)
        candidates = self._candidates(quantifier.variables, required, binding)
        results = (self.holds(quantifier.part, inner, truth) for inner in candidates)
        if truth == witness_truth:
            return any(results)
        return all(results)

    def _violations(self) -> Counter[Args]:
        """Count the instances of preferences that fail, as the table of `is-violated`."""
        violations: Counter[Args] = Counter()
        for preference in self.task.preferences:
            count = 0
            for binding in self.task.bindings(preference.variables):
                if not self.holds(preference.condition, binding):
                    count += 1
            violations[(preference.name,)] += count
        return violations

    def _fire(self, rule: Rule) -> bool:
        """Add the facts that the rule derives from the present ones. Return whether any is new."""
        known = self.facts[rule.name]
        names = tuple(parameter.name for parameter in rule.parameters)
        required = _required_atoms(rule.body, truth=True)
        # A recursive rule adds to a table that it reads, so the candidates are listed first.
        candidates = list(self._candidates(rule.parameters, required, {}))
        grown = False
        for binding in candidates:
            args = ground_terms(names, binding)
            if args not in known and self.holds(rule.body, binding):
                known.add(args)
                grown = True
        return grown

    def _record_update(
        self, update: Update, binding: Binding, changes: Changes, kinds: dict[Ground, str]
    ) -> None:
        """Enter a numeric effect in `changes`, on top of the step's earlier ones."""
        key = (update.fluent.name, ground_terms(update.fluent.args, binding))
        kind = _KIND_OF_UPDATE[update.operator]
        conflicts = kinds.setdefault(key, kind) != kind

        if update.operator == "assign":
            value = evaluate(update.amount, binding, self.values)
            if key in changes.values and changes.values[key] != value:
                conflicts = True
        else:
            # Sums and products accumulate, but every amount is read in the old state.
            so_far = changes.values.get(key, update.fluent)
            calculation = Arithmetic(ARITHMETIC_OF[update.operator], (so_far, update.amount))
            value = evaluate(calculation, binding, self.values)

        if conflicts:
            raise UndefinedError(f"{text(Fluent(*key))} is changed twice in conflicting ways")
        if bit_length(value) > MAX_BITS:
            raise OverflowError(f"{text(Fluent(*key))} grows past the limit of {MAX_BITS} bits")
        changes.values[key] = value

    def _candidates(
        self, variables: Sequence[Variable], required: list[Atom], binding: Binding
    ) -> Iterator[Binding]:
        """Yield extensions of the binding to the variables, in an order that never varies.

        Each one under which all the required atoms are true is among them. Most others are not.
        """
        if not variables:
            yield binding
            return

        domains = {variable.name: self.task.objects_of(variable.type) for variable in variables}
        joinable = [atom for atom in required if not domains.keys().isdisjoint(atom.args)]
        if not joinable:
            # No atom narrows these variables down, so all objects are tried.
            for objects in product(*domains.values()):
                yield {**binding, **dict(zip(domains, objects, strict=True))}
            return

        # Bind the variables of the atom with the fewest facts, and then the rest.
        atom = min(joinable, key=lambda atom: len(self.facts[atom.name]))
        rest = [variable for variable in variables if variable.name not in atom.args]
        for extended in self._matches(atom, domains, binding):
            yield from self._candidates(rest, joinable, extended)

    def _matches(
        self, atom: Atom, domains: Mapping[str, Container[str]], binding: Binding
    ) -> Iterator[Binding]:
        """Yield the extensions of the binding that turn the atom into a true fact.

        `domains` gives the objects that each variable still to be bound may stand for.
        """
        facts = list(self.facts[atom.name])
        open_terms = []
        for position, term in enumerate(atom.args):
            if term in domains:
                open_terms.append((position, term))
            else:
                name = binding.get(term, term)
                facts = [args for args in facts if args[position] == name]

        # The order of a set differs from run to run, and a search's result would with it.
        for args in sorted(facts):
            extended = dict(binding)
            for position, term in open_terms:
                extended[term] = args[position]
            for position, term in open_terms:
                # A variable that stands twice needs the same object in both places.
                if extended[term] != args[position] or args[position] not in domains[term]:
                    break
            else:
                yield extended


def ground_terms(terms: Args, binding: Binding) -> Args:
    """Return the terms with each variable replaced by its object."""
    # A list is built faster than a generator is run, and this is the innermost loop.
    return tuple([binding.get(term, term) for term in terms])


def _required_atoms(condition: Condition, truth: bool) -> list[Atom]:
    """Return atoms that must all be true for the condition to have the truth value `truth`.

    If one of them is false, the condition has the opposite value, and is not merely undefined.
    """
    match condition:
        case Atom(name) if truth and name != "=":  # Equality has no table of facts to join.
            return [condition]
        case Not(part):
            return _required_atoms(part, not truth)
        case And(parts) | Or(parts) if isinstance(condition, And) == truth:
            atoms = []
            for part in parts:
                atoms.extend(_required_atoms(part, truth))
            return atoms
    return []
