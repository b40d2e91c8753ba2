"""Follows each part of the goal through a plan.

A part is explained again only when something that it may read has changed. So the work grows with
the plan's changes, and not with its length times the size of the goal.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice

from museplan.pddl.formula import Atom, Condition, Fluent, Forall, conjuncts, walk
from museplan.pddl.state import State
from museplan.pddl.temporal.footprints import Key
from museplan.postprocess.history.model import Frame, GoalPart, Reason
from museplan.postprocess.history.reasons import Reasoner, open_instances

MAX_INSTANCES = 5000
"""A `forall` with more stays one part, which is explained by the instances that fail."""

_Pattern = Key | tuple[str] | tuple[str, int, str]
"""One fact or fluent; all with a name; or all with a name, and at one position an object."""


class GoalWatch:
    """The reasons for the parts of the goal, in a state that is changed in place."""

    def __init__(self, state: State) -> None:
        self._state = state
        self.parts: list[GoalPart] = []
        self._conditions: list[Condition] = []
        self._readers: dict[_Pattern, set[int]] = defaultdict(set)
        for index, (preference, condition) in enumerate(_parts_of_goal(state)):
            self.parts.append(GoalPart(preference, []))
            self._conditions.append(condition)
            for node in walk(condition):
                if isinstance(node, Atom | Fluent):
                    self._readers[_pattern_of(node)].add(index)
        self._touched: set[_Pattern] = set()
        self._explain(set(range(len(self.parts))), frames=0)

    def note(self, frame: Frame) -> None:
        """Note what a frame has changed."""
        for entry in frame.entries:
            for difference in entry.differences:
                self._touched.update(_patterns_matching(difference.key))

    def update(self, frames: int) -> None:
        """Explain the parts on which the noted changes bear, as they are after so many frames."""
        stale: set[int] = set()
        for pattern in self._touched:
            stale.update(self._readers.get(pattern, ()))
        self._touched.clear()
        self._explain(stale, frames)

    def _explain(self, indices: set[int], frames: int) -> None:
        reasoner = Reasoner(self._state)
        for index in indices:
            reason = reasoner.reason(self._conditions[index])
            reasons = self.parts[index].reasons
            if reasons and reasons[-1][1] == reason:
                continue
            reasons.append((frames, reason))
            # A derived fact may stay true while its derivation changes.
            for key in _keys_in(reason):
                self._readers[key].add(index)


def _parts_of_goal(state: State) -> Iterator[tuple[str | None, Condition]]:
    """Yield the ground parts of the goal and of the preferences, each with its preference."""
    for conjunct in conjuncts(state.task.goal):
        for part in _split(state, conjunct):
            yield None, part
    for preference in state.task.preferences:
        whole = preference.condition
        if preference.variables:
            whole = Forall(preference.variables, whole)
        for part in _split(state, whole):
            yield preference.name, part


def _split(state: State, condition: Condition) -> list[Condition]:
    """Return the instances of a `forall`, or else the condition as the only part."""
    if isinstance(condition, Forall):
        instances = list(islice(open_instances(state, condition), MAX_INSTANCES + 1))
        if 0 < len(instances) <= MAX_INSTANCES:
            return instances
    return [condition]


def _pattern_of(leaf: Atom | Fluent) -> _Pattern:
    objects = [(place, term) for place, term in enumerate(leaf.args) if not term.startswith("?")]
    if len(objects) == len(leaf.args):
        return Key(isinstance(leaf, Fluent), leaf.name, leaf.args)
    return (leaf.name, *objects[0]) if objects else (leaf.name,)


def _patterns_matching(key: Key) -> Iterator[_Pattern]:
    yield key
    yield (key.name,)
    for place, name in enumerate(key.args):
        yield key.name, place, name


def _keys_in(reason: Reason) -> Iterator[Key]:
    yield from reason.reads
    for part in reason.parts:
        yield from _keys_in(part)
