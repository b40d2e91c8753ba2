"""A museum as a folder with a file for each table, or as a workbook with a sheet for each."""

from collections.abc import Callable
from pathlib import Path

from museplan.base.errors import InputError, Place
from museplan.base.tables import Row, read_table, write_table, write_workbook
from museplan.base.writing import write_text
from museplan.families.museum.model import Museum
from museplan.families.museum.stored.faults import joined_error
from museplan.families.museum.stored.long_cells import (
    MAX_CSV_CELL,
    MAX_WORKBOOK_CELL,
    joined_rows,
    split_cells,
)
from museplan.families.museum.stored.rows import REQUIRED_COLUMNS, Cells, Tables, museum_to_rows
from museplan.families.museum.stored.yaml_files import About, about_text, read_about

_ABOUT_FILE = "about.yaml"
_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")


def read_folder(folder: Path) -> Tables:
    """Read the three tables of a folder, and its about.yaml if it has one."""
    rooms, links, artworks = _read_tables(lambda table: _table_file(folder, table))
    about = About(name="", note="")
    if (folder / _ABOUT_FILE).exists():
        about = read_about(folder / _ABOUT_FILE)
    name = about.name or folder.resolve().name
    return Tables(rooms, links, artworks, str(folder), name, about.note)


def read_xlsx(path: Path) -> Tables:
    """Read a workbook whose sheets are named after the tables. The museum gets the file's name."""
    rooms, links, artworks = _read_tables(lambda _: path)
    return Tables(rooms, links, artworks, str(path), path.stem)


def write_folder(museum: Museum, folder: Path) -> None:
    """Write about.yaml, and each table as CSV."""
    write_text(folder / _ABOUT_FILE, about_text(museum))
    for table, whole_rows in museum_to_rows(museum).items():
        rows = [split_cells(row, MAX_CSV_CELL) for row in whole_rows]
        write_table(folder / f"{table}.csv", rows, _header(table, rows))


def write_xlsx(museum: Museum, path: Path) -> None:
    """Write a workbook. It has no place for the museum's name and note."""
    sheets = {}
    for table, whole_rows in museum_to_rows(museum).items():
        rows = [split_cells(row, MAX_WORKBOOK_CELL) for row in whole_rows]
        header = _header(table, rows)
        lines = [header]
        for row in rows:
            lines.append([row.get(column, "") for column in header])
        sheets[table] = lines
    write_workbook(path, sheets)


def _read_tables(file_of: Callable[[str], Path]) -> list[list[Row]]:
    """Return the rows of each table. Raises one InputError for all tables that cannot be read."""
    tables = []
    faults: dict[str, InputError] = {}  # By message, since a damaged workbook fails three times.
    for table, required in REQUIRED_COLUMNS.items():
        try:
            tables.append(joined_rows(read_table(file_of(table), required, table)))
        except InputError as error:
            faults.setdefault(str(error), error)
    if faults:
        raise joined_error(list(faults.values()))
    return tables


def _header(table: str, rows: list[Cells]) -> list[str]:
    """Return the required columns, then all others in the order of their first use."""
    columns = dict.fromkeys(REQUIRED_COLUMNS[table])
    for row in rows:
        columns.update(dict.fromkeys(row))
    return list(columns)


def _table_file(folder: Path, table: str) -> Path:
    """Return the one file that holds this table. Raises InputError for none, or for several."""
    files = []
    for file in sorted(folder.iterdir()):
        if file.stem.lower() == table and file.suffix.lower() in _TABLE_SUFFIXES:
            files.append(file)

    place = Place(str(folder))
    if not files:
        raise InputError(f"there is no {table}.csv or {table}.xlsx", place)
    if len(files) > 1:  # One of them is probably stale, and we cannot tell which.
        raise InputError(f"both {files[0].name} and {files[1].name} are here; keep one", place)
    return files[0]
