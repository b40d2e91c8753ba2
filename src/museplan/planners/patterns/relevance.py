"""Finds the actions that can help to meet some conditions, by chaining backwards.

A change is wanted if it may turn one of the conditions true, or help a relevant action to apply.
An action is relevant if it may cause a wanted change. Any other action only does harm or nothing,
so a plan stays a plan without it.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from museplan.ground.conditions import Condition
from museplan.planners.patterns.operators import Change, Operator, changes_that_alter, needs_of


class Relevant(NamedTuple):
    operators: list[Operator]
    wanted: set[Change]


class Relevance:
    def __init__(self, operators: Sequence[Operator]) -> None:
        self._operators = operators
        self.causers: dict[Change, list[Operator]] = defaultdict(list)
        self._inputs: dict[int, set[Change]] = defaultdict(set)
        """For each variable, the changes that alter an amount by which it grows."""
        for operator in operators:
            for change in operator.causes:
                self.causers[change].append(operator)
            for effect in operator.action.effects:
                for number, amount in effect.increases:
                    self._inputs[number].update(changes_that_alter(amount))

    def of(self, changes: Iterable[Change], kept: Iterable[Condition] = ()) -> Relevant:
        """Return what helps to cause the changes, while conditions that hold now are `kept`."""
        # A kept condition needs no action until a relevant one threatens it.
        repairs: dict[Change, set[Change]] = defaultdict(set)
        for condition in kept:
            needs = set(needs_of(condition))
            for change in needs:
                repairs[change.opposite] |= needs

        wanted: set[Change] = set()
        relevant: set[Operator] = set()
        queue = set(changes)
        while queue:
            change = queue.pop()
            wanted.add(change)
            if change.is_numeric:
                queue |= self._inputs[change.number] - wanted
            for operator in set(self.causers[change]) - relevant:
                relevant.add(operator)
                queue |= operator.needs - wanted
                for threat in operator.causes:
                    queue |= repairs.pop(threat, set()) - wanted
        return Relevant([each for each in self._operators if each in relevant], wanted)
