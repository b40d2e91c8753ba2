"""CSV text to lines of cells, whichever separator and decimal sign a spreadsheet chose."""

import csv
import io
import re
from collections.abc import Iterator

from museplan.base.errors import InputError, Place

SEPARATORS = (",", ";", "\t", "|")

FORMULA = re.compile(r"'*[=+@-]")
"""Matches a cell that a spreadsheet would run, and also one that apostrophes protect from that."""

_MAX_SAMPLED_LENGTH = 100_000  # Below the limit that the csv module has for one cell.
_SEPARATORS_OF_A_ROW = 3


def first_lines(text: str, separator: str, count: int) -> Iterator[list[str]]:
    """Yield the cells of the first `count` lines, to try a separator.

    Each line is read by itself, since a wrong separator could make one quotation swallow the rest.
    """
    for line in text.split("\n", count)[:count]:
        sample = line[:_MAX_SAMPLED_LENGTH]
        reader = csv.reader([sample], delimiter=separator, skipinitialspace=True)
        yield next(reader, [])


def decimal_sign(text: str, separator: str) -> str:
    """Return the decimal sign that the text shows itself to use, or "" if it does not."""
    if separator == ",":
        return "."
    # Spreadsheets separate with semicolons where the comma is the decimal sign.
    if separator == ";" and re.search(r'(?m)(^|;)"?-?\d+,\d+"?(;|$)', text):
        return ","
    return ""


def csv_lines(text: str, separator: str, file: str) -> Iterator[tuple[int, list[str]]]:
    """Yield each row's cells, with the line on which the row begins. Raises InputError."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            spans_lines = reader.line_num > line
            if spans_lines and _has_swallowed_rows(cells, separator):
                raise csv.Error("a quotation mark is never closed")
            yield line, [_unprotected(cell) for cell in cells]
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"not valid CSV: {error}", Place(file, line)) from None


def _has_swallowed_rows(cells: list[str], separator: str) -> bool:
    """Whether a cell holds whole rows. The csv module reads an open quotation to the end."""
    for cell in cells:
        if cell.endswith("\n") and cell.count(separator) >= _SEPARATORS_OF_A_ROW:
            return True
    return False


def _unprotected(cell: str) -> str:
    """Remove the apostrophe that `tables.inert` puts before a formula."""
    if cell.startswith("'") and FORMULA.match(cell):
        return cell[1:]
    return cell
