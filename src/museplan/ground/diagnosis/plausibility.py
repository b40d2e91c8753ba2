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

from museplan.ground.diagnosis.links import Links
from museplan.ground.diagnosis.mutex_groups import MutexGroups
from museplan.ground.diagnosis.needs import Need, SomeObject
from museplan.pddl.formula import Args, Atom, Comparison, Fluent, Not, fluents_in, literals
from museplan.pddl.task import Task

LIKELY = 3.0
"""From so many points on, something in the task speaks for a need."""
_ABSURD = -4.0
"""From here down, a fact contradicts the rest of :init."""

_NO_OBJECT = 12.0
_NO_VALUE = 9.0
_FALSE_COMPARISON = 2.5
_SURPLUS_FACT = 0.5

_FILLS_GROUP = 4.5
_CROWDS_GROUP = -12.0
_MIRRORED = 6.0
_BREAKS_ORDER = -5.0
_PEERS_HAVE_ONE = 4.0
_PEERS_HAVE_NONE = -1.5
_ALREADY_HAS_ONE = -2.0
_IS_NEVER_ADDED = 1.5
_IS_USED_IN_INIT = 1.0
_IS_NEVER_TRUE = 3.0
_REPEATS_OBJECT = -2.0
_IS_GOAL = -2.0
_FOR_A_GUESS = -0.3
"""For each argument of a predicate that :init gives no example of."""

_FOR_RIVALS = 0.5
"""A need loses points for the better ones of its predicate, so that all predicates get a turn."""

_Role = tuple[str, int]
"""A predicate, and the position of one of its arguments."""


class Plausibility:
    def __init__(self, task: Task) -> None:
        self._task = task
        self._groups = MutexGroups(task)
        self._added = self._groups.gained | {rule.name for rule in task.rules}
        self._goals: dict[str, list[Args]] = defaultdict(list)
        for atom, is_positive in literals(task.goal):
            if is_positive:
                self._goals[atom.name].append(atom.args)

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

        self._kind = cache(self._kind_of)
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
        return _ABSURD  # No slip makes two objects the same, or one object two.

    def is_credible(self, need: Need) -> bool:
        """Whether a need is worth proposing.

        To start where the goal is would mend any task, so something must speak for that.
        """
        is_goal = isinstance(need, Atom) and self._is_goal(need)
        return self.points(need) > (LIKELY if is_goal else _ABSURD)

    def is_never_added(self, need: Need) -> bool:
        """Whether the need is a fact which only :init could supply."""
        return isinstance(need, Atom) and need.name not in self._added

    def _is_goal(self, fact: Atom) -> bool:
        for terms in self._goals[fact.name]:
            pairs = zip(terms, fact.args, strict=True)
            if all(term == name or term.startswith("?") for term, name in pairs):
                return True
        return False

    def _fact_points(self, fact: Atom) -> float:
        is_never_added = self.is_never_added(fact)
        is_goal = self._is_goal(fact)
        if self._groups.is_taken(fact) and not is_never_added:
            return _CROWDS_GROUP  # Of what is only used up, though, there may well be several.

        points = self._link_points(fact)
        points += _REPEATS_OBJECT * _repeats(fact.args)
        points += _IS_GOAL * is_goal
        points += _IS_NEVER_ADDED * is_never_added
        filling = _FILLS_GROUP * min(self._groups_filled(fact), 2)

        if self._task.facts.get(fact.name):
            roles = [self._role_points((fact.name, at), name) for at, name in enumerate(fact.args)]
            # An empty group and a missing role are often the same evidence.
            return points + _IS_USED_IN_INIT + (max(filling, sum(roles)) if filling else sum(roles))
        if is_goal:
            return points + filling + _IS_GOAL
        return points + filling + _IS_NEVER_TRUE * is_never_added + _FOR_A_GUESS * len(fact.args)

    def _groups_filled(self, fact: Atom) -> int:
        """Count the empty groups that the fact would fill, for owners of a kind to have one."""
        count = 0
        for owner, others in self._groups.empty_groups(fact):
            kinds = {tuple(map(self._kind, other)) for other in others}
            count += not kinds or tuple(map(self._kind, owner)) in kinds
        return count

    def _kind_of(self, name: str) -> frozenset[str]:
        """Return an object's types, or the static predicates that an untyped domain has instead."""
        static = self._task.facts.keys() - self._task.changed_predicates
        properties = {each for each in static if (name,) in self._task.facts[each]}
        return frozenset(self._task.objects[name] if self._task.types else properties)

    def _role_points(self, role: _Role, holder: str) -> float:
        holders = self._holders[role]
        if holder in holders:
            is_once_each = len(holders) > 1 and holders.total() == len(holders)
            return _ALREADY_HAS_ONE * is_once_each
        share = self._share_of_peers(self._profiles[holder], role)
        if share is None:
            return 0
        return _PEERS_HAVE_ONE * share**2 if share else _PEERS_HAVE_NONE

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
        return with_role / (peers + 1 / 2) if peers else None  # Few peers are weak evidence.

    def _link_points(self, fact: Atom) -> float:
        """Judge the fact as a link between each two of its objects."""
        pairs = combinations(range(len(fact.args)), 2)
        graphs = [self._links(fact.name, pair) for pair in pairs]
        mirrored = [graph.symmetry for graph in graphs if graph.is_way_back(fact.args)]
        # A single link shows no order, and may be the half of a road.
        has_order = len(self._task.facts.get(fact.name, ())) > 1
        breaks_order = has_order and any(graph.breaks_order(fact.args) for graph in graphs)
        return _MIRRORED * max(mirrored, default=0) + _BREAKS_ORDER * breaks_order

    def _links_at(self, name: str, positions: tuple[int, int]) -> Links:
        return Links(self._task.facts.get(name, ()), positions)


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
