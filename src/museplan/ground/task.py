"""A ground task: actions without parameters, over numbered facts and variables.

It has exactly the plans of the task that it comes from, with the same values. But it is simpler:

- Every variable has a value. For a fluent that starts without one, a fact says whether it has
  been assigned, and whatever reads the fluent requires that fact.
- An action is applicable exactly if its precondition holds. That also rules out a division by
  zero and conflicting effects.
- Every numeric effect is an increase: `(assign x 5)` increases x by 5 - x. No two effects that
  fire together add and delete the same fact. So the order of effects never matters.
"""

from dataclasses import dataclass
from typing import NamedTuple

from museplan.base.errors import UnsupportedError
from museplan.base.numbers import Number, bit_length, exact
from museplan.ground.conditions import Condition, holds
from museplan.ground.expressions import Expression, Operation, evaluate
from museplan.pddl.formula import Atom, Fluent
from museplan.pddl.plan import Step
from museplan.pddl.state import MAX_BITS
from museplan.pddl.writer import text


class GroundEffect(NamedTuple):
    """All that an action changes under one condition, which is read before the step."""

    condition: Condition
    add: frozenset[int]
    delete: frozenset[int]
    increases: tuple[tuple[int, Expression], ...]
    """Variables, each once, with the amount by which they grow. That too is read before."""


class GroundAction(NamedTuple):
    step: Step
    precondition: Condition
    effects: tuple[GroundEffect, ...]
    """Their conditions differ, and none is FALSE. One of them may be TRUE."""


class GroundRule(NamedTuple):
    """A derived fact holds if the body of one of its rules does."""

    fact: int
    body: Condition


class GroundPreference(NamedTuple):
    """Unless the condition holds at the end of a plan, the metric sees the variable 1 higher."""

    variable: int
    condition: Condition


class GroundState(NamedTuple):
    facts: frozenset[int]
    """The true ones, derived facts included."""
    values: tuple[Number, ...]

    def satisfies(self, condition: Condition) -> bool:
        return holds(condition, self.facts, self.values)


@dataclass(frozen=True)
class GroundTask:
    """What no action can change has been replaced by its value."""

    facts: tuple[Atom | Fluent, ...]
    """What each fact stands for. A fluent stands for its having a value."""
    variables: tuple[Fluent, ...]
    """What each variable stands for. `(total-time)` is among them if the loss counts steps."""
    actions: tuple[GroundAction, ...]
    initial: GroundState
    goal: Condition
    """This includes that the metric has a value."""
    loss: Expression
    """The metric, negated if it is maximised. Without a metric, the number of steps."""
    strata: tuple[tuple[GroundRule, ...], ...] = ()
    preferences: tuple[GroundPreference, ...] = ()

    def successor(self, state: GroundState, action: GroundAction) -> GroundState:
        """Return the state after an action, without testing its precondition.

        Raises UnsupportedError if a value grows past the validator's limit.
        """
        facts = state.facts
        values = list(state.values)
        for effect in action.effects:
            if not state.satisfies(effect.condition):
                continue
            if effect.add or effect.delete:
                facts = (facts - effect.delete) | effect.add
            for number, amount in effect.increases:
                values[number] = exact(values[number] + evaluate(amount, state.values))
                # Only a product of variables can grow quickly, so no other is worth the test.
                if isinstance(amount, Operation) and bit_length(values[number]) > MAX_BITS:
                    name = text(self.variables[number])
                    raise UnsupportedError(f"{name} grows past the limit of {MAX_BITS} bits")
        return self.with_derived_facts(GroundState(facts, tuple(values)))

    def loss_in(self, state: GroundState) -> Number:
        """Return the loss of a plan that ends in this state."""
        values = list(state.values)
        for preference in self.preferences:
            if not state.satisfies(preference.condition):
                values[preference.variable] += 1
        return exact(evaluate(self.loss, values))

    def with_derived_facts(self, state: GroundState) -> GroundState:
        """Compute the derived facts afresh: the least fixed point of each stratum in turn."""
        if not self.strata:
            return state
        facts = set(state.facts)
        for stratum in self.strata:
            facts.difference_update(rule.fact for rule in stratum)
            size = None
            while size != len(facts):
                size = len(facts)
                for rule in stratum:
                    if holds(rule.body, facts, state.values):
                        facts.add(rule.fact)
        return GroundState(frozenset(facts), state.values)
