"""Grounds an action's effects, so that they neither conflict nor depend on their order.

In PDDL an add wins over a delete. Updates of one fluent must be all sums, all products, or
assignments of one value; otherwise the action is not applicable. Neither is it if an update that
fires has no value. All of this becomes conditions here.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import combinations
from typing import NamedTuple

from museplan.base.errors import UnsupportedError
from museplan.ground import expressions
from museplan.ground.conditions import (
    FALSE,
    TRUE,
    Condition,
    Literal,
    all_of,
    any_of,
    is_zero,
    negation,
)
from museplan.ground.expressions import ONE, ZERO, Expression, difference, variable
from museplan.ground.instantiation import Instantiator
from museplan.ground.task import GroundEffect
from museplan.pddl.formula import Atom, Binding, Effect, Not, Update
from museplan.pddl.state import ground_terms

_MAX_CONDITIONAL_SCALINGS = 10
"""Of one fluent in one action. Each combination of them becomes an effect."""


class _Update(NamedTuple):
    condition: Condition
    amount: Expression


@dataclass
class _Updates:
    """All that one action does to one variable."""

    sums: list[_Update] = field(default_factory=list)
    products: list[_Update] = field(default_factory=list)
    assignments: list[_Update] = field(default_factory=list)


@dataclass
class _Changes:
    """All that one action does under one condition."""

    add: set[int] = field(default_factory=set)
    delete: set[int] = field(default_factory=set)
    amounts: dict[int, list[Expression]] = field(default_factory=lambda: defaultdict(list))

    def under(self, condition: Condition) -> GroundEffect:
        increases = []
        for number, amounts in self.amounts.items():
            amount = amounts[0] if len(amounts) == 1 else expressions.total(amounts)
            if amount != ZERO:
                increases.append((number, amount))
        return GroundEffect(
            condition, frozenset(self.add), frozenset(self.delete), tuple(increases)
        )


class EffectCollector:
    """Takes the effects of one ground action, one by one."""

    def __init__(self, instantiator: Instantiator) -> None:
        self._instantiator = instantiator
        self._requirements: list[Condition] = []
        self._added_when: dict[int, list[Condition]] = defaultdict(list)
        self._deleted_when: dict[int, list[Condition]] = defaultdict(list)
        self._updates: dict[int, _Updates] = defaultdict(_Updates)
        self._changes: dict[Condition, _Changes] = defaultdict(_Changes)

    def take(self, effect: Effect, binding: Binding) -> None:
        for inner in self._instantiator.bindings(effect.variables, binding):
            condition = self._instantiator.condition(effect.condition, inner)
            if condition == FALSE:
                continue
            match effect.change:
                case Update() as update:
                    self._take_update(update, inner, condition)
                case Atom() as atom:
                    self._take_atom(atom, inner, condition, self._added_when)
                case Not(Atom() as atom):
                    self._take_atom(atom, inner, condition, self._deleted_when)

    def count_step(self, counter: int) -> None:
        self._increase(counter, ONE, TRUE)

    def finish(self) -> tuple[Condition, tuple[GroundEffect, ...]]:
        """Return what the action requires for its effects' sake, and those effects."""
        for fact, conditions in self._added_when.items():
            self._changes[any_of(conditions)].add.add(fact)
        for fact, conditions in self._deleted_when.items():
            not_added = negation(any_of(self._added_when.get(fact, ())))
            self._changes[all_of([any_of(conditions), not_added])].delete.add(fact)
        for number, updates in self._updates.items():
            self._finish_updates(number, updates)

        self._changes.pop(FALSE, None)
        effects = [changes.under(condition) for condition, changes in self._changes.items()]
        return all_of(self._requirements), tuple(effects)

    def _take_atom(
        self, atom: Atom, binding: Binding, condition: Condition, when: dict[int, list[Condition]]
    ) -> None:
        literal = self._instantiator.atom(atom.name, ground_terms(atom.args, binding))
        if isinstance(literal, Literal):  # Otherwise it already has this truth value for good.
            when[literal.fact].append(condition)

    def _take_update(self, update: Update, binding: Binding, condition: Condition) -> None:
        args = ground_terms(update.fluent.args, binding)
        target, has_value = self._instantiator.fluent(update.fluent.name, args)
        ((number, _),) = target.terms
        guards: list[Condition] = []
        amount = self._instantiator.expression(update.amount, binding, guards)

        updates = self._updates[number]
        if update.operator == "assign":
            updates.assignments.append(_Update(condition, amount))
            if isinstance(has_value, Literal):
                self._added_when[has_value.fact].append(condition)
        else:
            guards.append(has_value)
            if update.operator == "decrease":
                amount = expressions.scaled(amount, -1)
            if update.operator == "scale-down":
                guards.append(negation(is_zero(amount)))
                amount = expressions.quotient(ONE, amount)
            kind = updates.products if update.operator.startswith("scale") else updates.sums
            kind.append(_Update(condition, amount))
        self._require(all_of(guards), condition)

    def _finish_updates(self, number: int, updates: _Updates) -> None:
        for condition, amount in updates.sums:
            self._increase(number, amount, condition)
        if not updates.assignments and not updates.products:
            return  # The usual case.

        self._finish_assignments(number, updates.assignments)
        self._finish_products(number, updates.products)
        kinds = (updates.sums, updates.products, updates.assignments)
        fired = [any_of(update.condition for update in kind) for kind in kinds]
        for one, other in combinations(fired, 2):
            self._require(negation(one), other)

    def _finish_assignments(self, number: int, assignments: list[_Update]) -> None:
        """Only the first assignment that fires takes effect. The others must agree with it."""
        for position, (condition, value) in enumerate(assignments):
            earlier = assignments[:position]
            for other in earlier:
                agrees = is_zero(difference(value, other.amount))
                self._require(agrees, all_of([condition, other.condition]))
            is_first = all_of(negation(other.condition) for other in earlier)
            amount = difference(value, variable(number))
            self._increase(number, amount, all_of([condition, is_first]))

    def _finish_products(self, number: int, products: list[_Update]) -> None:
        """Factors do not add up, so each set of them that can fire together is a case."""
        cases = [_Update(TRUE, variable(number))]
        for condition, factor in products:
            longer = []
            for case, value in cases:
                longer.append(
                    _Update(all_of([case, condition]), expressions.product(value, factor))
                )
                longer.append(_Update(all_of([case, negation(condition)]), value))
            cases = [case for case in longer if case.condition != FALSE]
            if len(cases) > 2**_MAX_CONDITIONAL_SCALINGS:
                limit = _MAX_CONDITIONAL_SCALINGS
                raise UnsupportedError(f"an action scales a fluent under over {limit} conditions")
        for case, value in cases:
            self._increase(number, difference(value, variable(number)), case)

    def _increase(self, number: int, amount: Expression, condition: Condition) -> None:
        if amount != ZERO:
            self._changes[condition].amounts[number].append(amount)

    def _require(self, requirement: Condition, when: Condition) -> None:
        if requirement != TRUE:
            self._requirements.append(any_of([negation(when), requirement]))
