"""The rows of a museum's three tables, which every form is read into and written from."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from museplan.base.errors import InputError, Place
from museplan.base.numbers import Number, show
from museplan.base.tables import Row
from museplan.families.museum.model import Artwork, Link, Museum, Room, as_exact
from museplan.families.museum.stored.columns import COLUMN_OF_FIELD

FORMAT_VERSION = 1
REQUIRED_COLUMNS = {
    "rooms": ("id",),
    "links": ("from", "to"),
    "artworks": ("id", "room"),
}
"""For each table, the columns that its header must have."""

Cells = dict[str, str]
"""The texts of one row, by column name."""


class Tables(NamedTuple):
    """What a museum's files hold, not yet checked."""

    rooms: list[Row]
    links: list[Row]
    artworks: list[Row]
    file: str
    """It is named for a fault that belongs to no row."""
    name: str
    note: str = ""
    faults: Sequence[InputError] = ()
    """One for each value that could not be made into a cell."""


@dataclass(frozen=True, slots=True)
class SpreadRow(Row):
    """A row whose cells may stand on lines of their own, as in YAML."""

    cell_lines: Mapping[str, int] = field(default_factory=dict, kw_only=True)


def place_of(row: Row, column: str) -> Place:
    """Return the file and the line of a cell."""
    if isinstance(row, SpreadRow):
        return Place(row.file, row.cell_lines.get(column, row.line))
    return Place(row.file, row.line)


def museum_to_rows(museum: Museum) -> dict[str, list[Cells]]:
    """Return the rows of each table by the table's name. Empty cells are left out."""
    return {
        "rooms": [_cells(room) for room in museum.rooms.values()],
        "links": [_cells(link) for link in museum.links],
        "artworks": [_cells(work) for work in museum.artworks.values()],
    }


def without_point_zero(text: str) -> str:
    """Undo what a spreadsheet does to a whole number that it took for a float: 7.0 was 7."""
    return text.removesuffix(".0")


def _cells(record: Room | Link | Artwork) -> Cells:
    cells = {}
    for name, value in zip(record._fields, record, strict=True):
        text = _cell_text(value)
        if text:
            cells[COLUMN_OF_FIELD.get(name, name)] = text
    cells.update(record.attributes)
    return cells


def _cell_text(value: object) -> str:
    """Return a field's value as a cell. None, False and the attributes give an empty one."""
    if isinstance(value, bool):  # Before numbers, since a bool is an int.
        return "yes" if value else ""
    if isinstance(value, float) and math.isnan(value):  # An empty cell of a data frame.
        return ""
    if isinstance(value, Number | float):
        return show(as_exact(value))
    if isinstance(value, str):
        return value
    return ""
