"""Errors for bad input, which say what is wrong and where."""

from collections.abc import Iterable
from dataclasses import dataclass

from museplan.base.terminal import printable

_EXCERPT_WIDTH = 100
_CONTEXT_AFTER_CARET = 20

# Comparing names takes quadratic time, and a "name" in a damaged file can be megabytes long.
_MAX_COMPARED_LENGTH = 200
_MAX_LENGTH_DIFFERENCE = 7
_LEAST_SIMILARITY = 60


@dataclass(frozen=True)
class Place:
    """A position in a file. Lines and columns count from 1, and 0 means unknown."""

    file: str
    line: int = 0
    column: int = 0
    text: str = ""
    """The whole line of the file, if it is to be shown."""

    def __str__(self) -> str:
        parts = (self.file, self.line, self.column)
        return ":".join(str(part) for part in parts if part)

    def excerpt(self) -> str:
        """Return the line, cut to a readable width, with a caret under the column.

        The result starts with a line break, so that it can be appended to a message. It is empty
        if the line is.
        """
        if not self.text.strip():
            return ""
        offset = max(self.column - 1, 0)
        start = 0
        if offset >= _EXCERPT_WIDTH - _CONTEXT_AFTER_CARET:
            start = offset - _EXCERPT_WIDTH // 2
        shown = printable(self.text[start : start + _EXCERPT_WIDTH]).rstrip()
        indent = " " * (offset - start)
        return f"\n    {shown}\n    {indent}^"


class InputError(ValueError):
    """Bad input or usage. The message names the cause and, if known, the file and the line."""

    def __init__(self, cause: str, place: Place | None = None) -> None:
        # Both go into `args`, so that the error survives pickling between processes.
        super().__init__(cause, place)
        self.cause = cause
        self.place = place

    def __str__(self) -> str:
        if self.place is None:
            return self.cause
        return f"{self.place}: {self.cause}{self.place.excerpt()}"


class UnsupportedError(InputError):
    """Well-formed input that uses a construct which museplan or a planner cannot handle."""


def nearest(
    name: str, known: Iterable[str], least_similarity: float = _LEAST_SIMILARITY
) -> str | None:
    """Return the known name nearest to `name`, or None if none is near.

    The similarity of two names is the per cent of their letters that they share, in order.
    """
    # Only a wrong input needs RapidFuzz, so no other waits for its import.
    from rapidfuzz import fuzz, process
    from rapidfuzz.distance import OSA

    candidates = list(known)
    if least_similarity:
        gap = _MAX_LENGTH_DIFFERENCE
        candidates = [other for other in candidates if abs(len(other) - len(name)) <= gap]
    typed = name[:_MAX_COMPARED_LENGTH]
    matches = process.extract(
        typed, candidates, scorer=fuzz.ratio, score_cutoff=least_similarity, limit=None
    )
    best = [other for other, similarity, _ in matches if similarity == matches[0][1]]
    # Of equals, take the fewest slips of the keyboard. The name itself makes the choice repeatable.
    return max(best, key=lambda other: (-OSA.distance(typed, other), other), default=None)


def suggestion(name: str, known: Iterable[str]) -> str:
    """Return "; did you mean 'x'?" for the known name nearest to `name`, or "" if none is near."""
    meant = nearest(name, known)
    return "" if meant is None else f"; did you mean '{meant}'?"
