"""Tables as spreadsheets really save them: CSV with any common separator, and xlsx."""

import csv
import io
import re
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from math import isclose
from pathlib import Path
from typing import NoReturn

from museplan.base.documents import plain_key
from museplan.base.errors import InputError, Place
from museplan.base.numbers import Number, parse_number
from museplan.base.text import MAX_BYTES, read_prose
from museplan.base.writing import write_bytes

MAX_ROWS = 1_000_000

_HEADER_WITHIN = 50
_YES = frozenset(
    ("yes", "y", "true", "x", "1", "1.0", "oui", "vrai", "ja", "wahr", "si", "sí", "✓")
)
_NO = frozenset(("", "no", "n", "false", "0", "0.0", "-", "non", "faux", "nein", "falsch"))
_MISSING = frozenset(("", "-", "n/a", "#n/a", "na", "nan", "null"))
_SPELLINGS = {"meters": "metres", "oneway": "one_way"}
_FORMULA = re.compile(r"'*[=+@-]")
_TOTAL = re.compile(r"(?i)(grand )?(totals?|totale|sum|summe|somme|gesamt)\s*:?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")

Lines = Iterable[tuple[int, Sequence[str]]]


@dataclass(frozen=True, slots=True)
class Row:
    """The cells that are not empty, by column name in lower case."""

    cells: Mapping[str, str]
    file: str
    line: int
    decimal: str = "."
    """The decimal sign that the file shows itself to use, or nothing if it does not."""

    def fail(self, cause: str) -> NoReturn:
        raise InputError(cause, Place(self.file, self.line))

    def text(self, column: str) -> str:
        return self.cells.get(column, "")

    def required(self, column: str) -> str:
        return self.text(column) or self.fail(f"'{column}' is empty")

    def flag(self, column: str) -> bool:
        word = self.text(column).lower()
        if word not in _YES and word not in _NO:
            self.fail(f"'{column}' must be yes or no, not '{self.text(column)}'")
        return word in _YES

    def number(self, column: str, signed: bool = False) -> Number | None:
        written = self.text(column)
        if written.lower() in _MISSING:
            return None
        word = re.sub(r"(?<=\d)[\s'’](?=\d{3})", "", written.lower()).replace("−", "-")
        if _GROUPED.fullmatch(word) and word[-4] != (self.decimal or "."):
            self.fail(
                f"'{written}' in '{column}' is ambiguous; write it without a thousands separator"
            )
        if "," in word and word.rfind(",") > word.rfind(".") and word.count(",") == 1:
            word = word.replace(".", "").replace(",", ".")
        elif re.fullmatch(r"[-+]?\d{1,3}(,\d{3})+(\.\d*)?", word):
            word = word.replace(",", "")
        try:
            value = parse_number(word)
        except OverflowError as error:
            self.fail(str(error))
        if value is None or abs(value.numerator) > 10**15 * value.denominator:
            self.fail(f"'{column}' must be a number of at most 15 digits, not '{written}'")
        if value < 0 and not signed:
            self.fail(f"'{column}' must not be negative, but is {written}")
        return value


def column_name(header: str) -> str:
    name = plain_key(header)
    return _SPELLINGS.get(name, name)


def read_table(path: Path, required: Sequence[str], sheet: str = "") -> list[Row]:
    """The rows below the first line that names all the required columns."""
    if path.suffix.lower() == ".xlsx":
        return _rows(_sheet_lines(path, sheet), str(path), required, ".")
    text = read_prose(path)
    for separator in ",;\t|":
        if any(_is_header(cells, required) for cells in _first_lines(text, separator)):
            commas = separator != "," and re.search(
                rf"(?m)(^|[{separator}])\"?-?\d+,\d+\"?([{separator}]|$)", text
            )
            decimal = "," if commas and separator == ";" else "." if separator == "," else ""
            return _rows(_csv_lines(text, separator, path), str(path), required, decimal)
    return _rows((), str(path), required, "")


def write_table(path: Path, rows: Sequence[Mapping[str, str]], columns: Sequence[str]) -> None:
    """CSV in UTF-8. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    text = io.StringIO()
    lines = [columns, *([row.get(column, "") for column in columns] for row in rows)]
    csv.writer(text).writerows([inert(cell) for cell in line] for line in lines)
    write_bytes(path, text.getvalue().encode("utf-8-sig"))


def write_workbook(path: Path, sheets: Mapping[str, Sequence[Sequence[str]]]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    book = Workbook()
    book.remove(book.worksheets[0])
    for name, lines in sheets.items():
        sheet = book.create_sheet(name)
        for row, line in enumerate(lines, 1):
            for column, text in enumerate(line, 1):
                if text:
                    sheet.cell(row, column, ILLEGAL_CHARACTERS_RE.sub(" ", text)).data_type = "s"
    book.save(data := io.BytesIO())
    write_bytes(path, data.getvalue())


def inert(cell: str) -> str:
    return f"'{cell}" if _FORMULA.match(cell) and not re.fullmatch(r"-[\d.]+", cell) else cell


def _is_header(cells: Sequence[str], required: Sequence[str]) -> bool:
    return set(required) <= set(map(column_name, cells))


def _first_lines(text: str, separator: str) -> Iterator[list[str]]:
    for line in text.split("\n", _HEADER_WITHIN)[:_HEADER_WITHIN]:
        yield next(csv.reader([line[:100_000]], delimiter=separator, skipinitialspace=True), [])


def _csv_lines(text: str, separator: str, path: Path) -> Lines:
    reader, line = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True), 1
    try:
        for cells in reader:
            if reader.line_num > line and any(
                cell.count(separator) > 2 and cell.endswith("\n") for cell in cells
            ):
                raise csv.Error("a quotation mark is never closed")
            yield line, [c[1:] if c[:1] == "'" and _FORMULA.match(c) else c for c in cells]
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"not valid CSV: {error}", Place(str(path), line)) from None


def _sheet_lines(path: Path, name: str) -> Lines:
    """The sheet of that name, or the only one that is not empty."""
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
                raise InputError(
                    f"it unpacks to over the limit of {MAX_BYTES >> 20} MB", Place(str(path))
                )
        book = load_workbook(path, read_only=True, data_only=True)
        named = [sheet for sheet in book.worksheets if plain_key(sheet.title) == name]
        sheet = (named or book.worksheets)[0]
        sheet.reset_dimensions()  # Some writers state them wrongly.
        lines = [
            list(map(_cell_text, row))
            for row in islice(sheet.iter_rows(values_only=True), 2 * MAX_ROWS)
        ]
        book.close()
    except InputError:
        raise
    except Exception as error:  # openpyxl raises whatever its parsers do.
        raise InputError(f"not a readable xlsx file: {error}", Place(str(path))) from None
    return enumerate(lines, 1)


def _cell_text(value: object) -> str:
    return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)


def _rows(lines: Lines, file: str, required: Sequence[str], decimal: str) -> list[Row]:
    remaining = iter(lines)
    first = next(
        (pair for pair in islice(remaining, _HEADER_WITHIN) if _is_header(pair[1], required)), None
    )
    if first is None:
        names = ", ".join(f"'{name}'" for name in required)
        raise InputError(
            f"no header line with the column{'s' * (len(required) > 1)} {names}", Place(file, 1)
        )
    header = list(map(column_name, first[1]))
    for name in header:
        if name and header.count(name) > 1:
            raise InputError(f"the column '{name}' stands twice", Place(file, first[0]))
    rows = []
    for line, cells in remaining:
        filled = {
            name: text
            for name, cell in zip(header, cells, strict=False)
            if name and (text := cell.strip())
        }
        if any(map(str.strip, cells[len(header) :])):
            raise InputError(
                "more cells than columns; quote a cell that holds the separator", Place(file, line)
            )
        if filled and cells != first[1]:
            rows.append(Row(filled, file, line, decimal))
        if len(rows) > MAX_ROWS:
            raise InputError(f"more rows than the limit of {MAX_ROWS:,}", Place(file, line))
    return rows[:-1] if rows and _sums_up(rows[-1], rows[:-1]) else rows


def _sums_up(last: Row, above: Sequence[Row]) -> bool:
    """Whether it is a row of totals. Its label alone does not tell, since ids are any text."""
    label, *columns = last.cells
    if not _TOTAL.fullmatch(last.text(label)):
        return False
    for column in columns:
        with suppress(InputError):  # Not a column of numbers.
            stated = last.number(column, signed=True)
            total = sum(row.number(column, signed=True) or 0 for row in above)
            if stated and isclose(stated, total, rel_tol=0.01):  # It may be shown rounded.
                return True
    return False
