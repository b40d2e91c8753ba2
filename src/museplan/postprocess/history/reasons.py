"""Shows a person why a condition holds or fails in one state.

A condition is explained by those of its parts that turn out as it does: a true `or` by its true
parts, a false `and` by its false ones, and otherwise by all. A quantifier's parts are its
instances, and a derived fact's are the bodies of its rules. At the bottom are literals and
comparisons, and the history tells who last changed what they read.

`postprocess.explanations` seeks the least that must stay true in other orders of a valid plan. This
keeps the condition's shape, and its static parts, since the fault of a plan is often there.
"""

from collections.abc import Iterable, Iterator
from itertools import chain, islice

from museplan.pddl import Task
from museplan.pddl.formula import (
    DURATION,
    And,
    Atom,
    Binding,
    Comparison,
    Condition,
    Exists,
    Forall,
    Not,
    Or,
    all_of,
    any_of,
    conjuncts,
    disjuncts,
    fluents_in,
    substitute,
)
from museplan.pddl.state import State
from museplan.pddl.temporal.footprints import Key
from museplan.postprocess.history.derivations import Derivations, head_binding
from museplan.postprocess.history.model import Need, Reason

MAX_PARTS = 100
"""The most parts, at any depth, that are shown for one conjunct."""
MAX_RULES = 10
"""The most derived facts that are unfolded inside each other."""


class Reasoner:
    """Explains conditions in a state, which must not change meanwhile."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._derivations = Derivations(state)
        self._unfolding: list[Atom] = []
        self._room = 0

    def need(self, title: str, condition: Condition, binding: Binding) -> Need:
        """Explain each conjunct of a step's condition."""
        parts = [substitute(part, binding) for part in conjuncts(condition)]
        return Need(title, [self.reason(part) for part in parts])

    def reason(self, condition: Condition) -> Reason:
        """Explain a ground condition."""
        self._room = MAX_PARTS
        return self._explain(self._state, condition, True, self._state.holds(condition, {}))

    def _explain(self, state: State, condition: Condition, truth: bool, holds: bool) -> Reason:
        """`holds` says whether the condition has the truth value `truth`, which is required."""
        shown = condition if truth else Not(condition)
        match condition:
            case Not(part):
                return self._explain(state, part, not truth, holds)
            case Atom("="):
                return Reason(shown, holds)
            case Atom(name, args):
                parts, is_cut = self._unfold(condition, truth, holds)
                return Reason(shown, holds, (Key(False, name, args),), parts, is_cut)
            case Comparison():
                return Reason(shown, holds, _fluents_read(condition))
            case And() | Or():
                alike = _alike(state, condition.parts, truth, holds)
            case Exists() | Forall():
                alike = _deciding_instances(state, condition, truth, holds)
        return Reason(shown, holds, (), *self._parts(state, alike, truth, holds))

    def _parts(
        self, state: State, parts: Iterable[Condition], truth: bool, holds: bool
    ) -> tuple[tuple[Reason, ...], bool]:
        """Explain parts that all turn out alike. Also return whether some found no room."""
        reasons: list[Reason] = []
        for part in parts:
            if self._room == 0:
                return tuple(reasons), True
            self._room -= 1
            reason = self._explain(state, part, truth, holds)
            if _adds_nothing(reason):
                reasons += reason.parts
            else:
                reasons.append(reason)
        return tuple(reasons), False

    def _unfold(self, fact: Atom, truth: bool, holds: bool) -> tuple[tuple[Reason, ...], bool]:
        """Explain a derived fact by its rules, as `_parts` does. Other facts have no parts."""
        task = self._state.task
        rules = [rule for rule in task.rules if rule.name == fact.name]
        if not rules or fact in self._unfolding:
            return (), False
        if len(self._unfolding) == MAX_RULES:
            return (), True

        bodies: list[Condition] = []
        for rule in rules:
            binding = head_binding(task, rule, fact.args)
            if binding is not None:
                bodies += disjuncts(substitute(rule.body, binding))
        is_true = truth == holds
        state = self._derivations.state_before(fact) if is_true else self._state

        # The rules' bodies are shown as they are written, even below a negated fact.
        self._unfolding.append(fact)
        parts = self._parts(state, _alike(state, bodies, True, is_true), True, is_true)
        self._unfolding.pop()
        return parts


def open_instances(state: State, quantifier: Exists | Forall) -> Iterator[Condition]:
    """Yield a quantifier's instances, but for those that a static fact makes irrelevant.

    Of `(forall (?x) (imply (shelf ?x) (tidy ?x)))`, that leaves `(tidy s)` for each shelf `s`.
    """

    def is_fixed(condition: Condition) -> bool:
        return isinstance(condition, Atom) and is_static(state.task, condition.name)

    part = quantifier.part
    guards: list[Condition] = []
    if isinstance(quantifier, Exists):
        guards += filter(is_fixed, conjuncts(part))
    else:
        rest = []
        for alternative in disjuncts(part):
            premises = conjuncts(alternative.part) if isinstance(alternative, Not) else ()
            guards += filter(is_fixed, premises)
            if not premises or not all(map(is_fixed, premises)):
                rest.append(alternative)
        part = any_of(rest) if rest else part
    for binding in state.bindings(quantifier.variables, all_of(guards), {}):
        yield substitute(part, binding)


def is_static(task: Task, predicate: str) -> bool:
    """Whether no effect, timed initial or rule changes the predicate."""
    return predicate not in task.changed_predicates and predicate not in task.derived_predicates


def _adds_nothing(reason: Reason) -> bool:
    """Whether an inner `and` or `or` may give way to its parts, which keeps the nesting low."""
    if reason.is_cut or not reason.parts:
        return False
    is_single = isinstance(reason.condition, Or) and len(reason.parts) == 1
    return is_single or isinstance(reason.condition, And)


def _deciding_instances(
    state: State, quantifier: Exists | Forall, truth: bool, holds: bool
) -> Iterator[Condition]:
    """Yield the instances that turn out as the quantifier does."""
    part = quantifier.part
    needs_all = isinstance(quantifier, Forall) == truth
    if needs_all != holds:
        # One instance decides. Of a failure all are shown, since each is a fault to mend.
        sought = part if isinstance(quantifier, Exists) else Not(part)
        bindings = islice(state.bindings(quantifier.variables, sought, {}), 1 if holds else None)
        witnesses = (substitute(part, binding) for binding in bindings)
        first = next(witnesses, None)
        if first is not None:  # There is none if an instance fails for lack of a value.
            return chain([first], witnesses)
    return _alike(state, open_instances(state, quantifier), truth, holds)


def _alike(
    state: State, parts: Iterable[Condition], truth: bool, holds: bool
) -> Iterator[Condition]:
    """Yield the parts that turn out as their whole does."""
    return (part for part in parts if state.holds(part, {}, truth) == holds)


def _fluents_read(comparison: Comparison) -> tuple[Key, ...]:
    fluents = dict.fromkeys(fluents_in(comparison))
    return tuple(Key(True, each.name, each.args) for each in fluents if each != DURATION)
