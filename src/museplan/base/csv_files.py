"""CSV text to lines of cells, whichever separator a spreadsheet chose."""

import csv
import re
from collections.abc import Iterator

from museplan.base.errors import InputError, Place

SEPARATORS = (",", ";", "\t", "|")

CUSTOMARY_DECIMAL_SIGN = {",": ".", ";": ","}
"""By separator. Spreadsheets separate with semicolons where the comma is the decimal sign."""

FORMULA = re.compile(r"'*[=+@-]")
"""Matches a cell that a spreadsheet would run, and also one that apostrophes protect from that."""

_MAX_SAMPLED_LENGTH = 100_000  # Below the limit that the csv module has for one cell.
_CODE_FENCE = "```"  # It comes along with a table that is copied from Markdown.
_LINE = re.compile(r".*\n|.+")
_STRAY_QUOTE = (
    "a quotation mark is never closed, or not at the end of its cell; remove it, "
    'or write the cell as in "The ""Old"" Map"'
)


def first_lines(text: str, separator: str, count: int) -> Iterator[list[str]]:
    """Yield the cells of the first `count` lines, to try a separator.

    Each line is read by itself, since a wrong separator could make one quotation swallow the rest.
    """
    for line in text.split("\n", count)[:count]:
        yield _lenient_cells(line[:_MAX_SAMPLED_LENGTH], separator)


def csv_lines(text: str, separator: str, width: int, file: str) -> Iterator[tuple[int, list[str]]]:
    """Yield each row's stripped cells, with the line on which the row begins.

    `width` is the number of cells in the header. Raises InputError.
    """
    lines = _LINE.findall(text)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    while reader.line_num < len(lines):
        line = reader.line_num + 1
        try:
            try:
                cells = next(reader)
            except csv.Error:  # The reader will go on with the next line.
                cells = _loosely_quoted_cells(lines[line - 1], separator, width)
            if reader.line_num > line and _has_swallowed_rows(cells, separator, width):
                raise csv.Error(_STRAY_QUOTE)
        except csv.Error as error:
            raise InputError(f"not valid CSV: {error}", Place(file, line)) from None
        if len(cells) == 1 and cells[0].startswith(_CODE_FENCE):
            continue
        yield line, [_unprotected(cell).strip() for cell in cells]


def _lenient_cells(line: str, separator: str) -> list[str]:
    reader = csv.reader([line], delimiter=separator, skipinitialspace=True)
    return next(reader, [])


def _loosely_quoted_cells(line: str, separator: str, width: int) -> list[str]:
    """Read a line that breaks the rules for quotation marks, if that has moved no cell.

    A title such as `"Old" Map` does no harm. Raises csv.Error for a mark that may.
    """
    cells = _lenient_cells(line.removesuffix("\n") + "\n", separator)
    is_left_open = cells[-1].endswith("\n")
    has_lone_mark = any(cell.count('"') % 2 for cell in cells)
    has_joined_cells = len(cells) != width and any(separator in cell for cell in cells)
    if is_left_open or has_lone_mark or has_joined_cells:
        raise csv.Error(_STRAY_QUOTE)
    return cells


def _has_swallowed_rows(cells: list[str], separator: str, width: int) -> bool:
    """Whether the lines of a row would each be a row, but for two stray marks that pair up."""
    widths = [0]
    for cell in cells:
        if "\n" not in cell:
            widths[-1] += 1
            continue
        first, *others = cell.split("\n")
        widths[-1] += first.count(separator) + 1
        widths += [part.count(separator) + 1 for part in others]
    # A blank line counts as one cell, and says nothing.
    middle = [count for count in widths[1:-1] if count > 1]
    return width > 1 and all(count == width for count in (widths[0], *middle, widths[-1]))


def _unprotected(cell: str) -> str:
    """Remove the apostrophe that `tables.inert` puts before a formula."""
    if cell.startswith("'") and FORMULA.match(cell):
        return cell[1:]
    return cell
