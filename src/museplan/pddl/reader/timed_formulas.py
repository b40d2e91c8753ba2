"""Reads the parts of a durative action: its duration, its timed conditions and its effects."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NoReturn

from museplan.pddl.durative import DurationConstraint, Moment, TimedCondition, TimedEffect
from museplan.pddl.formula import (
    DURATION,
    TRUE,
    Arithmetic,
    Condition,
    Expression,
    Fluent,
    Forall,
    Update,
    all_of,
    fluents_in,
)
from museplan.pddl.reader.expressions import Scope
from museplan.pddl.reader.formulas import FormulaReader
from museplan.pddl.reader.moments import has_moment_inside, moment_of, opening_words
from museplan.pddl.reader.report import SkippedError
from museplan.pddl.reader.symbols import Symbols
from museplan.pddl.reader.syntax import Node, Source

NON_LINEAR = "non-linear continuous effects"

_ELAPSED = Fluent("#t")
_ONLY_INSIDE_MOMENTS = ("not", "or", "imply", "exists")
_MIRRORED = {"<": ">", "<=": ">=", "=": "=", ">=": "<=", ">": "<"}


class TimedFormulaReader(FormulaReader):
    """Reads formulas in which `?duration`, `#t` and the three moments may occur.

    It lists the rates and the conditions over all with their places, since only the whole domain
    shows whether they are linear in time.
    """

    def __init__(self, source: Source, symbols: Symbols) -> None:
        super().__init__(source, symbols, in_domain=True)
        self.rates: list[tuple[Update, Node]] = []
        self.invariants: list[tuple[Condition, Node]] = []
        self._in_continuous_effect = False

    def bare_fluent(self, name: str, parent: Node, index: int) -> Fluent:
        if name == DURATION.name:
            return DURATION
        if name != _ELAPSED.name:
            return super().bare_fluent(name, parent, index)
        if not self._in_continuous_effect:
            cause = "'#t' belongs in an increase or decrease that is neither at start nor at end"
            self.source.fail(cause, parent, index)
        return _ELAPSED

    def duration(self, parent: Node, index: int, scope: Scope) -> Iterator[DurationConstraint]:
        """Read an item as a duration, and yield its single constraints."""
        with suppress(SkippedError):
            yield from self._duration(parent, index, scope)

    def timed_condition(self, parent: Node, index: int, scope: Scope) -> TimedCondition:
        """Read an item in which each condition stands under a moment."""
        try:
            return self._timed_condition(self.source.sublist(parent, index, "a condition"), scope)
        except SkippedError:
            return TimedCondition()

    def timed_effects(self, parent: Node, index: int, scope: Scope) -> Iterator[TimedEffect]:
        """Read an item as the effect of a durative action, and yield its single changes."""
        with suppress(SkippedError):
            yield from self._timed_effects(self.source.sublist(parent, index, "an effect"), scope)

    def fail_misplaced_moment(self, node: Node) -> NoReturn:
        cause = f"'{moment_of(node)}' stands inside another 'at start', 'over all' or 'at end'"
        hint = "close that first, or write (when (at start CONDITION) (at end EFFECT))"
        self.source.fail(f"{cause}; {hint}", node)

    def _duration(self, parent: Node, index: int, scope: Scope) -> Iterator[DurationConstraint]:
        number = self.number(parent, index) if index < len(parent) else None
        if number is not None:
            guess = "reading a bare number as (= ?duration NUMBER)"
            self.source.warn("bare-duration", guess, parent, index)
            yield DurationConstraint("=", number)
            return

        node = self.source.sublist(parent, index, "a duration such as (= ?duration 5)")
        moment = self._moment(node)
        conjuncts = self.conjuncts(node)
        if conjuncts is not None:
            for position in conjuncts:
                yield from self.duration(node, position, scope)
        elif moment in (Moment.START, Moment.END):
            for constraint in self.duration(node, len(node) - 1, scope):
                yield constraint._replace(moment=moment)
        else:
            yield self._duration_constraint(node, scope)

    def _timed_condition(self, node: Node, scope: Scope) -> TimedCondition:
        conjuncts = self.conjuncts(node)
        if conjuncts is not None:
            parts = [self.timed_condition(node, position, scope) for position in conjuncts]
            by_moment = zip(*parts, strict=True)
            return TimedCondition(*map(all_of, by_moment))

        if node.head == "forall":
            self.source.expect_arguments(node, 2)
            variables, inner = self._bind_quantifier(node, scope)
            body = self.timed_condition(node, 2, inner)
            return body.map(lambda part: TRUE if part == TRUE else Forall(variables, part))

        moment = self._moment(node)
        if moment is None:
            self._fail_untimed(node, "(at start ...), (over all ...) or (at end ...)")
        condition = self.condition(node, len(node) - 1, scope)
        if moment is Moment.OVER_ALL:
            self.invariants.append((condition, node))
        return _only_at(moment, condition)

    def _timed_effects(self, node: Node, scope: Scope) -> Iterator[TimedEffect]:
        moment = self._moment(node)
        conjuncts = self.conjuncts(node)
        if conjuncts is not None:
            for position in conjuncts:
                yield from self.timed_effects(node, position, scope)
        elif node.head == "forall":
            yield from self._universal_timed_effects(node, scope)
        elif node.head == "when":
            yield from self._conditional_timed_effects(node, scope)
        elif moment in (Moment.START, Moment.END):
            for effect in self.effects(node, len(node) - 1, scope):
                condition = _only_at(moment, effect.condition)
                yield TimedEffect(moment, effect.change, condition, effect.variables)
        elif moment is Moment.OVER_ALL:
            self._fail_effect_over_all(node)
        else:
            yield TimedEffect(Moment.OVER_ALL, self._continuous_update(node, scope))

    def _moment(self, node: Node) -> Moment | None:
        """Return a list's moment, if it has one. What it applies to is then the last item."""
        moment = moment_of(node)
        if moment is None:
            return None
        words = opening_words(node)
        if words != moment.split():
            guess = f"reading '{' '.join(words)}' as '{moment}'"
            self.source.warn("misspelt-moment", guess, node, 0)
        if len(node) > len(words) + 1:
            cause = f"'{moment}' takes one part in brackets; is 'and' missing?"
            self.source.fail(cause, node, len(words) + 1, "missing-and")
        return moment

    def _duration_constraint(self, node: Node, scope: Scope) -> DurationConstraint:
        if node.head not in _MIRRORED or DURATION.name not in node:
            self.source.fail("expected a duration such as (= ?duration 5)", node)
        self.source.expect_arguments(node, 2)
        if node[1] == DURATION.name:
            constraint = DurationConstraint(node.head, self.expression(node, 2, scope))
        else:
            constraint = DurationConstraint(_MIRRORED[node.head], self.expression(node, 1, scope))
        if DURATION in fluents_in(constraint.bound):
            self.source.fail("?duration may stand on only one side", node)
        return constraint

    def _universal_timed_effects(self, node: Node, scope: Scope) -> Iterator[TimedEffect]:
        self.source.expect_arguments(node, 2)
        variables, inner = self._bind_quantifier(node, scope)
        for effect in self.timed_effects(node, 2, inner):
            yield replace(effect, variables=variables + effect.variables)

    def _conditional_timed_effects(self, node: Node, scope: Scope) -> Iterator[TimedEffect]:
        self.source.expect_arguments(node, 2)
        condition = self.timed_condition(node, 1, scope)
        looks_ahead = condition.over_all != TRUE or condition.at_end != TRUE
        for effect in self.timed_effects(node, 2, scope):
            if looks_ahead and effect.moment is not Moment.END:
                cause = "only an effect at end can depend on what holds over all or at end"
                self.source.fail(cause, node)
            yield replace(effect, condition=condition.joined(effect.condition))

    def _continuous_update(self, node: Node, scope: Scope) -> Update:
        """Read `(increase FLUENT (* #t RATE))`, and return it with the rate for its amount."""
        expected = "(at start ...), (at end ...) or (increase FUNCTION (* #t RATE))"
        if node.head not in ("increase", "decrease"):
            self._fail_untimed(node, expected)
        self._in_continuous_effect = True
        try:
            update = self._update(node, scope)
        finally:
            self._in_continuous_effect = False

        if update.fluent == _ELAPSED or _ELAPSED not in fluents_in(update.amount):
            self._fail_untimed(node, expected)
        rate = _rate_in(update.amount)
        if rate is None:
            self.source.unsupported(NON_LINEAR, node)
        update = replace(update, amount=rate)
        self.rates.append((update, node))
        return update

    def _fail_untimed(self, node: Node, expected: str) -> NoReturn:
        if node.head == "preference":
            self.fail_unknown("predicate", node, ())
        if node.head in _ONLY_INSIDE_MOMENTS and has_moment_inside(node):
            example = f"(at start ({node.head} ...))"
            self.source.fail(f"'{node.head}' must stand inside the moment, as in {example}", node)
        self.source.fail(f"a durative action must say when: expected {expected}", node)

    def _fail_effect_over_all(self, node: Node) -> NoReturn:
        cause = "an effect happens at start or at end, not over all"
        hint = "for continuous change, write (increase FUNCTION (* #t RATE)) with no moment"
        self.source.fail(f"{cause}; {hint}", node)


def _only_at(moment: Moment, condition: Condition) -> TimedCondition:
    return TimedCondition(*(condition if each is moment else TRUE for each in Moment))


def _rate_in(amount: Expression) -> Expression | None:
    """Return the rate of an amount that is proportional to `#t`, or else None."""
    if amount == _ELAPSED:
        return 1
    if not isinstance(amount, Arithmetic):
        return None
    positions = _proportional_operands(amount)
    if not positions:
        return None

    operands = list(amount.operands)
    for position in positions:
        rate = _rate_in(operands[position])
        if rate is None:
            return None
        operands[position] = rate
    if amount.operator == "*" and operands[positions[0]] == 1:
        del operands[positions[0]]
    return operands[0] if len(operands) == 1 else Arithmetic(amount.operator, tuple(operands))


def _proportional_operands(amount: Arithmetic) -> list[int]:
    """Return the operands that must be proportional to `#t` for the whole to be, if it can."""
    operands = list(enumerate(amount.operands))
    if amount.operator in ("+", "-"):  # All terms of a sum must be.
        return [index for index, each in operands if each != 0]

    # Just one factor may hold `#t`, and no divisor.
    positions = [index for index, each in operands if _ELAPSED in fluents_in(each)]
    is_divisor = amount.operator == "/" and positions == [1]
    return positions if len(positions) == 1 and not is_divisor else []
