"""Converts between a museum and the rows of its three tables, and checks the rows."""

import math
from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple, TypeVar

from museplan.base.errors import InputError, Place, suggestion
from museplan.base.numbers import Number, show
from museplan.base.tables import Row
from museplan.families.museum.model import (
    SECONDS_PER_MINUTE,
    Artwork,
    Attributes,
    Link,
    Museum,
    Room,
    as_exact,
)

FORMAT_VERSION = 1
REQUIRED_COLUMNS = {
    "rooms": ("id",),
    "links": ("from", "to"),
    "artworks": ("id", "room"),
}
"""For each table, the columns that its header must have."""

# Every other field has the name of its column. `from` cannot be a field's name in Python.
_COLUMN_OF_FIELD = {"origin": "from", "target": "to"}

Cells = dict[str, str]
"""The texts of one row, by column name."""
Record = TypeVar("Record", Room, Artwork)


class Tables(NamedTuple):
    """The rows of a museum's three tables, not yet checked."""

    rooms: list[Row]
    links: list[Row]
    artworks: list[Row]


def museum_from_rows(tables: Tables, file: str, name: str, note: str = "") -> Museum:
    """Build a museum. Raises InputError with the file and line of the first wrong row.

    `file` is named for a fault that belongs to no row.
    """
    rooms = _by_id(tables.rooms, _read_room)
    place = Place(tables.rooms[0].file if tables.rooms else file)
    for column in ("entrance", "exit"):
        if not any(getattr(room, column) for room in rooms.values()):
            cause = f"no room is an {column}; put yes in the column '{column}' of one"
            raise InputError(cause, place)

    # Links and works refer to rooms, so they can be checked only now.
    room_ids = _RoomIds(rooms)
    links = tuple(_read_link(row, room_ids) for row in tables.links)
    artworks = _by_id(tables.artworks, lambda row: _read_artwork(row, room_ids))
    return Museum(rooms, links, artworks, name, note)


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


class _RoomIds:
    """Finds the room that a cell refers to, though a spreadsheet may have altered the id."""

    def __init__(self, rooms: Mapping[str, Room]) -> None:
        self._rooms = rooms
        self._ignoring_case = {room.casefold(): room for room in rooms}
        if len(self._ignoring_case) < len(rooms):  # Two ids differ only in case, so case matters.
            self._ignoring_case = {}

    def find(self, row: Row, column: str) -> str:
        """Return the id of the room in this cell. Raises InputError if there is no such room."""
        text = row.required(column)
        if text not in self._rooms:
            text = without_point_zero(text)
        if text in self._rooms:
            return text
        if text.casefold() in self._ignoring_case:
            return self._ignoring_case[text.casefold()]
        hint = suggestion(text, self._rooms)
        row.fail(f"unknown room '{text}' in '{column}'{hint}")


def _by_id(rows: list[Row], read: Callable[[Row], Record]) -> dict[str, Record]:
    """Read each row into a record. Raises InputError if an id is used twice."""
    records: dict[str, Record] = {}
    lines: dict[str, int] = {}
    for row in rows:
        record = read(row)
        if record.id in records:
            row.fail(f"the id '{record.id}' is already used on line {lines[record.id]}")
        records[record.id] = record
        lines[record.id] = row.line
    return records


def _columns(fields: tuple[str, ...]) -> frozenset[str]:
    """Return the columns that a record's fields are read from."""
    columns = {_COLUMN_OF_FIELD.get(field, field) for field in fields}
    return frozenset(columns - {"attributes"})


_ROOM_COLUMNS = _columns(Room._fields)
_LINK_COLUMNS = _columns(Link._fields)
_ARTWORK_COLUMNS = _columns(Artwork._fields)


def _other_cells(row: Row, known: Collection[str]) -> Attributes:
    return {column: text for column, text in row.cells.items() if column not in known}


def _read_room(row: Row) -> Room:
    floor = row.text("floor").replace("−", "-")  # A typographic minus sign, as in basement −1.
    return Room(
        id=row.required("id"),
        name=row.text("name"),
        floor=without_point_zero(floor),
        kind=row.text("kind").lower(),
        x=row.number("x", signed=True),
        y=row.number("y", signed=True),
        area=row.number("area"),
        entrance=row.flag("entrance"),
        exit=row.flag("exit"),
        closed=row.flag("closed"),
        attributes=_other_cells(row, _ROOM_COLUMNS),
    )


def _read_link(row: Row, room_ids: _RoomIds) -> Link:
    origin = room_ids.find(row, "from")
    target = room_ids.find(row, "to")

    metres = row.number("metres")
    seconds = row.number("seconds")
    minutes = row.number("minutes")
    if metres is None and seconds is None and minutes is None:
        row.fail("a link needs 'metres', 'seconds' or 'minutes'")
    if seconds is not None and minutes is not None and seconds != SECONDS_PER_MINUTE * minutes:
        row.fail("'seconds' and 'minutes' disagree; give one of them")

    return Link(
        origin=origin,
        target=target,
        metres=metres,
        seconds=seconds,
        minutes=minutes,
        kind=row.text("kind").lower(),
        one_way=row.flag("one_way"),
        attributes=_other_cells(row, _LINK_COLUMNS),
    )


def _read_artwork(row: Row, room_ids: _RoomIds) -> Artwork:
    room = ""  # A work in store has no room.
    if row.text("room"):
        room = room_ids.find(row, "room")
    return Artwork(
        id=row.required("id"),
        room=room,
        title=row.text("title"),
        artist=row.text("artist"),
        year=without_point_zero(row.text("year")),
        classification=row.text("classification"),
        popularity=row.number("popularity"),
        utility=row.number("utility"),
        minutes=row.number("minutes"),
        attributes=_other_cells(row, _ARTWORK_COLUMNS),
    )


def _cells(record: Room | Link | Artwork) -> Cells:
    cells = {}
    for field, value in zip(record._fields, record, strict=True):
        text = _cell_text(value)
        if text:
            cells[_COLUMN_OF_FIELD.get(field, field)] = text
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
