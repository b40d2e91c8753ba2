"""Judges how likely it is that a need is what the author of a task forgot.

Many changes give a task a plan, and most of them miss the point: one could put the parcel at its
destination. The rest of :init shows what was meant. A van that is nowhere, a room that lacks what
all rooms like it have, or the only road without a way back, all look like slips.

The points are a heuristic. They order the suspects, and prove nothing.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping
from functools import cache
from itertools import combinations
from math import sqrt

from museplan.ground.diagnosis.mutex_groups import MutexGroups
from museplan.ground.diagnosis.needs import Need, SomeObject
from museplan.pddl.formula import Args, Atom, Comparison, Fluent, Not, conjuncts, fluents_in
from museplan.pddl.task import Task

LIKELY = 3.0
"""From so many points on, something in the task speaks for a need."""
ABSURD = -4.0
"""Below this, a fact contradicts the rest of :init."""

_NO_OBJECT = 12.0
_NO_VALUE = 9.0
_FALSE_COMPARISON = 2.5
_SURPLUS_FACT = 0.5

_FILLS_GROUP = 3.0
_CROWDS_GROUP = -12.0
_MIRRORED = 6.0
_PEERS_HAVE_ONE = 4.0
_PEERS_HAVE_NONE = -1.5
_ALREADY_HAS_ONE = -2.0
_IS_NEVER_ADDED = 1.5
_IS_USED_IN_INIT = 1.0
_IS_NEVER_TRUE = 3.0
_REPEATS_OBJECT = -2.0
_IS_GOAL = -2.0

_FOR_RIVALS = 0.5
"""A need loses points for the better ones of its predicate, so that all predicates get a turn."""

_Role = tuple[str, int]
"""A predicate, and the position of one of its arguments."""


class Plausibility:
    def __init__(self, task: Task) -> None:
        self._task = task
        self._groups = MutexGroups(task)
        self._goals = set(conjuncts(task.goal))

        self._holders: dict[_Role, Counter[str]] = defaultdict(Counter)
        """How often each object has a role in :init."""
        for name, rows in task.facts.items():
            for row in rows:
                for position, holder in enumerate(row):
                    self._holders[name, position][holder] += 1

        # An object's profile is its types and its roles. Its peers have all of these too.
        profiles: dict[str, set[str | _Role]] = {
            name: set(types) for name, types in task.objects.items()
        }
        for role, holders in self._holders.items():
            for holder in holders:
                profiles[holder].add(role)
        self._profiles = {name: frozenset(profile) for name, profile in profiles.items()}
        self._profile_counts = Counter(self._profiles.values())

        self._links = cache(self._links_at)
        self._share_of_peers = cache(self._share_of_peers_with_role)

    def ranked(self, doubts: Mapping[Need, float]) -> list[Need]:
        """Order needs by their points less their doubts, the likeliest first. Ties stay put."""
        points = {need: self.points(need) - doubt for need, doubt in doubts.items()}
        rivals: Counter[str] = Counter()
        for need in sorted(points, key=lambda each: -points[each]):
            points[need] -= _FOR_RIVALS * sqrt(rivals[subject_of(need)])
            rivals[subject_of(need)] += 1
        return sorted(points, key=lambda each: -points[each])

    def points(self, need: Need) -> float:
        match need:
            case SomeObject():
                return _NO_OBJECT
            case Fluent(_, args):
                return _NO_VALUE + _REPEATS_OBJECT * _repeats(args)
            case Comparison() | Not(Comparison()):
                return _FALSE_COMPARISON
            case Atom(name) if name != "=":
                return self._fact_points(need)
            case Not(Atom(name)) if name != "=":
                return _SURPLUS_FACT
        return ABSURD  # No slip makes two objects the same, or one object two.

    def _fact_points(self, fact: Atom) -> float:
        empty_groups, taken_groups = self._groups.empty_and_taken(fact)
        is_never_added = fact.name not in self._groups.gained
        if taken_groups and not is_never_added:  # Of what is only used up, there may be several.
            points = _CROWDS_GROUP
        else:
            points = _FILLS_GROUP * min(empty_groups, 2)
        points += _MIRRORED * self._mirror_evidence(fact)
        points += _REPEATS_OBJECT * _repeats(fact.args)
        points += _IS_GOAL * (fact in self._goals)
        points += _IS_NEVER_ADDED * is_never_added
        if not self._task.facts.get(fact.name):
            is_goal = fact in self._goals
            return points + (_IS_GOAL if is_goal else _IS_NEVER_TRUE * is_never_added)

        points += _IS_USED_IN_INIT
        for position, holder in enumerate(fact.args):
            points += self._role_points((fact.name, position), holder)
        return points

    def _role_points(self, role: _Role, holder: str) -> float:
        holders = self._holders[role]
        if holder in holders:
            is_once_each = len(holders) > 1 and holders.total() == len(holders)
            return _ALREADY_HAS_ONE * is_once_each
        share = self._share_of_peers(self._profiles[holder], role)
        if share is None:
            return 0
        return _PEERS_HAVE_ONE * share if share else _PEERS_HAVE_NONE

    def _share_of_peers_with_role(
        self, profile: frozenset[str | _Role], role: _Role
    ) -> float | None:
        """Return None if an object with this profile has no peers."""
        peers = -1  # The object itself is counted below.
        with_role = 0
        for other, count in self._profile_counts.items():
            if profile <= other:
                peers += count
                with_role += count * (role in other)
        return with_role / peers if peers else None

    def _mirror_evidence(self, fact: Atom) -> float:
        """Return from 0 to 1 how strongly facts with two arguments swapped call for this one."""
        rows = self._task.facts.get(fact.name, ())
        evidence = 0.0
        for pair in combinations(range(len(fact.args)), 2):
            links, symmetry = self._links(fact.name, pair)
            one, other = (fact.args[position] for position in pair)
            # The other arguments may differ on the way back, as a direction does.
            is_one_way = (other, one) in links and (one, other) not in links
            if is_one_way or _swapped(fact.args, pair) in rows:
                evidence = max(evidence, symmetry)
        return evidence

    def _links_at(self, name: str, pair: tuple[int, int]) -> tuple[set[Args], float]:
        """Return the pairs of objects at two positions, and the share that is there both ways."""
        links = {tuple(row[each] for each in pair) for row in self._task.facts.get(name, ())}
        both_ways = sum(link[::-1] in links for link in links)
        return links, both_ways / max(len(links), 1)


def _swapped(args: Args, pair: tuple[int, int]) -> Args:
    one, other = pair
    swapped = list(args)
    swapped[one], swapped[other] = args[other], args[one]
    return tuple(swapped)


def _repeats(args: Args) -> bool:
    return len(set(args)) < len(args)


def subject_of(need: Need) -> str:
    """Return the name of the predicate or the function that a need is about."""
    match need:
        case Atom(name) | Fluent(name) | Not(Atom(name)):
            return name
        case SomeObject():
            return ""
    return " ".join(fluent.name for fluent in fluents_in(need))
