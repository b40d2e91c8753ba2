"""Tables as spreadsheets really save them: CSV with any common separator, and xlsx.

A table may have title lines above its header, columns in any order, repeated headers, blank
lines and a closing row of totals. docs/tables.md gives the rules.
"""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import islice
from math import isclose
from pathlib import Path
from typing import NamedTuple

from museplan.base.csv_files import (
    CUSTOMARY_DECIMAL_SIGN,
    FORMULA,
    SEPARATORS,
    csv_lines,
    first_lines,
)
from museplan.base.documents import plain_key
from museplan.base.errors import InputError, Place
from museplan.base.number_formats import NumberFormats
from museplan.base.prose import first_few, listed
from museplan.base.rows import Row as Row
from museplan.base.rows import Table
from museplan.base.sheets import Sheet
from museplan.base.text import read_prose
from museplan.base.writing import write_bytes
from museplan.base.xlsx_files import read_sheet, sheet_beginnings, workbook_bytes

MAX_ROWS = 1_000_000

_MAX_SHEET_LINES = 2 * MAX_ROWS  # Blank lines count here.
_MAX_HEADER_LINE = 50
_TOTAL_TOLERANCE = 0.01  # A total may be shown rounded.
_TELLING_COLUMNS = 3
"""So many required columns identify a table. Fewer, such as `id` alone, fit other tables too."""

_COLUMN_SPELLINGS = {"meters": "metres", "oneway": "one_way"}

_TOTAL_LABEL = re.compile(r"(?i)(grand )?(totals?|totale|sum|summe|somme|gesamt)\s*:?")
_NEGATIVE_NUMBER = re.compile(r"-[\d.]+")

Line = tuple[int, Sequence[str]]
"""A line's number in its file, and its stripped cells."""
Naming = Callable[[Sequence[str]], list[str]]
"""Gives the names of the columns for the cells of a header."""


class _Wanted(NamedTuple):
    """The header that a caller is looking for."""

    required: Sequence[str]
    naming: Naming

    def fits(self, cells: Sequence[str]) -> bool:
        return set(self.naming(cells)).issuperset(self.required)

    def missing(self, file: str, lines: Iterable[Sequence[str]] = ()) -> InputError:
        """Return the error for these first lines, with what the most similar one lacks."""
        noun = "columns" if len(self.required) > 1 else "column"
        names = ", ".join(f"'{name}'" for name in self.required)
        cause = f"no header line with the {noun} {names}"
        lacking = self.required
        for cells in lines:
            found = self.naming(cells)
            absent = [name for name in self.required if name not in found]
            if len(absent) < len(lacking):
                lacking = absent
        if 0 < len(lacking) < len(self.required):
            cause += "; add or rename a column for " + listed([f"'{name}'" for name in lacking])
        return InputError(cause, Place(file, 1))


def column_name(header: str) -> str:
    """Return the name under which a column with this header is looked up."""
    name = plain_key(header)
    return _COLUMN_SPELLINGS.get(name, name)


def column_names(header: Sequence[str]) -> list[str]:
    """Return the `column_name` of each cell."""
    return [column_name(cell) for cell in header]


def read_table(
    path: Path, required: Sequence[str], sheet: str = "", naming: Naming = column_names
) -> list[Row]:
    """Return the rows below the first line that names all the required columns.

    Of an xlsx file, this reads the sheet named `sheet`, or else the only one that can be meant.
    Any other file is read as CSV. Raises InputError.
    """
    wanted = _Wanted(required, naming)
    if path.suffix.lower() == ".xlsx":
        return _workbook_rows(path, sheet, wanted)
    return _csv_rows(path, wanted)


def write_table(path: Path, rows: Sequence[Mapping[str, str]], columns: Sequence[str]) -> None:
    """Write these columns of the rows as CSV, with every cell made `inert`. Raises InputError."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow([inert(column) for column in columns])
    for row in rows:
        writer.writerow([inert(row.get(column, "")) for column in columns])
    # Excel recognises UTF-8 only by its byte order mark.
    write_bytes(path, text.getvalue().encode("utf-8-sig"))


def write_workbook(path: Path, sheets: Mapping[str, Sequence[Sequence[str]]]) -> None:
    """Write an xlsx file with these lines of text in each named sheet. Raises InputError."""
    write_bytes(path, workbook_bytes(sheets))


def inert(cell: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula.

    `read_table` takes it off again.
    """
    if FORMULA.match(cell) and not _NEGATIVE_NUMBER.fullmatch(cell):
        return f"'{cell}"
    return cell


# CSV.


def _csv_rows(path: Path, wanted: _Wanted) -> list[Row]:
    file = str(path)
    text = read_prose(path)
    separator, width = _separator_and_width(text, wanted, file)
    lines = csv_lines(text, separator, width, file)
    for line, cells in islice(lines, _MAX_HEADER_LINE):
        if wanted.fits(cells):
            names = wanted.naming(cells)
            numbers = NumberFormats(CUSTOMARY_DECIMAL_SIGN.get(separator, ""), wanted.required)
            table = Table(headers=dict(zip(names, cells, strict=True)), numbers=numbers)
            return _rows((line, cells), names, lines, file, table)
    raise wanted.missing(file)


def _separator_and_width(text: str, wanted: _Wanted, file: str) -> tuple[str, int]:
    """Return the separator under which a header appears, and the number of its cells."""
    tried = []
    for separator in SEPARATORS:
        for cells in first_lines(text, separator, _MAX_HEADER_LINE):
            if wanted.fits(cells):
                return separator, len(cells)
            tried.append(cells)
    raise wanted.missing(file, tried)


# Workbooks.


def _workbook_rows(path: Path, name: str, wanted: _Wanted) -> list[Row]:
    sheet = _wanted_sheet(path, name, wanted)
    file = f"{path}[{sheet.name}]"  # A line's number alone would fit every sheet.
    beginning = sheet.lines[:_MAX_HEADER_LINE]
    header = next(filter(wanted.fits, beginning), None)
    if header is None:
        raise wanted.missing(file, beginning)
    header_index = sheet.unmerge(beginning.index(header))
    header = sheet.lines[header_index]
    names = wanted.naming(header)

    stored_numbers = {}
    for (index, column), display_format in sheet.stored_numbers.items():
        if column < len(names):
            stored_numbers[index + 1, names[column]] = display_format
    headers = dict(zip(names, header, strict=True))
    table = Table(headers, NumberFormats(".", wanted.required), stored_numbers)

    _check_formulas(sheet, header_index, file)
    lines = islice(enumerate(sheet.lines, 1), header_index + 1, None)
    return _rows((header_index + 1, header), names, lines, file, table)


def _wanted_sheet(path: Path, name: str, wanted: _Wanted) -> Sheet:
    sheet = read_sheet(path, lambda title: plain_key(title) == name, _MAX_SHEET_LINES)
    if sheet is None:
        substitute = _substitute_sheet(path, name, wanted)
        sheet = read_sheet(path, lambda title: title == substitute, _MAX_SHEET_LINES)
    if sheet is None:
        raise wanted.missing(str(path))
    return sheet


def _substitute_sheet(path: Path, name: str, wanted: _Wanted) -> str | None:
    """Return the title of the only sheet that can be meant. Raises InputError if it is unclear."""
    beginnings = sheet_beginnings(path, _MAX_HEADER_LINE)
    if len(beginnings) <= 1:
        return next(iter(beginnings), None)

    fitting = [title for title, lines in beginnings.items() if any(map(wanted.fits, lines))]
    if len(fitting) == 1:
        others = beginnings.copy()
        del others[fitting[0]]
        is_telling = len(wanted.required) >= _TELLING_COLUMNS or plain_key(path.stem) == name
        if is_telling or not any(map(_looks_like_a_table, others.values())):
            return fitting[0]
    titles = first_few([f"'{title}'" for title in beginnings])
    cause = f"there is no sheet '{name}', only {titles}; give that name to the one that is meant"
    raise InputError(cause, Place(str(path)))


def _looks_like_a_table(lines: Sequence[Sequence[str]]) -> bool:
    """Whether several lines have several cells, unlike a page of notes."""
    wide_lines = [cells for cells in lines if sum(map(bool, cells)) > 1]
    return len(wide_lines) > 1


def _check_formulas(sheet: Sheet, header_index: int, file: str) -> None:
    """Raise InputError for a formula without a value, which would pass for an empty cell."""
    header = sheet.lines[header_index]
    for index, column in sorted(sheet.uncomputed):
        if not header_index <= index < len(sheet.lines):
            continue
        is_note = column >= len(header) or not header[column]
        if index > header_index and is_note:
            continue
        if _ends_with_total(sheet.lines, index):
            sheet.lines[index] = []
            return
        what = "a header" if index == header_index else f"'{header[column]}'"
        cause = (
            f"{what} holds a formula with no stored value; "
            "open the workbook in a spreadsheet and save it again, or type the value"
        )
        raise InputError(cause, Place(file, index + 1))


def _ends_with_total(lines: Sequence[Sequence[str]], index: int) -> bool:
    """Whether this line is labelled as a total, and nothing follows it."""
    label = next(filter(None, lines[index]), "")
    return bool(_TOTAL_LABEL.fullmatch(label)) and not any(map(any, lines[index + 1 :]))


# Lines to rows.


def _rows(
    header: Line, names: Sequence[str], lines: Iterable[Line], file: str, table: Table
) -> list[Row]:
    header_line, header_cells = header
    if repetition := _repeated_column(names, header_cells):
        raise InputError(repetition, Place(file, header_line))

    rows = []
    for line, cells in lines:
        if any(cells[len(names) :]):
            cause = "more cells than columns; quote a cell that holds the separator"
            raise InputError(cause, Place(file, line))
        filled = _filled_cells(names, cells)
        # Tables that were joined, or printed on several pages, repeat their header.
        if filled and cells != header_cells:
            rows.append(Row(filled, file, line, "", table))
        if len(rows) > MAX_ROWS:
            raise InputError(f"more rows than the limit of {MAX_ROWS:,}", Place(file, line))

    table.numbers.rows.extend(row.cells for row in rows)
    if rows and _is_row_of_totals(rows[-1], rows[:-1]):
        rows.pop()
    return rows


def _repeated_column(names: Sequence[str], header: Sequence[str]) -> str:
    """Return what is wrong if two columns have one name, or else ""."""
    for name, count in Counter(names).items():
        if name and count > 1:
            pairs = zip(names, header, strict=True)
            headers = first_few([f"'{cell}'" for own, cell in pairs if own == name])
            return f"the column '{name}' stands twice, as {headers}; keep one"
    return ""


def _filled_cells(names: Sequence[str], cells: Sequence[str]) -> dict[str, str]:
    # A line may end early, and a column without a header holds only notes.
    return {name: cell for name, cell in zip(names, cells, strict=False) if name and cell}


def _is_row_of_totals(last: Row, above: Sequence[Row]) -> bool:
    """Whether the row is labelled as a total, and one of its numbers is the sum of those above.

    The label alone does not tell, since ids are any text.
    """
    label_column, *columns = last.cells
    if not _TOTAL_LABEL.fullmatch(last.text(label_column)):
        return False
    for column in columns:
        try:
            stated = last.number(column, signed=True)
            total = sum(row.number(column, signed=True) or 0 for row in above)
        except InputError:  # This is no column of numbers.
            continue
        if stated and isclose(stated, total, rel_tol=_TOTAL_TOLERANCE):
            return True
    return False
