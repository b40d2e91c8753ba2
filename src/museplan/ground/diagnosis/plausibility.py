"""Judges how likely it is that a subgoal is what the author of a task forgot.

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
from museplan.ground.diagnosis.peers import Peers, Role
from museplan.ground.diagnosis.subgoals import SomeObject, Subgoal
from museplan.pddl.formula import Args, Atom, Comparison, Fluent, Not, fluents_in, literals
from museplan.pddl.task import Task

LIKELY = 3.0
"""From so many points on, something in the task speaks for a subgoal."""
_ABSURD = -4.0
"""From here down, a fact contradicts the rest of :init."""

_NO_OBJECT = 12.0
_NO_VALUE = 9.0
_FALSE_COMPARISON = 2.5
_SURPLUS_FACT = 0.5

_FILLS_GROUP = 4.5
_MOST_GROUPS = 2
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
"""A subgoal loses points for the better ones of its predicate, so that each predicate is tried."""


class Plausibility:
    def __init__(self, task: Task) -> None:
        self._task = task
        self._peers = Peers(task)
        self._groups = MutexGroups(task, self._peers.kind)
        self._added = self._groups.gained | task.derived_predicates
        self._goals: dict[str, list[Args]] = defaultdict(list)
        for atom, is_positive in literals(task.goal):
            if is_positive:
                self._goals[atom.name].append(atom.args)

        self._links = cache(self._links_at)

    def ranked(self, doubts: Mapping[Subgoal, float]) -> list[Subgoal]:
        """Order subgoals by their points less their doubts, the likeliest first. Ties stay put."""
        points = {subgoal: self.points(subgoal) - doubt for subgoal, doubt in doubts.items()}
        rivals: Counter[str] = Counter()
        for subgoal in sorted(points, key=lambda each: -points[each]):
            points[subgoal] -= _FOR_RIVALS * sqrt(rivals[subject_of(subgoal)])
            rivals[subject_of(subgoal)] += 1
        return sorted(points, key=lambda each: -points[each])

    def points(self, subgoal: Subgoal) -> float:
        match subgoal:
            case SomeObject():
                return _NO_OBJECT
            case Fluent(_, args):
                return _NO_VALUE + _REPEATS_OBJECT if _repeats(args) else _NO_VALUE
            case Comparison() | Not(Comparison()):
                return _FALSE_COMPARISON
            case Atom(name) if name != "=":
                return self._fact_points(subgoal)
            case Not(Atom(name)) if name != "=":
                return _SURPLUS_FACT
        return _ABSURD  # No slip makes two objects the same, or one object two.

    def is_credible(self, subgoal: Subgoal) -> bool:
        """Whether a subgoal is worth proposing.

        To start where the goal is would mend any task, so something must speak for that. It is
        enough that :init has facts of its predicate, and no action adds any.
        """
        if isinstance(subgoal, Atom) and self._is_goal(subgoal):
            has_examples = bool(self._task.facts.get(subgoal.name))
            is_given_only = has_examples and self.is_never_added(subgoal)
            return is_given_only or self.points(subgoal) > LIKELY
        return self.points(subgoal) > _ABSURD

    def is_never_added(self, subgoal: Subgoal) -> bool:
        """Whether the subgoal is a fact which only :init could supply."""
        return isinstance(subgoal, Atom) and subgoal.name not in self._added

    def _is_goal(self, fact: Atom) -> bool:
        for terms in self._goals[fact.name]:
            pairs = zip(terms, fact.args, strict=True)
            if all(term == name or term.startswith("?") for term, name in pairs):
                return True
        return False

    def _fact_points(self, fact: Atom) -> float:
        is_never_added = self.is_never_added(fact)
        # Of what is only ever used up, a group may well have several.
        if self._groups.is_taken(fact) and not is_never_added:
            return _CROWDS_GROUP

        points = self._link_points(fact)
        if _repeats(fact.args):
            points += _REPEATS_OBJECT
        if self._is_goal(fact):
            points += _IS_GOAL
        if is_never_added:
            points += _IS_NEVER_ADDED

        filling = _FILLS_GROUP * min(self._groups.count_empty(fact), _MOST_GROUPS)
        if not self._task.facts.get(fact.name):
            return points + filling + self._points_without_example(fact)
        roles = sum(self._role_points((fact.name, at), name) for at, name in enumerate(fact.args))
        # An empty group and a missing role are often the same evidence.
        gap = max(filling, roles) if filling else roles
        return points + _IS_USED_IN_INIT + gap

    def _points_without_example(self, fact: Atom) -> float:
        """Judge a fact of a predicate that :init does not use."""
        if self._is_goal(fact):
            return _IS_GOAL
        points = _FOR_A_GUESS * len(fact.args)
        if self.is_never_added(fact):
            points += _IS_NEVER_TRUE
        return points

    def _role_points(self, role: Role, name: str) -> float:
        if self._peers.has(name, role):
            return _ALREADY_HAS_ONE if self._peers.is_once_each(role) else 0
        share = self._peers.share_with(role, name)
        if share is None:
            return 0
        return _PEERS_HAVE_ONE * share**2 if share else _PEERS_HAVE_NONE

    def _link_points(self, fact: Atom) -> float:
        """Judge the fact as a link between each two of its objects."""
        pairs = combinations(range(len(fact.args)), 2)
        graphs = [self._links(fact.name, pair) for pair in pairs]
        mirrored = [graph.call_for_way_back(fact.args) for graph in graphs]
        # A single link shows no order, and may be the half of a road.
        has_order = len(self._task.facts.get(fact.name, ())) > 1
        breaks_order = has_order and any(graph.breaks_order(fact.args) for graph in graphs)
        points = _MIRRORED * max(mirrored, default=0)
        return points + _BREAKS_ORDER if breaks_order else points

    def _links_at(self, name: str, positions: tuple[int, int]) -> Links:
        return Links(self._task.facts.get(name, ()), positions)


def _repeats(args: Args) -> bool:
    return len(set(args)) < len(args)


def subject_of(subgoal: Subgoal) -> str:
    """Return the name of the predicate or the function that a subgoal is about."""
    match subgoal:
        case Atom(name) | Fluent(name) | Not(Atom(name)):
            return name
        case SomeObject():
            return ""
    return " ".join(fluent.name for fluent in fluents_in(subgoal))
