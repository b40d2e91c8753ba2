"""What each action needs and does, and whether it can be *rolled*: repeated in one go.

An action rolls if every repetition adds the same amounts. For that its amounts and the conditions
of its effects must read nothing that it changes. A linear constraint then changes by the same
amount each time. So it holds before every repetition if it does before the first and the last.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from museplan.ground.conditions import Condition, Constraint, Literal, conjuncts, leaves
from museplan.ground.expressions import Expression, Linear, constant_of, variables_in
from museplan.ground.task import GroundAction, GroundEffect


class Change(NamedTuple):
    """A variable rises or falls, or a fact turns true (which counts as rising) or false."""

    is_numeric: bool
    number: int
    rises: bool

    @property
    def opposite(self) -> "Change":
        return Change(self.is_numeric, self.number, not self.rises)


@dataclass(frozen=True, eq=False)
class Operator:
    """An action with what the planner has found out about it."""

    action: GroundAction
    needs: frozenset[Change]
    """The changes that may help it to apply, or may alter what its effects' conditions say."""
    causes: frozenset[Change]
    requires: frozenset[Change]
    """The literals that its precondition requires outright."""
    inputs: frozenset[Change]
    """The changes that alter its amounts."""
    rolls: bool


class Repeat(NamedTuple):
    """An action, so many times in a row."""

    operator: Operator
    times: int


def operator_of(action: GroundAction) -> Operator:
    needs = set(needs_of(action.precondition))
    causes: set[Change] = set()
    inputs: set[Change] = set()
    for effect in action.effects:
        causes.update(_causes(effect))
        for _, amount in effect.increases:
            inputs.update(changes_that_alter(amount))
        for change in needs_of(effect.condition):
            needs.update((change, change.opposite))
    literals = [part for part in conjuncts(action.precondition) if isinstance(part, Literal)]
    requires = frozenset(Change(False, fact, truth) for fact, truth in literals)
    rolls = _rolls(action, causes)
    return Operator(action, frozenset(needs), frozenset(causes), requires, frozenset(inputs), rolls)


def needs_of(condition: Condition) -> Iterator[Change]:
    """Yield the changes that may turn a condition true."""
    for leaf in leaves(condition):
        if isinstance(leaf, Literal):
            yield Change(False, leaf.fact, leaf.truth)
        else:
            yield from changes_that_raise(leaf.expression)


def changes_that_raise(expression: Expression) -> Iterator[Change]:
    if isinstance(expression, Linear):
        for number, coefficient in expression.terms:
            yield Change(True, number, coefficient > 0)
    else:
        yield from changes_that_alter(expression)


def changes_that_alter(expression: Expression) -> Iterator[Change]:
    for number in variables_in(expression):
        yield Change(True, number, True)
        yield Change(True, number, False)


def _causes(effect: GroundEffect) -> Iterator[Change]:
    for fact in effect.add:
        yield Change(False, fact, True)
    for fact in effect.delete:
        yield Change(False, fact, False)
    for number, amount in effect.increases:
        constant = constant_of(amount)
        for rises in (True, False) if constant is None else (constant > 0,):
            yield Change(True, number, rises)


def _rolls(action: GroundAction, causes: set[Change]) -> bool:
    for effect in action.effects:
        read = set(needs_of(effect.condition))
        for _, amount in effect.increases:
            read.update(changes_that_alter(amount))
        if any(change in causes or change.opposite in causes for change in read):
            return False
    return all(_survives(leaf, causes) for leaf in leaves(action.precondition))


def _survives(leaf: Literal | Constraint, causes: set[Change]) -> bool:
    """Whether the leaf holds between two repetitions before which it holds."""
    if isinstance(leaf, Literal):
        return Change(False, leaf.fact, not leaf.truth) not in causes
    if isinstance(leaf.expression, Linear):
        return True
    return causes.isdisjoint(changes_that_alter(leaf.expression))
