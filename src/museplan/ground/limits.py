"""The size beyond which the grounder refuses a task."""

from museplan.base.errors import UnsupportedError

MAX_ACTIONS = 200_000
"""Ground actions and rules."""
MAX_BINDINGS = 3_000_000
"""Choices of objects that are tried, for parameters and quantifiers together."""


class TooLargeError(UnsupportedError):
    """A task has too many ground actions, or finding them would take too long."""


class Budget:
    """Counts the grounder's work. `where` names the part of the task that it goes into."""

    def __init__(self) -> None:
        self._actions = 0
        self._bindings = 0

    def add_action(self, where: str) -> None:
        self._actions += 1
        if self._actions > MAX_ACTIONS:
            raise _refusal(where, f"{MAX_ACTIONS:,} ground actions")

    def add_bindings(self, count: int, where: str) -> None:
        self._bindings += count
        if self._bindings > MAX_BINDINGS:
            raise _refusal(where, f"{MAX_BINDINGS:,} choices of objects")


def _refusal(where: str, limit: str) -> TooLargeError:
    return TooLargeError(f"it is too large to ground: {where} takes it past the limit of {limit}")
