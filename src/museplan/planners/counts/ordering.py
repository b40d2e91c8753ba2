"""Puts chosen actions in an order in which they apply.

An action *disturbs* another if it makes one of its needs false. Those that disturb none are applied
as soon as they can be. Of the others, one is taken that leaves the most actions within reach if
deletes are ignored. On a walk, that is Fleury's rule for an Eulerian path: cross a bridge last.

An action whose amounts depend on the state, such as a refill, may do more later. So it can be held
back until another action waits for nothing but a number.

The order is not searched for completely. A few attempts break ties in different ways, and an
attempt leaves out what it cannot apply, so that even counts without an order may give a plan.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from random import Random

from museplan.base.numbers import Number
from museplan.ground.conditions import Literal, conjuncts
from museplan.ground.expressions import constant_of
from museplan.ground.task import GroundAction, GroundTask
from museplan.planners.counts.net import made_by

_ATTEMPTS = 6
_MAX_STEPS_IN_ALL = 20_000
"""No further attempt starts after so many."""


@dataclass(eq=False)
class Chosen:
    """An action, and how often it is to occur in one phase."""

    action: GroundAction
    count: int

    def __post_init__(self) -> None:
        parts = conjuncts(self.action.precondition)
        self.needs = [part for part in parts if isinstance(part, Literal)]
        self.makes = made_by(self.action.effects)
        amounts = [amount for effect in self.action.effects for _, amount in effect.increases]
        self.depends_on_state = any(constant_of(amount) is None for amount in amounts)


class Attempt:
    """One order of as many of the chosen actions as it could apply."""

    def __init__(self, task: GroundTask, random: Random, hasty: bool, thrifty: bool) -> None:
        self.steps: list[GroundAction] = []
        self.blocked: list[Chosen] = []
        """Of the actions that it could not apply, those that lacked the least."""
        self.loss: Number | None = None
        """That of `plan`."""
        self._plan_length = 0

        self._task = task
        self._random = random
        self._hasty = hasty
        """Whether an action is repeated as often as it can be, before the next gets a turn."""
        self._thrifty = thrifty
        """Whether refills are held back."""
        self._state = task.initial
        self._left: dict[Chosen, int] = {}
        self._needed: Counter[Literal] = Counter()
        """How many of the actions that are left need each literal."""
        self._derived = {rule.fact for stratum in task.strata for rule in stratum}

    @property
    def plan(self) -> list[GroundAction] | None:
        """The best beginning of `steps` that reaches the goal."""
        return None if self.loss is None else self.steps[: self._plan_length]

    def order(self, phase: Sequence[Chosen]) -> None:
        """Append the actions of one phase."""
        self._left = {chosen: chosen.count for chosen in self._random.sample(phase, len(phase))}
        self._needed = Counter(literal for chosen in phase for literal in chosen.needs)
        while applicable := list(filter(self._applies, self._left)):
            self._advance(applicable)
        if self._left and not self.blocked:
            fewest = min(map(self._count_false_needs, self._left))
            self.blocked = [each for each in self._left if self._count_false_needs(each) == fewest]

    def _advance(self, applicable: list[Chosen]) -> None:
        held_back = [each for each in applicable if self._thrifty and each.depends_on_state]
        others = [chosen for chosen in applicable if chosen not in held_back]
        harmless = [chosen for chosen in others if not self._disturbs(chosen)]
        for chosen in harmless:
            self._repeat(chosen)
        if not harmless:
            self._apply(self._least_harmful(held_back, others))

    def _is_any_short_of_numbers(self) -> bool:
        for chosen in self._left:
            if not self._count_false_needs(chosen) and not self._applies(chosen):
                return True
        return False

    def _count_false_needs(self, chosen: Chosen) -> int:
        return sum(not self._state.satisfies(literal) for literal in chosen.needs)

    def _applies(self, chosen: Chosen) -> bool:
        return self._state.satisfies(chosen.action.precondition)

    def _disturbs(self, chosen: Chosen) -> bool:
        for literal in chosen.makes:
            lost = literal.opposite
            if self._needed[lost] > (lost in chosen.needs) and self._state.satisfies(lost):
                return True
        return False

    def _least_harmful(self, held_back: list[Chosen], others: list[Chosen]) -> Chosen:
        # Among equals, the first is taken.
        is_wanted = held_back and self._is_any_short_of_numbers()
        applicable = held_back + others if is_wanted else others + held_back
        if len(applicable) == 1:
            return applicable[0]
        return max(applicable, key=self._within_reach_after)

    def _within_reach_after(self, first: Chosen) -> int:
        """Count the actions left that may still apply after this one, if deletes are ignored."""
        facts = self._task.successor(self._state, first.action).facts
        missing = {}
        waiting = defaultdict(list)
        for chosen, count in self._left.items():
            if chosen is not first or count > 1:
                false = self._lacking(chosen, facts)
                missing[chosen] = len(false)
                for literal in false:
                    waiting[literal].append(chosen)

        reached = [chosen for chosen, count in missing.items() if not count]
        for chosen in reached:
            for literal in chosen.makes:
                for other in waiting.pop(literal, ()):
                    missing[other] -= 1
                    if not missing[other]:
                        reached.append(other)
        return len({first, *reached})

    def _lacking(self, chosen: Chosen, facts: frozenset[int]) -> list[Literal]:
        """Return the needs that are false, except derived ones, which no action makes."""
        needs = [each for each in chosen.needs if each.fact not in self._derived]
        return [each for each in needs if (each.fact in facts) != each.truth]

    def _repeat(self, chosen: Chosen) -> None:
        while chosen in self._left and self._applies(chosen):
            self._apply(chosen)
            if not self._hasty:
                return

    def _apply(self, chosen: Chosen) -> None:
        self._state = self._task.successor(self._state, chosen.action)
        self.steps.append(chosen.action)
        self._left[chosen] -= 1
        if not self._left[chosen]:
            del self._left[chosen]
            self._needed.subtract(chosen.needs)

        if self._state.satisfies(self._task.goal):
            loss = self._task.loss_in(self._state)
            if self.loss is None or loss < self.loss:
                self.loss = loss
                self._plan_length = len(self.steps)


def attempts(
    task: GroundTask, phases: Sequence[Sequence[Chosen]], random: Random
) -> Iterator[Attempt]:
    """Yield a few orders of the actions, in which those of an earlier phase come first."""
    steps = 0
    for number in range(_ATTEMPTS):
        attempt = Attempt(task, random, hasty=number % 2 == 0, thrifty=number % 4 in (0, 3))
        for phase in phases:
            attempt.order(phase)
        yield attempt
        steps += len(attempt.steps)
        if steps > _MAX_STEPS_IN_ALL:
            return
