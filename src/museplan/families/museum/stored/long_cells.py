"""Spreads a text that is too long for a workbook's cell over several columns, and joins it again.

A detailed `outline` can be that long. It goes on in the column `outline_continued_1`, and so on.
Both sides of a cut get an ellipsis, which also keeps a reader from stripping spaces there.
"""

from dataclasses import replace
from itertools import count

from museplan.base.tables import Row
from museplan.families.museum.stored.rows import Cells

_MAX_CELL_UNITS = 32_767  # Excel's limit. It counts UTF-16 units, of which a letter has one or two.
_PIECE_LENGTH = 16_000
_CUT = "…"


def split_cells(cells: Cells) -> Cells:
    """Return the cells with each overlong text in pieces."""
    short = {}
    for column, text in cells.items():
        if len(text.encode("utf-16-le", "replace")) // 2 <= _MAX_CELL_UNITS:
            short[column] = text
            continue
        for number, start in enumerate(range(0, len(text), _PIECE_LENGTH)):
            end = start + _PIECE_LENGTH
            before = _CUT if start else ""
            after = _CUT if end < len(text) else ""
            short[_piece_column(column, number)] = before + text[start:end] + after
    return short


def joined_row(row: Row) -> Row:
    """Return the row with the texts that `split_cells` has cut made whole."""
    cut = [column for column, text in row.cells.items() if text.endswith(_CUT)]
    if not cut:
        return row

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
