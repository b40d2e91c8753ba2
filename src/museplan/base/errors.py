"""What is wrong with an input, and where."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches

_EXCERPT_WIDTH = 100


@dataclass(frozen=True)
class Place:
    """A position in a file. Lines and columns count from 1; 0 means unknown."""

    file: str
    line: int = 0
    column: int = 0
    text: str = ""

    def __str__(self) -> str:
        return ":".join(str(part) for part in (self.file, self.line, self.column) if part)

    def excerpt(self) -> str:
        """The source line, cut to a readable width, with a caret under the column."""
        if not self.text.strip():
            return ""
        column = max(self.column - 1, 0)
        start = 0 if column < _EXCERPT_WIDTH - 20 else column - _EXCERPT_WIDTH // 2
        shown = self.text[start : start + _EXCERPT_WIDTH]
        shown = "".join(c if c.isprintable() else " " for c in shown).rstrip()
        return f"\n    {shown}\n    {' ' * (column - start)}^"


class InputError(ValueError):
    """Bad input or usage. The message names the file, the line and the cause."""

    def __init__(self, cause: str, place: Place | None = None) -> None:
        super().__init__(cause, place)
        self.cause = cause
        self.place = place

    def __str__(self) -> str:
        if self.place is None:
            return self.cause
        return f"{self.place}: {self.cause}{self.place.excerpt()}"


class UnsupportedError(InputError):
    """Well-formed input that uses a construct which museplan or a planner cannot handle."""


def suggestion(name: str, known: Iterable[str]) -> str:
    """The tail of a message that offers the nearest known name, or nothing."""
    near = get_close_matches(name[:200], [k for k in known if abs(len(k) - len(name)) < 8], n=1)
    return f"; did you mean '{near[0]}'?" if near else ""
