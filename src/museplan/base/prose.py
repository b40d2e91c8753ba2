"""Phrases for messages."""

from collections.abc import Sequence


def listed(items: Sequence[str]) -> str:
    """Return "a", "a and b" or "a, b and c"."""
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last
