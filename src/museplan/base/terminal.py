"""Shows users' text on a terminal."""

from collections.abc import Container, Sequence

_COLUMN_GAP = "  "


def printable(text: str) -> str:
    """Replace control characters by spaces, so that a user's text cannot move the cursor."""
    if text.isprintable():
        return text
    return "".join(letter if letter.isprintable() else " " for letter in text)


def columns(rows: Sequence[Sequence[str]], right: Container[int] = ()) -> str:
    """Return the rows, which must be equally long, as lines with aligned columns.

    The columns whose index is in `right` are aligned to the right, and the others to the left.
    """
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        cells = []
        for index, cell in enumerate(row):
            if index in right:
                cells.append(cell.rjust(widths[index]))
            else:
                cells.append(cell.ljust(widths[index]))
        line = printable(_COLUMN_GAP.join(cells))
        lines.append(line.rstrip() + "\n")
    return "".join(lines)
