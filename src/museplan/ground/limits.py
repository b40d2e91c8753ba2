"""The size beyond which the grounder refuses a task."""

from museplan.base.errors import UnsupportedError

MAX_ACTIONS = 200_000
"""Ground actions and rules."""
MAX_BINDINGS = 3_000_000
"""Choices of objects that are tried, for parameters and quantifiers together."""


class TooLargeError(UnsupportedError):
    """A task has too many ground actions, or finding them would take too long."""


class Budget:
    """Counts the grounder's work. `where` names the part of the task that it goes into.

    `actions` and `bindings` are smaller limits, for a caller that would rather give up than wait.
    """

    def __init__(self, actions: int | None = None, bindings: int | None = None) -> None:
        self._max_actions = actions or MAX_ACTIONS
        self._max_bindings = bindings or MAX_BINDINGS
        self._actions = 0
        self._bindings = 0

    def add_action(self, where: str) -> None:
        self._actions += 1
        if self._actions > self._max_actions:
            raise _refusal(where, f"{self._max_actions:,} ground actions")

    def add_bindings(self, count: int, where: str) -> None:
        self._bindings += count
        if self._bindings > self._max_bindings:
            raise _refusal(where, f"{self._max_bindings:,} choices of objects")


def _refusal(where: str, limit: str) -> TooLargeError:
    return TooLargeError(f"it is too large to ground: {where} takes it past the limit of {limit}")
