"""Relaxed reachability on a ground task, with intervals for its numbers.

In the relaxation nothing is ever lost: a literal that has held still holds, and a variable has
every value of an interval that only grows. An action may be repeated, so an increase opens the
interval to infinity (Scala, Haslum, Thiébaux and Ramírez, 2016). Every reachable state lies within
the relaxed one. So what cannot hold there can hold nowhere.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from math import inf

from museplan.ground.conditions import AllOf, Condition, Constraint, Literal, conjuncts
from museplan.ground.expressions import Expression, total, variable, variables_in
from museplan.ground.intervals import Interval, interval_of
from museplan.ground.task import GroundAction, GroundEffect, GroundState, GroundTask

OUT_OF_REACH = "the goal is out of reach even if nothing is used up"

_ASSIGNMENTS_BEFORE_WIDENING = 3
"""Assignments that feed each other could widen an interval for ever, a little at a time."""


def may_be_met(constraint: Constraint, intervals: Sequence[Interval]) -> bool:
    """False is a proof that no values within the intervals meet the constraint."""
    most = interval_of(constraint.expression, intervals).high
    return most > 0 if constraint.strict else most >= 0


class RelaxedGraph:
    """All that may happen from a state on."""

    def __init__(self, task: GroundTask, state: GroundState) -> None:
        self.layers: list[list[GroundAction]] = []
        """The actions that may become applicable. Those of a layer need the layers before it."""
        self.intervals = [Interval(value, value) for value in state.values]

        self._rules = [rule for stratum in task.strata for rule in stratum]
        self._reached = {Literal(fact, fact in state.facts) for fact in range(len(task.facts))}
        # Any derived fact may turn false, since that takes no effect that names it.
        self._reached.update(Literal(rule.fact, False) for rule in self._rules)

        self._candidates = list(task.actions)
        self._waiting: dict[Literal, list[GroundAction]] = defaultdict(list)
        self._pending_effects: list[GroundEffect] = []
        self._increases: dict[tuple[int, Expression], None] = {}
        self._widenings: Counter[int] = Counter()
        self._grow()

    def may_hold(self, condition: Condition) -> bool:
        """False is a proof that the condition holds in no reachable state."""
        if isinstance(condition, Literal):
            return condition in self._reached
        if isinstance(condition, Constraint):
            return may_be_met(condition, self.intervals)
        join = all if isinstance(condition, AllOf) else any
        return join(self.may_hold(part) for part in condition.parts)

    def _grow(self) -> None:
        has_grown = True
        while has_grown:
            known = len(self._reached)
            layer = self._next_layer()
            if layer:
                self.layers.append(layer)
            for action in layer:
                self._pending_effects.extend(action.effects)
            self._fire_effects()
            self._fire_rules()
            widened = [self._widen(number, amount) for number, amount in self._increases]
            has_grown = any(widened) or len(self._reached) > known

    def _next_layer(self) -> list[GroundAction]:
        candidates, self._candidates = self._candidates, []
        layer = []
        for action in candidates:
            missing = self._missing_literal(action)
            if missing:  # It need not be looked at again until that is reached.
                self._waiting[missing].append(action)
            elif self.may_hold(action.precondition):
                layer.append(action)
            else:
                self._candidates.append(action)
        return layer

    def _missing_literal(self, action: GroundAction) -> Literal | None:
        for part in conjuncts(action.precondition):
            if isinstance(part, Literal) and part not in self._reached:
                return part
        return None

    def _fire_effects(self) -> None:
        effects, self._pending_effects = self._pending_effects, []
        for effect in effects:
            if not self.may_hold(effect.condition):
                self._pending_effects.append(effect)
                continue
            for fact in effect.add:
                self._reach(Literal(fact, True))
            for fact in effect.delete:
                self._reach(Literal(fact, False))
            self._increases.update(dict.fromkeys(effect.increases))

    def _fire_rules(self) -> None:
        for rule in self._rules:
            if self.may_hold(rule.body):
                self._reach(Literal(rule.fact, True))

    def _reach(self, literal: Literal) -> None:
        self._reached.add(literal)
        self._candidates.extend(self._waiting.pop(literal, ()))

    def _widen(self, number: int, amount: Expression) -> bool:
        """Let a variable's interval take in what an increase can do. Say whether it grew."""
        low, high = before = self.intervals[number]
        change = interval_of(amount, self.intervals)
        limits = Interval(-inf, inf)
        if self._widenings[number] < _ASSIGNMENTS_BEFORE_WIDENING:
            limits = self._assigned(number, amount)
        if change.low < 0:
            low = min(low, limits.low)
        if change.high > 0:
            high = max(high, limits.high)
        self.intervals[number] = Interval(low, high)
        has_grown = self.intervals[number] != before
        self._widenings[number] += has_grown
        return has_grown

    def _assigned(self, number: int, amount: Expression) -> Interval:
        """The values that repeating an increase leads to. Only an assignment's are bounded."""
        if number in variables_in(amount):
            new_value = total([variable(number), amount])
            if number not in variables_in(new_value):
                return interval_of(new_value, self.intervals)
        return Interval(-inf, inf)
