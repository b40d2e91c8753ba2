"""The formula for a pattern: its actions run in order, each zero or more times.

Each action gets a count. The state after it is a term in the counts so far, so that the formula
needs no frame axioms, and grows only with the sizes of the actions. Every solution is a sequence
of actions that can be executed. `operators.py` says why that holds for counts above 1.

A count times an amount that is not constant would be non-linear. There are two ways round that.
The quick one repeats the action only while the amount is what it was in the first state. The
general one writes the count in binary, which makes the product a sum with a case for each digit.

Source: Cardellini, Giunchiglia and Maratea, "Symbolic Numeric Planning with Patterns", AAAI 2024.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from museplan.backends.smt import Solver
from museplan.base.numbers import Number
from museplan.ground.conditions import AllOf, Condition, Constraint, Literal
from museplan.ground.expressions import Expression, Linear, evaluate
from museplan.ground.task import GroundEffect, GroundPreference, GroundState
from museplan.planners.patterns.operators import Change, Operator, Repeat
from museplan.planners.patterns.terms import (
    NO,
    YES,
    Script,
    Sum,
    conjunction,
    disjunction,
    negated,
    number,
    weighted_sum,
)

MAX_PATTERN = 20_000
"""The most actions in a formula."""
_MAX_TERMS = 6
"""A variable's value gets a name once it has more terms, or the formula would be quadratic."""


class Rolling(NamedTuple):
    """How often an action may run in a row."""

    max_times: int
    digits: int = 0
    """The binary digits of a count that multiplies a varying amount. 0 picks the quick way."""


class _Count(NamedTuple):
    """How often an action runs at one place in the pattern."""

    operator: Operator
    used: str
    """The term for whether it runs at all."""
    times: Sum
    unknown: str | None = None
    """The integer constant in `times`, if the solver may choose more than one repetition."""


class _Increase(NamedTuple):
    variable: int
    amount: Sum
    """For one repetition, if the condition holds."""
    condition: str
    first_amount: Number
    """What the amount would be in the first state."""


class Encoding:
    """The sequences of actions that a pattern allows from a state."""

    def __init__(
        self,
        state: GroundState,
        wanted: set[Change],
        bounds: Mapping[int, Sequence[Constraint]],
        rolling: Rolling,
        seed: int,
    ) -> None:
        """Only what may help or harm a `wanted` change is tracked. The rest keeps its value."""
        self.script = Script()
        self._solver = Solver(seed)
        self._wanted = wanted
        self._tracked_variables = {change.number for change in wanted if change.is_numeric}
        self._bounds = bounds
        self._rolling = rolling
        self._first_values = state.values
        self._facts = dict.fromkeys(state.facts, YES)
        self._values = [number(value) for value in state.values]
        self._counts: list[_Count] = []

    def __len__(self) -> int:
        return len(self._counts)

    def extend(self, pattern: Iterable[Operator]) -> None:
        """Let these actions follow those before."""
        for operator in pattern:
            applicable = self.holds(operator.action.precondition)
            if applicable != NO:
                self._append(self._new_count(operator), applicable)

    def follow(self, repeats: Iterable[Repeat]) -> None:
        """Let these actions follow those before, each exactly as often as it says."""
        for operator, times in repeats:
            applicable = self.holds(operator.action.precondition)
            self._append(_Count(operator, YES, number(times)), applicable)

    def solve(self, condition: str, seconds: float) -> bool | None:
        """Say if a sequence makes the term true, or return None if the time did not suffice."""
        if condition == NO:
            return False
        self._solver.add(self.script.take())
        return self._solver.check(condition, seconds)

    def solution(self) -> list[Repeat]:
        """Return the sequence that was found last."""
        values = self._solver.solution()
        repeats = []
        for operator, used, times, unknown in self._counts:
            if used == YES:
                repeats.append(Repeat(operator, int(times.constant)))
            elif used in values:
                repeats.append(Repeat(operator, values[unknown] if unknown else 1))
        return repeats

    def length(self) -> Sum:
        """Return the number of steps in the sequence."""
        return weighted_sum((1, count.times) for count in self._counts)

    def holds(self, condition: Condition) -> str:
        """Return the term for whether a condition holds after the actions so far."""
        return self._holds(condition, {})

    def value(self, expression: Expression) -> Sum:
        """Return the value of an expression after the actions so far."""
        if isinstance(expression, Linear):
            parts = [(weight, self._values[variable]) for variable, weight in expression.terms]
            return weighted_sum(parts, expression.constant)
        left = self.value(expression.left)
        right = self.value(expression.right)
        if expression.operator == "+":
            return weighted_sum([(1, left), (1, right)])
        if expression.operator == "*":
            return self.script.product(left, right)
        return self.script.quotient(left, right)

    def count_violations(self, preferences: Iterable[GroundPreference]) -> None:
        """End the sequence: add each violated preference to its variable."""
        for variable, condition in preferences:
            violation = self.script.only_if(negated(self.holds(condition)), number(1))
            self._values[variable] = weighted_sum([(1, self._values[variable]), (1, violation)])

    def _new_count(self, operator: Operator) -> _Count:
        used = self.script.declare("Bool")
        # Repeating an action is of use only if it moves a variable the right way.
        is_useful = any(change.is_numeric for change in operator.causes & self._wanted)
        if not (operator.rolls and is_useful):
            return _Count(operator, used, self.script.only_if(used, number(1)))
        unknown = self.script.declare("Int")
        self.script.require(f"(<= 0 {unknown} {self._rolling.max_times})")
        self.script.require(f"(= {used} (>= {unknown} 1))")
        return _Count(operator, used, Sum({unknown: 1}), unknown)

    def _append(self, count: _Count, applicable: str) -> None:
        self._counts.append(count)
        action = count.operator.action

        # Conditions and amounts are all read before any effect takes place.
        fires = [self.script.named(self.holds(effect.condition)) for effect in action.effects]
        increases = self._increases(action.effects, fires)
        totals = self._totals(count, increases)
        if count.unknown or count.times.constant > 1:
            applicable = self._holds(action.precondition, self._before_last(increases, totals))
        self.script.require(applicable, when=count.used)

        self._change_values(increases, totals)
        for effect, condition in zip(action.effects, fires, strict=True):
            self._change_facts(effect, conjunction([count.used, condition]))

    def _increases(self, effects: Sequence[GroundEffect], fires: list[str]) -> list[_Increase]:
        increases = []
        for effect, condition in zip(effects, fires, strict=True):
            for variable, amount in effect.increases:
                if variable in self._tracked_variables:
                    first = evaluate(amount, self._first_values)
                    increases.append(_Increase(variable, self.value(amount), condition, first))
        return increases

    def _totals(self, count: _Count, increases: list[_Increase]) -> list[Sum]:
        """Return what each increase adds over all repetitions."""
        script = self.script
        digits: list[str] = []
        totals = []
        for _, amount, condition, first_amount in increases:
            if not amount.terms or not count.times.terms:
                total = script.product(count.times, amount)
            elif not count.unknown:
                total = script.only_if(count.used, amount)
            elif self._rolling.digits:
                digits = digits or self._binary_digits(count.unknown)
                cases = [script.only_if(digit, amount) for digit in digits]
                total = weighted_sum((2**place, case) for place, case in enumerate(cases))
            else:
                excess = weighted_sum([(1, amount)], -first_amount)
                script.require(script.is_zero(excess), when=f"(>= {count.unknown} 2)")
                once = script.only_if(count.used, excess)
                total = weighted_sum([(first_amount, count.times), (1, once)])
            totals.append(script.only_if(condition, total))
        return totals

    def _binary_digits(self, times: str) -> list[str]:
        digits = [self.script.declare("Bool") for _ in range(self._rolling.digits)]
        worths = [f"(ite {digit} {2**place} 0)" for place, digit in enumerate(digits)]
        self.script.require(f"(= {times} (+ 0 {' '.join(worths)}))")
        return digits

    def _before_last(self, increases: list[_Increase], totals: list[Sum]) -> dict[int, Sum]:
        """Return how far each variable has moved before the last repetition."""
        moved: dict[int, Sum] = {}
        for (variable, amount, condition, _), total in zip(increases, totals, strict=True):
            once = self.script.only_if(condition, amount)
            earlier = moved.get(variable, number(0))
            moved[variable] = weighted_sum([(1, earlier), (1, total), (-1, once)])
        return moved

    def _holds(self, condition: Condition, moved: Mapping[int, Sum]) -> str:
        """The condition holds now, and all the way until the variables have moved so far."""
        if isinstance(condition, Literal):
            term = self._facts.get(condition.fact, NO)
            return term if condition.truth else negated(term)
        if isinstance(condition, Constraint):
            return self._stays_positive(condition, moved)
        # Of a disjunction, one and the same part must hold at both ends.
        join = conjunction if isinstance(condition, AllOf) else disjunction
        return join(self._holds(part, moved) for part in condition.parts)

    def _stays_positive(self, constraint: Constraint, moved: Mapping[int, Sum]) -> str:
        expression, strict = constraint
        ends = [self.value(expression)]
        if moved and isinstance(expression, Linear):
            parts = [(weight, moved[each]) for each, weight in expression.terms if each in moved]
            if parts:
                ends.append(weighted_sum([(1, ends[0]), *parts]))
        return conjunction(self.script.is_positive(end, strict) for end in ends)

    def _change_values(self, increases: list[_Increase], totals: list[Sum]) -> None:
        for increase, total in zip(increases, totals, strict=True):
            value = weighted_sum([(1, self._values[increase.variable]), (1, total)])
            if len(value.terms) > _MAX_TERMS:
                value = self.script.named_sum(value)
            self._values[increase.variable] = value
        for increase in increases:
            for bound in self._bounds[increase.variable]:
                self.script.require(self.holds(bound))

    def _change_facts(self, effect: GroundEffect, fires: str) -> None:
        for fact in effect.add:
            after = disjunction([self._facts.get(fact, NO), fires])
            self._facts[fact] = self.script.named(after)
        for fact in effect.delete:
            after = conjunction([self._facts.get(fact, NO), negated(fires)])
            self._facts[fact] = self.script.named(after)
