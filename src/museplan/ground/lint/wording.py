"""Lists and counts in messages."""

from collections.abc import Iterable, Sequence

from museplan.base.prose import first_few


def quoted(names: Iterable[str]) -> list[str]:
    return [f"'{name}'" for name in names]


def named(noun: str, items: Sequence[str]) -> str:
    """Return "the type a" or "the types a and b"."""
    ending = "" if len(items) == 1 else "s"
    return f"the {noun}{ending} {first_few(items)}"
