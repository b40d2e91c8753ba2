"""What the diagnosis asks of the planners, which lie in a later layer."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol, Self

from museplan.pddl.plan import Plan
from museplan.pddl.state import State
from museplan.pddl.task import Task


class Trial(NamedTuple):
    """How an attempt to solve a task ended. With neither field set, nothing is known."""

    plan: Plan | None = None
    """A plan that the validator has accepted."""
    is_unsolvable: bool = False
    """A proof that there is no plan."""


class StateSpace(NamedTuple):
    states: Sequence[State]
    is_complete: bool
    """Whether every reachable state is among them, but for numbers that no condition reads."""


class Trials(Protocol):
    """Solves variants of a task until its time is up."""

    @property
    def has_time(self) -> bool: ...

    def share(self, fraction: float) -> Self:
        """Return trials that have this part of the time which is left."""

    def solve(self, task: Task) -> Trial:
        """Look for any plan."""

    def state_space(self) -> StateSpace:
        """Return as many reachable states of the user's own task as a moment allows."""
