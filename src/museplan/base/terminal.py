"""Users' text on a terminal."""

from collections.abc import Container, Sequence


def printable(text: str) -> str:
    """A title must not be able to move the terminal's cursor."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def columns(rows: Sequence[Sequence[str]], right: Container[int] = ()) -> str:
    """Aligned lines. The columns numbered in `right` are aligned to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]

    def line(row: Sequence[str]) -> str:
        cells = (
            c.rjust(widths[i]) if i in right else c.ljust(widths[i]) for i, c in enumerate(row)
        )
        return printable("  ".join(cells)).rstrip() + "\n"

    return "".join(map(line, rows))
