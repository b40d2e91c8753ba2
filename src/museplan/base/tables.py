"""Tables as spreadsheets really save them: CSV with any common separator, and xlsx.

A table may have title lines above its header, columns in any order, repeated headers, blank
lines and a closing row of totals. Its numbers may be written as in English, French or German.
"""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from math import isclose
from pathlib import Path
from typing import NoReturn

from museplan.base.csv_files import FORMULA, SEPARATORS, csv_lines, decimal_sign, first_lines
from museplan.base.documents import plain_key
from museplan.base.errors import InputError, Place
from museplan.base.numbers import Number, parse_number
from museplan.base.text import read_prose
from museplan.base.writing import write_bytes
from museplan.base.xlsx_files import sheet_lines, workbook_bytes

MAX_ROWS = 1_000_000

_MAX_SHEET_LINES = 2 * MAX_ROWS  # Blank lines count here.
_MAX_HEADER_LINE = 50
_MAX_DIGITS = 15  # As many as a spreadsheet keeps.
_MAX_NUMBER = 10**_MAX_DIGITS
_TOTAL_TOLERANCE = 0.01  # A total may be shown rounded.

_YES = frozenset(
    ("yes", "y", "true", "x", "1", "1.0", "oui", "vrai", "ja", "wahr", "si", "sí", "✓")
)
_NO = frozenset(("", "no", "n", "false", "0", "0.0", "-", "non", "faux", "nein", "falsch"))
_MISSING = frozenset(("", "-", "n/a", "#n/a", "na", "nan", "null"))
_COLUMN_SPELLINGS = {"meters": "metres", "oneway": "one_way"}

_TOTAL_LABEL = re.compile(r"(?i)(grand )?(totals?|totale|sum|summe|somme|gesamt)\s*:?")
_NEGATIVE_NUMBER = re.compile(r"-[\d.]+")
_GROUP_GAP = re.compile(r"(?<=\d)[\s'’](?=\d{3})")  # As in 1 000 and 1'000.
_COMMA_GROUPS = re.compile(r"[-+]?\d{1,3}(,\d{3})+(\.\d*)?")  # As in 1,000,000.5.
_GROUP_OR_DECIMALS = re.compile(r"[-+]?[1-9]\d{0,2}(?P<mark>[.,])\d{3}")  # 1,500 may be 1.5.

Line = tuple[int, Sequence[str]]
"""A line's number in its file, and its cells."""


@dataclass(frozen=True, slots=True)
class Row:
    """One row of a table. Its methods raise InputError with the file and the line."""

    cells: Mapping[str, str]
    """The cells that are not empty, by `column_name`."""
    file: str
    line: int
    decimal: str = "."
    """The decimal sign that the file shows itself to use, or "" if it does not."""

    def fail(self, cause: str) -> NoReturn:
        """Raise InputError at this row."""
        raise InputError(cause, Place(self.file, self.line))

    def text(self, column: str) -> str:
        """Return a cell's text, or "" if the cell or the whole column is missing."""
        return self.cells.get(column, "")

    def required(self, column: str) -> str:
        """Return the text of a cell that must not be empty."""
        text = self.text(column)
        if not text:
            self.fail(f"'{column}' is empty")
        return text

    def flag(self, column: str) -> bool:
        """Return a cell as yes or no. An empty one means no."""
        written = self.text(column)
        word = written.lower()
        if word not in _YES and word not in _NO:
            self.fail(f"'{column}' must be yes or no, not '{written}'")
        return word in _YES

    def number(self, column: str, signed: bool = False) -> Number | None:
        """Return a cell's exact number, or None if it is empty or says "n/a" or the like.

        The number may be negative only with `signed`.
        """
        written = self.text(column)
        word = written.lower()
        if word in _MISSING:
            return None

        word = _GROUP_GAP.sub("", word).replace("−", "-")
        if self._is_ambiguous(word):
            self.fail(
                f"'{written}' in '{column}' is ambiguous; write it without a thousands separator"
            )
        try:
            value = parse_number(_with_decimal_point(word))
        except OverflowError as error:
            self.fail(str(error))

        if value is None or abs(value.numerator) > _MAX_NUMBER * value.denominator:
            self.fail(
                f"'{column}' must be a number of at most {_MAX_DIGITS} digits, not '{written}'"
            )
        if value < 0 and not signed:
            self.fail(f"'{column}' must not be negative, but is {written}")
        return value

    def _is_ambiguous(self, word: str) -> bool:
        """Whether the one mark in a number may separate thousands as well as decimals."""
        match = _GROUP_OR_DECIMALS.fullmatch(word)
        return match is not None and match["mark"] != (self.decimal or ".")


def column_name(header: str) -> str:
    """Return the name under which a column with this header is looked up."""
    name = plain_key(header)
    return _COLUMN_SPELLINGS.get(name, name)


def read_table(path: Path, required: Sequence[str], sheet: str = "") -> list[Row]:
    """Return the rows below the first line that names all the required columns.

    Of an xlsx file, this reads the sheet named `sheet`, or else the first. Any other file is read
    as CSV. Raises InputError.
    """
    file = str(path)
    if path.suffix.lower() == ".xlsx":
        lines = sheet_lines(path, sheet, _MAX_SHEET_LINES)
        return _rows(enumerate(lines, 1), file, required, decimal=".")

    # The right separator is the one under which a header appears.
    text = read_prose(path)
    for separator in SEPARATORS:
        candidates = first_lines(text, separator, _MAX_HEADER_LINE)
        if any(_is_header(cells, required) for cells in candidates):
            decimal = decimal_sign(text, separator)
            return _rows(csv_lines(text, separator, file), file, required, decimal)
    raise _no_header(file, required)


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


def _with_decimal_point(word: str) -> str:
    """Return a number with a point for its decimal sign, and no marks between thousands."""
    # A single comma with no point after it is a decimal comma, as in 1.234,5.
    if word.count(",") == 1 and word.rfind(",") > word.rfind("."):
        return word.replace(".", "").replace(",", ".")
    if _COMMA_GROUPS.fullmatch(word):
        return word.replace(",", "")
    return word


def _is_header(cells: Sequence[str], required: Sequence[str]) -> bool:
    names = {column_name(cell) for cell in cells}
    return names.issuperset(required)


def _no_header(file: str, required: Sequence[str]) -> InputError:
    noun = "columns" if len(required) > 1 else "column"
    names = ", ".join(f"'{name}'" for name in required)
    return InputError(f"no header line with the {noun} {names}", Place(file, 1))


def _find_header(lines: Iterator[Line], file: str, required: Sequence[str]) -> Sequence[str]:
    """Consume the lines up to the header, and return its cells."""
    for line, cells in islice(lines, _MAX_HEADER_LINE):
        if not _is_header(cells, required):
            continue
        names = [column_name(cell) for cell in cells]
        for name in names:
            if name and names.count(name) > 1:
                raise InputError(f"the column '{name}' stands twice", Place(file, line))
        return cells
    raise _no_header(file, required)


def _rows(lines: Iterable[Line], file: str, required: Sequence[str], decimal: str) -> list[Row]:
    remaining = iter(lines)
    header = _find_header(remaining, file, required)
    names = [column_name(cell) for cell in header]

    rows = []
    for line, cells in remaining:
        surplus = cells[len(names) :]
        if any(map(str.strip, surplus)):
            cause = "more cells than columns; quote a cell that holds the separator"
            raise InputError(cause, Place(file, line))
        filled = _filled_cells(names, cells)
        # Tables that were joined, or printed on several pages, repeat their header.
        if filled and cells != header:
            rows.append(Row(filled, file, line, decimal))
        if len(rows) > MAX_ROWS:
            raise InputError(f"more rows than the limit of {MAX_ROWS:,}", Place(file, line))

    if rows and _is_row_of_totals(rows[-1], rows[:-1]):
        rows.pop()
    return rows


def _filled_cells(names: Sequence[str], cells: Sequence[str]) -> dict[str, str]:
    filled = {}
    # A line may end early, and a column without a header holds only notes.
    for name, cell in zip(names, cells, strict=False):
        text = cell.strip()
        if name and text:
            filled[name] = text
    return filled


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
