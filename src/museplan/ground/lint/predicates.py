"""Reachability at the level of predicates, which needs no grounding and suits a task of any size.

A predicate that :init or a possible action makes true for some objects counts as true for all, and
likewise a function that has some value. An action is possible if its condition may hold under that
view. Every real plan uses only possible actions, so what is ruled out here is ruled out for good.
"""

from collections import defaultdict, deque
from collections.abc import Container, Iterable, Iterator, Sequence
from typing import NamedTuple

from museplan.ground.lint.contradictions import takes_time
from museplan.ground.lint.logic import is_ground, normal_form
from museplan.pddl.formula import (
    And,
    Atom,
    Change,
    Comparison,
    Condition,
    Exists,
    Fluent,
    Forall,
    Not,
    Or,
    Update,
    Variable,
    all_of,
    fluents_in,
    walk,
)
from museplan.pddl.task import Task
from museplan.pddl.writer import text, type_text


class Refutation(NamedTuple):
    """Why a condition never holds."""

    reason: str
    """The end of a sentence about "it"."""
    culprit: Atom | Fluent | None = None


class _Snap(NamedTuple):
    """An action, or one end of a durative action."""

    action: str
    parameters: tuple[Variable, ...]
    condition: Condition
    changes: list[Change]


class PredicateReach:
    """What may happen in a task, if the actions named in `excluded` never do."""

    def __init__(self, task: Task, excluded: Container[str] = ()) -> None:
        self._task = task
        # Equality and derived predicates are not looked into, so they may go either way.
        self._added = {"=", *task.derived_predicates}
        self._deleted = set(self._added)
        self._assigned: set[str] = set()
        for timed in task.timed_initials:
            self._allow(timed.change)

        snaps = [snap for snap in _snaps(task) if snap.action not in excluded]
        self._grow(snaps)
        self.never_applicable: dict[str, str] = {}
        """The actions that are ruled out, each with the reason."""
        for snap in snaps:
            if refutation := self._refutation_of(snap):
                self.never_applicable.setdefault(snap.action, refutation.reason)

    def refutation(self, condition: Condition) -> Refutation | None:
        """Return why a condition in normal form holds in no reachable state, or None."""
        match condition:
            case Atom() | Not(Atom()):
                return self._of_literal(condition)
            case And(parts):
                return _first(map(self.refutation, parts))
            case Or(parts):
                refutations = list(map(self.refutation, parts))
                return _first(refutations) if all(refutations) else None
            case Exists() | Forall():
                return self._of_quantifier(condition)
            case Comparison() | Not():
                return _first(map(self._of_fluent, fluents_in(condition)))

    def _grow(self, snaps: list[_Snap]) -> None:
        # A snap that is blocked is looked at again when a name in its condition gains something.
        waiting: dict[str, set[int]] = defaultdict(set)
        blocked = set(range(len(snaps)))
        queue = deque(range(len(snaps)))
        while queue:
            number = queue.popleft()
            snap = snaps[number]
            if number not in blocked:
                continue
            if self._refutation_of(snap):
                for node in walk(snap.condition):
                    if isinstance(node, Atom | Fluent):
                        waiting[node.name].add(number)
                continue
            blocked.remove(number)
            for change in snap.changes:
                if name := self._allow(change):
                    queue.extend(waiting.pop(name, ()))

    def _allow(self, change: Change) -> str | None:
        """Note that a change may happen. Return the name that it is about, if that is news."""
        match change:
            case Atom(name):
                known = self._added
            case Not(Atom(name)):
                known = self._deleted
            case Update("assign", Fluent(name)):
                known = self._assigned
            case _:
                return None  # No other update gives a value to a fluent that has none.
        if name in known:
            return None
        known.add(name)
        return name

    def _refutation_of(self, snap: _Snap) -> Refutation | None:
        return self._empty_type(snap.parameters) or self.refutation(snap.condition)

    def _empty_type(self, variables: Sequence[Variable]) -> Refutation | None:
        for variable in variables:
            if not self._task.objects_of(variable.type):
                kind = type_text(variable.type)
                return Refutation(f"it needs an object of the type '{kind}', and there is none")
        return None

    def _of_quantifier(self, quantifier: Exists | Forall) -> Refutation | None:
        no_objects = self._empty_type(quantifier.variables)
        if no_objects is None:
            return self.refutation(quantifier.part)
        return no_objects if isinstance(quantifier, Exists) else None

    def _of_literal(self, literal: Condition) -> Refutation | None:
        atom = literal.part if isinstance(literal, Not) else literal
        assert isinstance(atom, Atom)
        facts = self._task.facts.get(atom.name, ())
        if atom is literal:
            if atom.name in self._added or _may_be_among(atom, facts):
                return None
            cause = ":init has no such fact, and no action that can apply adds one"
        else:
            if atom.name in self._deleted or atom.args not in facts:
                return None
            cause = ":init has that fact, and no action that can apply deletes it"
        return Refutation(f"it needs {text(literal)}, but {cause}", atom)

    def _of_fluent(self, fluent: Fluent) -> Refutation | None:
        is_built_in = fluent.name not in self._task.functions
        if is_built_in or fluent.name in self._assigned:
            return None
        if _may_be_among(fluent, self._task.values.get(fluent.name, ())):
            return None
        return Refutation(f"it reads {text(fluent)}, which never has a value", fluent)


def _snaps(task: Task) -> Iterator[_Snap]:
    for action in task.actions:
        changes = [effect.change for effect in action.effects]
        yield _Snap(action.name, action.parameters, normal_form(action.precondition), changes)

    # The end of a step may need what its start has made possible.
    for durative in task.durative_actions:
        at_start, over_all, at_end = durative.condition.map(normal_form)
        first = [effect.change for effect in durative.start.effects]
        yield _Snap(durative.name, durative.parameters, at_start, first)

        needed = [at_start, at_end]
        if takes_time(task, durative):
            needed.append(over_all)
        changes = [effect.change for effect in durative.effects]
        yield _Snap(durative.name, durative.parameters, all_of(needed), changes)


def _may_be_among(term: Atom | Fluent, rows: Container[tuple[str, ...]]) -> bool:
    return term.args in rows if is_ground(term) else bool(rows)


def _first(refutations: Iterable[Refutation | None]) -> Refutation | None:
    return next(filter(None, refutations), None)
