"""Explains why a condition holds, or fails, in one state of a plan.

An *explanation* is a set of literals, comparisons and values from that state which is enough to
decide the condition. In any other state that agrees with it, the condition turns out the same way.
A true `and` is explained by all its parts, and a true `or` by one true part. So preconditions of
any form reduce to conjunctions, as in STRIPS.

What no step of the plan changes is a constant in every order of its steps, and is left out.
"""

from collections.abc import Iterable, Set
from dataclasses import dataclass, field
from typing import NamedTuple

from museplan.base.errors import UnsupportedError
from museplan.pddl import Task
from museplan.pddl.formula import (
    And,
    Args,
    Atom,
    Binding,
    Comparison,
    Condition,
    Exists,
    Fluent,
    Forall,
    Not,
    Or,
    fluents_in,
    substitute,
    walk,
)
from museplan.pddl.state import State
from museplan.pddl.task import Rule

MAX_WORK = 5_000_000
"""The most parts of conditions that are looked at for one plan."""

Key = tuple[str, Args]
"""A ground fact or fluent: its name and its objects."""


class Literal(NamedTuple):
    """A fact, and whether it is true."""

    fact: Key
    truth: bool


@dataclass
class Explanation:
    """What must stay as it is. An empty explanation means that the condition is a constant."""

    literals: set[Literal] = field(default_factory=set)
    comparisons: set[tuple[Comparison, bool]] = field(default_factory=set)
    """Ground comparisons, each with its truth value."""
    exact_values: set[Key] = field(default_factory=set)
    """Fluents that must have the very same value."""
    has_alternatives: bool = False
    """Whether a valid plan might do without some of this."""

    @property
    def size(self) -> int:
        return len(self.literals) + len(self.comparisons) + len(self.exact_values)

    @property
    def is_empty(self) -> bool:
        return not (self.literals or self.comparisons or self.exact_values)

    def include(self, other: "Explanation") -> None:
        self.literals |= other.literals
        self.comparisons |= other.comparisons
        self.exact_values |= other.exact_values
        self.has_alternatives |= other.has_alternatives


Explained = tuple[bool, Explanation]
"""Whether a condition holds, and what keeps that so."""


class Explainer:
    """Explains conditions for one plan, given the facts and fluents that its steps change."""

    def __init__(self, task: Task, changed_facts: Set[Key], changed_fluents: Set[Key]) -> None:
        self._task = task
        self._changed_facts = changed_facts
        self._changed_fluents = changed_fluents
        self._derived_predicates = task.derived_predicates
        self._being_explained: set[str] = set()  # Derived predicates, to notice recursion.
        self._work = 0

    def explain(
        self, state: State, condition: Condition, binding: Binding, truth: bool = True
    ) -> Explained:
        """Return whether the condition has the truth value `truth` in the state, and why.

        Raises UnsupportedError once all calls together have looked at over MAX_WORK parts.
        """
        self._work += 1
        if self._work > MAX_WORK:
            raise UnsupportedError(f"the plan's conditions expand to over {MAX_WORK:,} parts")

        parts: Iterable[Explained]
        match condition:
            case Atom():
                return self._explain_atom(state, substitute(condition, binding), truth)
            case Comparison():
                return self._explain_comparison(state, substitute(condition, binding), truth)
            case Not(part):
                return self.explain(state, part, binding, not truth)
            case And() | Or():
                parts = (self.explain(state, part, binding, truth) for part in condition.parts)
            case Exists(variables, part) | Forall(variables, part):
                parts = (
                    self.explain(state, part, {**binding, **inner}, truth)
                    for inner in self._task.bindings(variables)
                )
        # De Morgan's laws: to be false, a conjunction needs one part and a disjunction all.
        return _combine(parts, needs_all=isinstance(condition, And | Forall) == truth)

    def changed_among(self, fluents: Iterable[Fluent]) -> set[Key]:
        """Return those of the ground fluents that some step of the plan changes."""
        keys = ((fluent.name, fluent.args) for fluent in fluents)
        return {key for key in keys if key in self._changed_fluents}

    def _explain_comparison(self, state: State, comparison: Comparison, truth: bool) -> Explained:
        holds = state.holds(comparison, {}, truth)
        changed = self.changed_among(fluents_in(comparison))
        if not changed:
            return holds, Explanation()
        if holds:
            return True, Explanation(comparisons={(comparison, truth)})
        if state.holds(comparison, {}, not truth):
            return False, Explanation(comparisons={(comparison, not truth)})
        # It is neither true nor false, so a value is missing. That must stay so.
        return False, Explanation(exact_values=changed)

    def _explain_atom(self, state: State, atom: Atom, truth: bool) -> Explained:
        is_true = state.holds(atom, {})
        fact = (atom.name, atom.args)
        if atom.name in self._derived_predicates:
            explanation = self._explain_derived(state, atom)
        elif fact in self._changed_facts:
            explanation = Explanation(literals={Literal(fact, is_true)})
        else:
            explanation = Explanation()
        return is_true == truth, explanation

    def _explain_derived(self, state: State, atom: Atom) -> Explanation:
        """A derived atom is the `or` of its rules' bodies."""
        if atom.name in self._being_explained:
            return self._explain_recursive(state, atom.name)

        self._being_explained.add(atom.name)
        bodies = []
        for rule in self._task.rules:
            binding = self._match(rule, atom)
            if binding is not None:
                bodies.append(self.explain(state, rule.body, binding))
        self._being_explained.remove(atom.name)

        _, explanation = _combine(bodies, needs_all=False)
        return explanation

    def _match(self, rule: Rule, atom: Atom) -> Binding | None:
        """The binding under which the rule derives the atom, if their names and types agree."""
        if rule.name != atom.name:
            return None
        binding = {}
        for parameter, name in zip(rule.parameters, atom.args, strict=True):
            if name not in self._task.objects_of(parameter.type):
                return None
            binding[parameter.name] = name
        return binding

    def _explain_recursive(self, state: State, predicate: str) -> Explanation:
        """Unfolding would not end, so everything that the predicate can read stays as it is."""
        symbols = _symbols_read_by(self._task, predicate)
        self._work += len(self._changed_facts)

        explanation = Explanation()
        for name, args in self._changed_facts:
            if name in symbols:
                explanation.literals.add(Literal((name, args), args in state.facts[name]))
        for name, args in self._changed_fluents:
            if name in symbols:
                explanation.exact_values.add((name, args))
        explanation.has_alternatives = not explanation.is_empty
        return explanation


def _symbols_read_by(task: Task, predicate: str) -> set[str]:
    """The derived predicate, and all predicates and functions that its rules depend on."""
    symbols = {predicate}
    waiting = [predicate]
    while waiting:
        name = waiting.pop()
        for body in (rule.body for rule in task.rules if rule.name == name):
            for node in walk(body):
                if isinstance(node, Atom | Fluent) and node.name not in symbols:
                    symbols.add(node.name)
                    waiting.append(node.name)
    return symbols


def _combine(parts: Iterable[Explained], needs_all: bool) -> Explained:
    """Explain an `and` (with `needs_all`) or an `or`, given the explanations of its parts.

    One part can decide the whole: a false part of an `and`, or a true part of an `or`. If there is
    no such part, all parts together explain the result.
    """
    deciding_truth = not needs_all
    deciding: list[Explanation] = []
    all_others = Explanation()
    changeable_parts = 0
    for holds, explanation in parts:
        if not explanation.is_empty:
            changeable_parts += 1
        if holds != deciding_truth:
            all_others.include(explanation)
        elif explanation.is_empty:
            return deciding_truth, Explanation()  # A constant decides it, in every order.
        else:
            deciding.append(explanation)

    if not deciding:
        return not deciding_truth, all_others
    smallest = min(deciding, key=lambda explanation: explanation.size)
    if changeable_parts > 1:  # In another order, another part might decide.
        smallest.has_alternatives = True
    return deciding_truth, smallest
