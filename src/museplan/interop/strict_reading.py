"""Gives conditions unified-planning's strict reading of numbers that have no value.

In PDDL, `(or (open) (> (fuel) 0))` holds if `(open)` does, even if `(fuel)` has no value, and an
effect whose condition reads no value is left out. unified-planning's simulator evaluates every
part, and rejects the step in both cases. So a condition gets a *guard*: a further condition which
says that all it reads has a value. `(= (fuel) (fuel))` says that of one fluent.

The simulator reads less in two cases, and so does the guard. Otherwise valid plans would be lost,
and a proof could be false.

- It first drops an `and` or `or` that static facts decide, as in "no road, or a short one".
- It leaves a quantifier at the first object that decides it.
"""

from collections.abc import Set
from dataclasses import dataclass, replace

from museplan.pddl import Task
from museplan.pddl.formula import (
    FALSE,
    TRUE,
    And,
    Atom,
    Comparison,
    Condition,
    Exists,
    Fluent,
    Forall,
    Not,
    Or,
    all_of,
    any_of,
    conjuncts,
    fluents_in,
)
from museplan.pddl.normaliser.missing_values import Scope, always_has_value, scope_of


@dataclass(frozen=True)
class StrictReading:
    """Makes guards. Where no value can be missing, a guard is TRUE."""

    task: Task
    """Only its declarations and its initial state are needed."""
    static: Set[str]
    """The predicates and functions that no action changes."""
    assumed: tuple[Atom, ...] = ()
    """Static atoms that hold wherever the guards matter."""
    simplifies: bool = True
    """Whether parts that static facts decide are dropped."""

    def assuming(self, precondition: Condition) -> "StrictReading":
        """Return the reading within an action, whose guards matter only if it is applicable."""
        atoms = [part for part in conjuncts(precondition) if isinstance(part, Atom)]
        return replace(self, assumed=tuple(atom for atom in atoms if atom.name in self.static))

    def required(self, condition: Condition, scope: Scope) -> Condition:
        """Return a condition that must hold, such as a precondition, together with its guard."""
        guards = []
        for part in conjuncts(condition):
            literal = part.part if isinstance(part, Not) else part
            if not isinstance(literal, Comparison):  # A comparison fails anyway without a value.
                guards.append(self.guard(part, scope))
        return all_of([condition, *guards])

    def guard(self, condition: Condition, scope: Scope) -> Condition:
        """Return the condition under which this one can be evaluated."""
        match condition:
            case Atom():
                return TRUE
            case Comparison():
                return self._has_values(condition, scope)
            case Not(part):
                return self.guard(part, scope)
            case And(parts) | Or(parts):
                every_part = all_of(self.guard(part, scope) for part in parts)
                if not self.simplifies:
                    return every_part
                deciding_truth = isinstance(condition, Or)
                return any_of([self._statically(condition, deciding_truth), every_part])
            case Exists() | Forall():
                return self._quantifier_guard(condition, scope)

    def _has_values(self, comparison: Comparison, scope: Scope) -> Condition:
        tests = []
        for fluent in dict.fromkeys(fluents_in(comparison)):
            is_covered = any(self._covers(atom, fluent) for atom in self.assumed)
            if not is_covered and not always_has_value(self.task, fluent, scope):
                tests.append(Comparison("=", fluent, fluent))
        return all_of(tests)

    def _covers(self, atom: Atom, fluent: Fluent) -> bool:
        """Whether the fluent has a value for each fact of the atom, as each road has a length."""
        if not set(fluent.args) <= set(atom.args):
            return False
        positions = [atom.args.index(term) for term in fluent.args]
        values = self.task.values.get(fluent.name, {})
        facts = self.task.facts.get(atom.name, ())
        return all(tuple(fact[index] for index in positions) in values for fact in facts)

    def _quantifier_guard(self, quantifier: Exists | Forall, scope: Scope) -> Condition:
        variables, part = quantifier.variables, quantifier.part
        guard = self.guard(part, {**scope, **scope_of(variables)})
        if guard == TRUE:
            return TRUE
        deciding = part if isinstance(quantifier, Exists) else Not(part)
        return any_of([Exists(variables, all_of([guard, deciding])), Forall(variables, guard)])

    def _statically(self, condition: Condition, truth: bool) -> Condition:
        """The condition under which static symbols alone give this one the truth value."""
        match condition:
            case Not(part):
                return self._statically(part, not truth)
            case And(parts) | Or(parts):
                # A true `and` needs all its parts, and so does a false `or`.
                combine = all_of if isinstance(condition, And) == truth else any_of
                return combine(self._statically(part, truth) for part in parts)
        if not self._is_static(condition):
            return FALSE
        return condition if truth else Not(condition)

    def _is_static(self, condition: Condition) -> bool:
        if isinstance(condition, Atom):
            return condition.name == "=" or condition.name in self.static
        if isinstance(condition, Comparison):
            return all(fluent.name in self.static for fluent in fluents_in(condition))
        return False
