"""Phrases for messages."""

from collections.abc import Sequence


def counted(number: int, noun: str) -> str:
    """Return a count such as "1 room" or "3 rooms"."""
    if number == 1:
        return f"1 {noun}"
    return f"{number} {noun}s"


def listed(items: Sequence[str]) -> str:
    """Return "a", "a and b" or "a, b and c"."""
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last
