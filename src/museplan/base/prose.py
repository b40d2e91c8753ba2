"""Phrases for messages."""

from collections.abc import Sequence

MAX_LISTED = 5


def counted(number: int, noun: str) -> str:
    """Return a count such as "1 room" or "3 rooms"."""
    if number == 1:
        return f"1 {noun}"
    return f"{number} {noun}s"


def listed(items: Sequence[str]) -> str:
    """Return "a", "a and b" or "a, b and c"."""
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last


def first_few(items: Sequence[str], most: int = MAX_LISTED) -> str:
    """Return the items as `listed` does, with "and 7 more" for those after the first `most`."""
    shown = list(items[:most])
    if len(items) > most:
        shown.append(f"{len(items) - most:,} more")
    return listed(shown)
