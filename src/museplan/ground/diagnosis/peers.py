"""Compares an object with those that are like it, by the facts that :init has for them."""

from collections import Counter, defaultdict
from functools import cache

from museplan.pddl.task import Task

Role = tuple[str, int]
"""A predicate, and the position of one of its arguments."""

_Profile = frozenset[str | Role]
"""An object's types and its roles in :init. Its *peers* are the objects that have all of these."""


class Peers:
    def __init__(self, task: Task) -> None:
        self._task = task
        self._holders: dict[Role, set[str]] = defaultdict(set)
        traits: dict[str, set[str | Role]] = {
            name: set(types) for name, types in task.objects.items()
        }
        for predicate, rows in task.facts.items():
            for row in rows:
                for position, name in enumerate(row):
                    self._holders[predicate, position].add(name)
                    traits[name].add((predicate, position))

        self._profiles = {name: frozenset(own) for name, own in traits.items()}
        self._profile_counts = Counter(self._profiles.values())
        self._share = cache(self._share_for_profile)

    def has(self, name: str, role: Role) -> bool:
        return name in self._holders[role]

    def is_once_each(self, role: Role) -> bool:
        """Whether several objects have the role, and none of them has it twice."""
        predicate, _ = role
        return 1 < len(self._holders[role]) == len(self._task.facts[predicate])

    def share_with(self, role: Role, name: str) -> float | None:
        """Return about what share of an object's peers have a role. None if it has no peers."""
        return self._share(role, self._profiles[name])

    def kind(self, name: str) -> frozenset[str]:
        """Return an object's types, or the static predicates that an untyped domain has instead."""
        task = self._task
        if task.types:
            return frozenset(task.objects[name])
        static = task.facts.keys() - task.changed_predicates
        return frozenset(predicate for predicate in static if (name,) in task.facts[predicate])

    def _share_for_profile(self, role: Role, profile: _Profile) -> float | None:
        peers = -1  # The object itself is counted below.
        with_role = 0
        for other, count in self._profile_counts.items():
            if profile <= other:
                peers += count
                with_role += count if role in other else 0
        # The half makes a few peers weaker evidence than many.
        return with_role / (peers + 1 / 2) if peers else None
