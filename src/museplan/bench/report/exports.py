"""A table as CSV or as aligned text. In each, the user's names stay plain text."""

import csv
import io
import textwrap
from functools import cache
from itertools import zip_longest

from museplan.base.tables import inert
from museplan.bench.report.table import WRAPPED_WIDTH, Table

_GAP = "  "


def as_csv(table: Table) -> str:
    """Return the table with its numbers unrounded."""
    text = io.StringIO()
    writer = csv.writer(text)
    as_text = cache(inert)  # A spreadsheet would run a name such as `=A1` as a formula.
    writer.writerow(map(as_text, table.header))
    for row in table.rows:
        writer.writerow([as_text(cell) if isinstance(cell, str) else cell for cell in row])
    return text.getvalue()


def as_aligned_lines(table: Table, width: int) -> list[str]:
    """Return the table in a monospaced font. Columns past the width go below the others."""
    lines = []
    for part in table.side_by_side(width, len(_GAP)):
        widths = _fitted_widths(part, width)
        lines.append("")
        for row in [part.header, *part.formatted_rows]:
            lines += _row_lines(row, widths, part.numeric_columns)
    return lines[1:]


def _fitted_widths(table: Table, width: int) -> list[int]:
    """Wrap long texts, but let them have whatever room is to spare."""
    widths = [min(each, WRAPPED_WIDTH) for each in table.widths]
    for column, wanted in enumerate(table.widths):
        spare = max(width - sum(widths) - len(_GAP) * (len(widths) - 1), 0)
        widths[column] = min(wanted, widths[column] + spare)
    return widths


def _row_lines(row: list[str], widths: list[int], numeric: list[bool]) -> list[str]:
    cells = [textwrap.wrap(cell, max(width, 1)) for cell, width in zip(row, widths, strict=True)]
    lines = []
    for pieces in zip_longest(*cells, fillvalue=""):
        padded = []
        for piece, width, is_numeric in zip(pieces, widths, numeric, strict=True):
            padded.append(piece.rjust(width) if is_numeric else piece.ljust(width))
        lines.append(_GAP.join(padded).rstrip())
    return lines
