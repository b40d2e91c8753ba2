"""Excel workbooks to lines of cells, and back. openpyxl is slow to import, so it comes late."""

import io
import zipfile
from collections.abc import Mapping, Sequence
from itertools import islice
from pathlib import Path

from museplan.base.documents import plain_key
from museplan.base.errors import InputError, Place
from museplan.base.text import MAX_BYTES, MEGABYTE

# Excel shows 15 digits. More would bring out the noise of floats, as in 0.30000000000000004.
_AS_EXCEL_SHOWS = ".15g"


def sheet_lines(path: Path, name: str, max_lines: int) -> list[list[str]]:
    """Return the cells of the sheet with that plain name, or else of the first sheet.

    A formula gives the value that was last computed for it. Raises InputError.
    """
    from openpyxl import load_workbook

    try:
        _check_unpacked_size(path)
        book = load_workbook(path, read_only=True, data_only=True)
        named = [sheet for sheet in book.worksheets if plain_key(sheet.title) == name]
        sheet = named[0] if named else book.worksheets[0]
        sheet.reset_dimensions()  # Some writers state them wrongly.
        lines = []
        for row in islice(sheet.iter_rows(values_only=True), max_lines):
            lines.append([_cell_text(value) for value in row])
        book.close()
    except InputError:
        raise
    except Exception as error:  # openpyxl raises whatever its parsers do.
        raise InputError(f"not a readable xlsx file: {error}", Place(str(path))) from None
    return lines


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
    return str(value)
