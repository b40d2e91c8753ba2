"""Guesses the groups of facts of which one at a time is true, such as the places of one van.

A group is found as in Helmert's invariant synthesis (2009). It starts with one predicate. If an
action adds a fact of the group and deletes none, the predicate of a fact that it does delete joins
the group. The test is looser than Helmert's, so a group is evidence and never a proof.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from itertools import permutations
from typing import NamedTuple

from museplan.pddl.durative import DurativeAction, TimedCondition
from museplan.pddl.formula import TRUE, Args, Atom, Change, Not
from museplan.pddl.task import Action, Task

_MAX_CANDIDATES = 2000
_MAX_ARITY = 5


class _Transition(NamedTuple):
    """What an action adds and deletes together, at whichever moments."""

    added: list[Atom]
    deleted: list[Atom]


_Pattern = dict[str, tuple[int, ...]]
"""For each predicate of a group, the positions of the arguments that say whose group it is."""


class _Groups(NamedTuple):
    """The groups of one pattern, one for each owner."""

    pattern: _Pattern
    owners: set[Args]
    """Those whose group has a fact in :init."""
    kinds: set[tuple[Hashable, ...]]
    """The kinds of those owners."""


class MutexGroups:
    """The groups of a task that :init does not contradict. `kind` says which objects are alike."""

    def __init__(self, task: Task, kind: Callable[[str], Hashable]) -> None:
        transitions = list(_transitions(task))
        self.gained = {atom.name for transition in transitions for atom in transition.added}
        """The predicates of which a step can leave more true than it found."""
        self._kind = kind

        self._all: list[_Groups] = []
        for pattern in _balanced_patterns(_single_patterns(task, self.gained), transitions):
            facts = (Atom(name, args) for name in pattern for args in task.facts.get(name, ()))
            owners = [_owner(pattern, fact) for fact in facts]
            if len(set(owners)) == len(owners):
                self._all.append(_Groups(pattern, set(owners), set(map(self._kinds, owners))))

    def is_taken(self, fact: Atom) -> bool:
        """Whether :init has another fact of one of this fact's groups."""
        return any(owner in groups.owners for owner, groups in self._owners_of(fact))

    def count_empty(self, fact: Atom) -> int:
        """Count the fact's empty groups, unless only owners of other kinds have theirs filled."""
        count = 0
        for owner, groups in self._owners_of(fact):
            is_expected = not groups.kinds or self._kinds(owner) in groups.kinds
            if is_expected and owner not in groups.owners:
                count += 1
        return count

    def _owners_of(self, fact: Atom) -> Iterator[tuple[Args, _Groups]]:
        for groups in self._all:
            if fact.name in groups.pattern:
                yield _owner(groups.pattern, fact), groups

    def _kinds(self, owner: Args) -> tuple[Hashable, ...]:
        return tuple(map(self._kind, owner))


def _balanced_patterns(
    seeds: Iterable[_Pattern], transitions: list[_Transition]
) -> Iterator[_Pattern]:
    """Yield the groups whose facts are added, but only in exchange for another of the group."""
    queue = deque(seeds)
    seen: set[frozenset[tuple[str, tuple[int, ...]]]] = set()
    while queue and len(seen) < _MAX_CANDIDATES:
        pattern = queue.popleft()
        key = frozenset(pattern.items())
        if key in seen:
            continue
        seen.add(key)
        if any(_adds_two(pattern, transition) for transition in transitions):
            continue
        unbalanced = next(_unbalanced_adds(pattern, transitions), None)
        if unbalanced:
            queue.extend(_refinements(pattern, *unbalanced))
        else:
            yield pattern


def _transitions(task: Task) -> Iterator[_Transition]:
    """Yield a transition for each action and each condition of its effects."""
    actions: list[Action | DurativeAction] = [*task.actions, *task.durative_actions]
    for action in actions:
        changes: dict[object, list[Change]] = defaultdict(list)
        for effect in action.effects:
            changes[effect.condition].append(effect.change)
        unconditional = [*changes.pop(TRUE, ()), *changes.pop(TimedCondition(), ())]
        yield _transition(unconditional)
        for conditional in changes.values():
            yield _transition(unconditional + conditional)


def _transition(changes: list[Change]) -> _Transition:
    added = [change for change in changes if isinstance(change, Atom)]
    negated = [change.part for change in changes if isinstance(change, Not)]
    deleted = [atom for atom in negated if isinstance(atom, Atom)]
    # A fact that a step takes and gives back, as a lock, is no part of an exchange.
    return _Transition(
        [atom for atom in added if atom not in deleted],
        [atom for atom in deleted if atom not in added],
    )


def _adds_two(pattern: _Pattern, transition: _Transition) -> bool:
    owners = [_owner(pattern, atom) for atom in set(transition.added) if atom.name in pattern]
    return len(set(owners)) < len(owners)


def _single_patterns(task: Task, names: set[str]) -> Iterator[_Pattern]:
    """Yield each predicate with all of its arguments as the owner, and with all but one."""
    for name in sorted(names):
        positions = tuple(range(len(task.predicates[name])))
        yield {name: positions}
        for varying in positions:
            yield {name: tuple(each for each in positions if each != varying)}


def _unbalanced_adds(
    pattern: _Pattern, transitions: list[_Transition]
) -> Iterator[tuple[Args, list[Atom]]]:
    """Yield the owner of each add that no delete makes room for, with the action's deletes."""
    for added, deleted in transitions:
        released = {_owner(pattern, atom) for atom in deleted if atom.name in pattern}
        for atom in added:
            if atom.name in pattern and _owner(pattern, atom) not in released:
                yield _owner(pattern, atom), deleted


def _refinements(pattern: _Pattern, owner: Args, deleted: list[Atom]) -> Iterator[_Pattern]:
    for atom in deleted:
        arity = len(atom.args)
        if atom.name in pattern or arity > min(len(owner) + 1, _MAX_ARITY):
            continue
        for positions in permutations(range(arity), len(owner)):
            larger = {**pattern, atom.name: positions}
            if _owner(larger, atom) == owner:
                yield larger


def _owner(pattern: _Pattern, atom: Atom) -> Args:
    return tuple(atom.args[position] for position in pattern[atom.name])
