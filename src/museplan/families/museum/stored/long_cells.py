"""Spreads a text that is too long for a table's cell over several columns, and joins it again.

A detailed `outline` can be that long. It goes on in the column `outline_continued_1`, and so on.
Both sides of a cut get an ellipsis, which also keeps a reader from stripping spaces there.
"""

from dataclasses import replace
from itertools import count

from museplan.base.tables import Row
from museplan.families.museum.stored.rows import Cells

# Both limits are in UTF-16 units, as Excel counts. A letter has one or two.
MAX_WORKBOOK_CELL = 32_767
MAX_CSV_CELL = 131_000  # Python's reader stops at 131,072, and a cell may gain an apostrophe.

_PIECE_LENGTH = 16_000
_CUT = "…"


def split_cells(cells: Cells, limit: int) -> Cells:
    """Return the cells with each text that is over the limit in pieces."""
    short = {}
    for column, text in cells.items():
        if len(text.encode("utf-16-le", "replace")) // 2 <= limit:
            short[column] = text
            continue
        for number, start in enumerate(range(0, len(text), _PIECE_LENGTH)):
            end = start + _PIECE_LENGTH
            before = _CUT if start else ""
            after = _CUT if end < len(text) else ""
            short[_piece_column(column, number)] = before + text[start:end] + after
    return short


def joined_rows(rows: list[Row]) -> list[Row]:
    """Return the rows with the texts that `split_cells` has cut made whole."""
    columns = set().union(*(row.cells for row in rows))
    if not any(_piece_column(column, 1) in columns for column in columns):
        return rows
    return [_joined_row(row) for row in rows]


def _joined_row(row: Row) -> Row:
    cut = [column for column, text in row.cells.items() if text.endswith(_CUT)]
    cells = dict(row.cells)
    for column in cut:
        for number in count(1):
            piece_column = _piece_column(column, number)
            if not cells.get(piece_column, "").startswith(_CUT):
                break
            piece = cells.pop(piece_column)
            cells[column] = cells[column].removesuffix(_CUT) + piece.removeprefix(_CUT)
    return replace(row, cells=cells)


def _piece_column(column: str, number: int) -> str:
    return f"{column}_continued_{number}" if number else column
