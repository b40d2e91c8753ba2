"""Regression: says what holds after some effects, in terms of the state before them.

Facts and fluents are matched by how they are written. So `(at ?a)` and `(at ?b)` count as
different, and quantified effects and conditional updates are not followed.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from museplan.pddl.formula import (
    FALSE,
    TRUE,
    Arithmetic,
    Atom,
    Condition,
    Effect,
    Expression,
    Fluent,
    Formula,
    Not,
    SomeFormula,
    Update,
    all_of,
    any_of,
    rewrite,
)
from museplan.pddl.state import ARITHMETIC_OF

_OPPOSITES = {"increase": "decrease", "decrease": "increase"}


class Effects:
    """Effects that happen at once, and all read the state before the step."""

    def __init__(self, effects: list[Effect]) -> None:
        self.effects = effects

    def regress(self, formula: SomeFormula) -> SomeFormula:
        """Return what the formula says after these effects, in terms of the state before them."""
        return rewrite(formula, self._regress_node)

    def followed_by(self, later: Sequence[Effect]) -> "Effects":
        """Return effects that do the same as these and then the later ones."""
        effects = list(self.effects)
        added = []
        for effect in later:
            condition = self.regress(effect.condition)
            change = effect.change
            if isinstance(change, Update):
                change = replace(change, amount=self.regress(change.amount))
                if _cancels(Effect(change, condition, effect.variables), effects):
                    effects = [each for each in effects if not _updates(each, change.fluent)]
                    continue
                change = self._combined(change, effects, condition)
            elif not effect.variables:
                effects = _overridden(effects, change, condition)
            added.append(Effect(change, condition, effect.variables))
        return Effects([effect for effect in (*effects, *added) if effect.condition != FALSE])

    def _combined(self, update: Update, effects: list[Effect], condition: Condition) -> Update:
        """Merge a later update with the earlier ones of its fluent, which leave the list."""
        earlier = [effect for effect in effects if _updates(effect, update.fluent)]
        operators = {update.operator, *(_operator(effect) for effect in earlier)}
        if not earlier or condition != TRUE or operators <= {"increase", "decrease"}:
            return update  # Sums add up by themselves.
        for effect in earlier:
            effects.remove(effect)
        return Update("assign", update.fluent, _result(update, self.regress(update.fluent)))

    def _regress_node(self, node: Formula) -> Formula:
        if isinstance(node, Fluent):
            value: Expression = node
            for effect in self.effects:
                if _updates(effect, node):
                    assert isinstance(effect.change, Update)
                    value = _result(effect.change, value)
            return value
        if isinstance(node, Atom):
            added = any_of(self._conditions_of(node))
            deleted = any_of(self._conditions_of(Not(node)))
            return any_of([added, all_of([node, _negated(deleted)])])
        return _negated(node.part) if isinstance(node, Not) else node

    def _conditions_of(self, change: Atom | Not) -> Iterator[Condition]:
        for effect in self.effects:
            if effect.change == change and not effect.variables:
                yield effect.condition


def _overridden(effects: list[Effect], change: Atom | Not, condition: Condition) -> list[Effect]:
    """Return the effects, with those that a later change undoes held back where it happens."""
    opposite = change.part if isinstance(change, Not) else Not(change)
    kept = []
    for effect in effects:
        if effect.change == opposite and not effect.variables:
            effect = replace(effect, condition=all_of([effect.condition, _negated(condition)]))
        kept.append(effect)
    return kept


def _cancels(later: Effect, effects: list[Effect]) -> bool:
    """Whether the later effect surely gives back just what the effects have borrowed.

    If all actions do so, the fluent is static, and planners without numbers can take the task.
    """
    update = later.change
    assert isinstance(update, Update)
    if update.operator not in _OPPOSITES or not _updates(later, update.fluent):
        return False
    earlier = [effect.change for effect in effects if _updates(effect, update.fluent)]
    return earlier == [replace(update, operator=_OPPOSITES[update.operator])]


def _updates(effect: Effect, fluent: Fluent) -> bool:
    """Whether the effect surely changes this fluent."""
    change = effect.change
    return isinstance(change, Update) and change.fluent == fluent and effect == Effect(change)


def _operator(effect: Effect) -> str:
    assert isinstance(effect.change, Update)
    return effect.change.operator


def _result(update: Update, before: Expression) -> Expression:
    if update.operator == "assign":
        return update.amount
    return Arithmetic(ARITHMETIC_OF[update.operator], (before, update.amount))


def _negated(condition: Condition) -> Condition:
    if condition in (TRUE, FALSE):
        return FALSE if condition == TRUE else TRUE
    return Not(condition)
