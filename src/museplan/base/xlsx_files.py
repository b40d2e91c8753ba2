"""Excel workbooks to lines of cells, and back. openpyxl is slow to import, so it comes late."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from museplan.base.errors import InputError, Place
from museplan.base.sheets import Sheet
from museplan.base.text import MAX_BYTES, MEGABYTE

# Excel shows 15 digits. More would bring out the noise of floats, as in 0.30000000000000004.
_AS_EXCEL_SHOWS = ".15g"
_PLAIN_FORMAT = "General"
_WORKBOOK_PART = "xl/workbook.xml"
_COMPUTE_ON_OPENING = re.compile(rb'fullCalcOnLoad="(1|true)"')


def sheet_beginnings(path: Path, line_count: int) -> dict[str, list[list[str]]]:
    """Return the first lines of each sheet, by its name. Raises InputError."""
    with _opened(path) as book:
        return {sheet.title: _read_cells(sheet, line_count).lines for sheet in book.worksheets}


def read_sheet(path: Path, is_wanted: Callable[[str], bool], max_lines: int) -> Sheet | None:
    """Return the first sheet whose name is wanted, or None if there is none.

    A formula gives the value that was last computed for it. Raises InputError.
    """
    with _opened(path) as book, zipfile.ZipFile(path) as archive:
        for worksheet in book.worksheets:
            if not is_wanted(worksheet.title):
                continue
            sheet = _read_cells(worksheet, max_lines)
            # openpyxl has no public name for the sheet's place in the archive.
            xml = archive.read(worksheet._worksheet_path)
            sheet.read_markup(xml, zero_is_placeholder=_awaits_computing(archive))
            return sheet
    return None


def workbook_bytes(sheets: Mapping[str, Sequence[Sequence[str]]]) -> bytes:
    """Return an xlsx file with these lines of cells in each named sheet."""
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    book = Workbook()
    book.remove(book.worksheets[0])  # A new workbook has an empty sheet.
    for name, lines in sheets.items():
        sheet = book.create_sheet(name)
        for row, line in enumerate(lines, 1):
            for column, text in enumerate(line, 1):
                if not text:
                    continue
                cell = sheet.cell(row, column, ILLEGAL_CHARACTERS_RE.sub(" ", text))
                cell.data_type = "s"  # A string, even if it looks like a formula.

    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    """Open a workbook. Any fault in reading it, then or later, becomes an InputError."""
    from openpyxl import load_workbook

    try:
        _check_unpacked_size(path)
        with closing(load_workbook(path, read_only=True, data_only=True)) as book:
            yield book
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl raises whatever its parsers do.
        raise InputError(f"not a readable xlsx file: {error}", Place(str(path))) from None


def _read_cells(worksheet: Any, max_lines: int) -> Sheet:
    sheet = Sheet(worksheet.title)
    worksheet.reset_dimensions()  # Some writers state them wrongly.
    for line, cells in enumerate(islice(worksheet.iter_rows(), max_lines)):
        sheet.lines.append([_cell_text(cell.value) for cell in cells])
        for column, cell in enumerate(cells):
            if type(cell.value) in (int, float):
                sheet.stored_numbers[line, column] = _display_format(cell)
    return sheet


def _display_format(cell: Any) -> str:
    try:
        return str(cell.number_format or _PLAIN_FORMAT)
    except IndexError:  # Some writers refer to a style that they leave out.
        return _PLAIN_FORMAT


def _awaits_computing(archive: zipfile.ZipFile) -> bool:
    """Whether a program wrote the workbook, and left its formulas for a spreadsheet to compute.

    Such a program may store 0 as the value of every formula.
    """
    if _WORKBOOK_PART not in archive.namelist():
        return False
    return _COMPUTE_ON_OPENING.search(archive.read(_WORKBOOK_PART)) is not None


def _check_unpacked_size(path: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > MAX_BYTES:
        cause = f"it unpacks to over the limit of {MAX_BYTES // MEGABYTE} MB"
        raise InputError(cause, Place(str(path)))


def _cell_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return format(value, _AS_EXCEL_SHOWS)
    return str(value).strip()
