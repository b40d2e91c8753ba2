"""Sorts actions into the layers of relaxed reachability, by the directions of their changes.

A part of a precondition is reached if it holds in the state, or if an action of an earlier layer
causes a change that it needs. Otherwise it stays false for ever. This relaxation is coarser than
the intervals of `ground.reachability`, but many times quicker, and is redone in each state.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from museplan.ground.conditions import Condition, conjuncts
from museplan.ground.task import GroundState
from museplan.planners.patterns.operators import Change, Operator, needs_of


class Layers(NamedTuple):
    state: GroundState
    depths: dict[Operator, int]
    """The layer of each action that may become applicable from the state."""
    caused: set[Change]

    def may_reach(self, condition: Condition) -> bool:
        """False is a proof that the actions cannot make the condition hold."""
        for part in conjuncts(condition):
            if not self.state.satisfies(part) and self.caused.isdisjoint(needs_of(part)):
                return False
        return True


class Layering:
    """Indexes some actions by the distinct parts of their preconditions."""

    def __init__(self, operators: Sequence[Operator]) -> None:
        readers: dict[Condition, list[Operator]] = defaultdict(list)
        for operator in operators:
            for part in conjuncts(operator.action.precondition):
                readers[part].append(operator)
        self._operators = operators
        self._parts = list(readers)
        self._readers = list(readers.values())
        self._helped: dict[Change, list[int]] = defaultdict(list)
        for index, part in enumerate(self._parts):
            for change in needs_of(part):
                self._helped[change].append(index)

    def layers(self, state: GroundState) -> Layers:
        unreached = {index for index, part in enumerate(self._parts) if not state.satisfies(part)}
        missing = dict.fromkeys(self._operators, 0)
        for index in unreached:
            for operator in self._readers[index]:
                missing[operator] += 1

        layers = Layers(state, {}, set())
        layer = [operator for operator in self._operators if not missing[operator]]
        depth = 0
        while layer:
            layers.depths.update(dict.fromkeys(layer, depth))
            changes = set().union(*(operator.causes for operator in layer)) - layers.caused
            layers.caused.update(changes)
            layer = self._enabled_by(changes, unreached, missing)
            depth += 1
        return layers

    def _enabled_by(
        self, changes: set[Change], unreached: set[int], missing: dict[Operator, int]
    ) -> list[Operator]:
        """Reach the parts that the changes help. Return the actions that then miss none."""
        reached = {index for change in changes for index in self._helped[change]} & unreached
        unreached -= reached
        enabled = []
        for index in reached:
            for operator in self._readers[index]:
                missing[operator] -= 1
                if not missing[operator]:
                    enabled.append(operator)
        return enabled
