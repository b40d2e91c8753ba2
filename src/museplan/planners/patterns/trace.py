"""A sequence of actions from the initial state, with the states that it passes."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby

from museplan.base.numbers import exact
from museplan.ground.task import GroundAction, GroundState, GroundTask
from museplan.planners.patterns.operators import Operator, Repeat

MAX_STEPS = 100_000
"""Longer plans would take too long to validate."""


@dataclass(frozen=True)
class Trace:
    task: GroundTask
    repeats: tuple[Repeat, ...]
    states: tuple[GroundState, ...]
    """The state before each repeat, and the one after the last."""

    @classmethod
    def empty(cls, task: GroundTask) -> Trace:
        return cls(task, (), (task.initial,))

    @classmethod
    def of(cls, task: GroundTask, operators: Iterable[Operator]) -> Trace:
        """Return the trace of single steps. Those in a row that roll become one repeat."""
        repeats = []
        for operator, row in groupby(operators):
            times = len(list(row))
            repeats += (
                [Repeat(operator, times)] if operator.rolls else [Repeat(operator, 1)] * times
            )
        return cls.empty(task).then(repeats)

    @property
    def end(self) -> GroundState:
        return self.states[-1]

    @property
    def steps(self) -> int:
        return sum(repeat.times for repeat in self.repeats)

    def actions(self) -> list[GroundAction]:
        return [operator.action for operator, times in self.repeats for _ in range(times)]

    def prefix(self, repeats: int) -> Trace:
        return Trace(self.task, self.repeats[:repeats], self.states[: repeats + 1])

    def then(self, repeats: Iterable[Repeat]) -> Trace:
        """Return the trace with more actions at its end. Their preconditions are not tested."""
        added = tuple(repeats)
        states = list(self.states)
        for repeat in added:
            states.append(self._after(states[-1], repeat))
        return Trace(self.task, self.repeats + added, tuple(states))

    def _after(self, state: GroundState, repeat: Repeat) -> GroundState:
        once = self.task.successor(state, repeat.operator.action)
        if repeat.times == 1:
            return once
        # The action rolls, so every repetition adds what the first one did.
        pairs = zip(state.values, once.values, strict=True)
        values = [exact(old + repeat.times * (new - old)) for old, new in pairs]
        return GroundState(once.facts, tuple(values))
