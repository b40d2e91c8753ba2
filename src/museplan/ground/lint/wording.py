"""Lists and counts in messages."""

from collections.abc import Iterable, Sequence

from museplan.base.prose import listed

MAX_LISTED = 5


def first_few(items: Sequence[str]) -> str:
    """Return "a", "a and b", "a, b and c", or the first few "and 7 more"."""
    shown = list(items[:MAX_LISTED])
    if len(items) > MAX_LISTED:
        shown.append(f"{len(items) - MAX_LISTED:,} more")
    return listed(shown)


def quoted(names: Iterable[str]) -> list[str]:
    return [f"'{name}'" for name in names]


def named(noun: str, items: Sequence[str]) -> str:
    """Return "the type a" or "the types a and b"."""
    ending = "" if len(items) == 1 else "s"
    return f"the {noun}{ending} {first_few(items)}"
