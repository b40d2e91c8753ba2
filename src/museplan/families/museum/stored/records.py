"""Reads the rows of a museum's tables into rooms, links and works, and notes every fault.

Reading goes on after a fault, so that a curator learns of all of them at once. A wrong cell
counts as empty, and a row whose id or room is wrong is left out.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeVar

from museplan.base.errors import InputError, Place, suggestion
from museplan.base.numbers import Number
from museplan.base.tables import Row
from museplan.families.museum.model import (
    SECONDS_PER_MINUTE,
    Artwork,
    Attributes,
    Link,
    Museum,
    Room,
)
from museplan.families.museum.stored.columns import FIELD_COLUMNS, LENGTH_COLUMNS, meant_column
from museplan.families.museum.stored.rows import Tables, place_of, without_point_zero

_MAX_SUGGESTIONS = 1000  # Each one compares a name with every room.

Record = TypeVar("Record", Room, Artwork)


class Sources(NamedTuple):
    """The row that each record of a museum was read from."""

    rooms: dict[str, Row]
    links: list[Row]
    artworks: dict[str, Row]


class Reading(NamedTuple):
    """A museum as far as it could be read. If there are faults, it is fit only to be checked."""

    museum: Museum
    sources: Sources
    faults: list[InputError]


def read_records(tables: Tables) -> Reading:
    """Build a museum from its rows. The faults come table by table, each with its file and line."""
    reader = _Reader()
    sources = Sources(rooms={}, links=[], artworks={})
    rooms = reader.by_id(tables.rooms, reader.room, sources.rooms)
    reader.require_entrance_and_exit(rooms, tables)

    # Links and works refer to rooms, so they can be read only now.
    room_ids = _RoomIds(rooms)
    links = []
    for row in tables.links:
        if link := reader.link(row, room_ids):
            links.append(link)
            sources.links.append(row)
    works = reader.by_id(tables.artworks, lambda row: reader.work(row, room_ids), sources.artworks)

    museum = Museum(rooms, tuple(links), works, tables.name, tables.note)
    return Reading(museum, sources, [*tables.faults, *reader.faults])


class _RoomIds:
    """Finds the room that a cell refers to, though a spreadsheet may have altered the id."""

    def __init__(self, rooms: Mapping[str, Room]) -> None:
        self._rooms = rooms
        self._ignoring_case = {room.casefold(): room for room in rooms}
        if len(self._ignoring_case) < len(rooms):  # Two ids differ only in case, so case matters.
            self._ignoring_case = {}
        self._by_name = {room.name.casefold(): room.id for room in rooms.values()}
        self._hints: dict[str, str] = {}

    def find(self, text: str) -> str | None:
        """Return the id of the room, or None if there is no such room."""
        if text not in self._rooms:
            text = without_point_zero(text)
        if text in self._rooms:
            return text
        return self._ignoring_case.get(text.casefold())

    def hint(self, text: str) -> str:
        """Return what to add to the message about an unknown room."""
        if text.casefold() in self._by_name:
            return f"; give the room's id, '{self._by_name[text.casefold()]}'"
        if text not in self._hints and len(self._hints) < _MAX_SUGGESTIONS:
            self._hints[text] = suggestion(text, self._rooms)
        return self._hints.get(text, "")


class _Reader:
    """Reads rows one by one, and keeps their faults."""

    def __init__(self) -> None:
        self.faults: list[InputError] = []

    def by_id(
        self,
        rows: list[Row],
        read: Callable[[Row], Record | None],
        sources: dict[str, Row],
    ) -> dict[str, Record]:
        """Return the records by id, and put the row of each into `sources`."""
        records = {}
        for row in rows:
            name = self._required(row, "id")
            first = sources.setdefault(name, row)
            if name and first is not row:
                line = place_of(first, "id").line
                self._note(f"the id '{name}' is already used on line {line}", row, "id")
            record = read(row)  # Even if the id is wrong, since other cells may be too.
            if record and name and first is row:
                records[name] = record
        return records

    def room(self, row: Row) -> Room:
        floor = row.text("floor").replace("−", "-")  # A typographic minus sign, as in basement −1.
        return Room(
            id=row.text("id"),
            name=row.text("name"),
            floor=without_point_zero(floor),
            kind=row.text("kind").lower(),
            x=self._number(row, "x", signed=True),
            y=self._number(row, "y", signed=True),
            area=self._number(row, "area"),
            entrance=self._flag(row, "entrance"),
            exit=self._flag(row, "exit"),
            closed=self._flag(row, "closed"),
            attributes=_other_cells(row, "rooms"),
        )

    def require_entrance_and_exit(self, rooms: Mapping[str, Room], tables: Tables) -> None:
        place = Place(tables.rooms[0].file if tables.rooms else tables.file)
        for column in ("entrance", "exit"):
            if not any(getattr(room, column) for room in rooms.values()):
                hint = _misnamed_hint(tables.rooms, "rooms", (column,))
                advice = hint or f"; put yes in the column '{column}' of one"
                self.faults.append(InputError(f"no room is an {column}{advice}", place))

    def link(self, row: Row, room_ids: _RoomIds) -> Link | None:
        origin = self._room_id(row, "from", room_ids)
        target = self._room_id(row, "to", room_ids)
        metres, seconds, minutes = self._lengths(row)
        one_way = self._flag(row, "one_way")
        if origin is None or target is None:
            return None
        return Link(
            origin=origin,
            target=target,
            metres=metres,
            seconds=seconds,
            minutes=minutes,
            kind=row.text("kind").lower(),
            one_way=one_way,
            attributes=_other_cells(row, "links"),
        )

    def work(self, row: Row, room_ids: _RoomIds) -> Artwork | None:
        # A work in store has no room.
        room = self._room_id(row, "room", room_ids) if row.text("room") else ""
        popularity = self._number(row, "popularity")
        utility = self._number(row, "utility")
        minutes = self._number(row, "minutes")
        if room is None:
            return None
        return Artwork(
            id=row.text("id"),
            room=room,
            title=row.text("title"),
            artist=row.text("artist"),
            year=without_point_zero(row.text("year")),
            classification=row.text("classification"),
            popularity=popularity,
            utility=utility,
            minutes=minutes,
            attributes=_other_cells(row, "artworks"),
        )

    def _lengths(self, row: Row) -> tuple[Number | None, Number | None, Number | None]:
        earlier_faults = len(self.faults)
        metres, seconds, minutes = (self._number(row, column) for column in LENGTH_COLUMNS)
        is_legible = len(self.faults) == earlier_faults

        if is_legible and metres is None and seconds is None and minutes is None:
            hint = _misnamed_hint([row], "links", LENGTH_COLUMNS)
            self._note(f"a link needs 'metres', 'seconds' or 'minutes'{hint}", row, "metres")
        if seconds is not None and minutes is not None and seconds != SECONDS_PER_MINUTE * minutes:
            self._note("'seconds' and 'minutes' disagree; give one of them", row, "seconds")
        return metres, seconds, minutes

    def _room_id(self, row: Row, column: str, room_ids: _RoomIds) -> str | None:
        text = self._required(row, column)
        room = room_ids.find(text)
        if text and room is None:
            self._note(f"unknown room '{text}' in '{column}'{room_ids.hint(text)}", row, column)
        return room

    def _required(self, row: Row, column: str) -> str:
        try:
            return row.required(column)
        except InputError as error:
            self._note(error.cause, row, column)
            return ""

    def _number(self, row: Row, column: str, signed: bool = False) -> Number | None:
        if column not in row.cells:  # As most are, in a large catalogue.
            return None
        try:
            return row.number(column, signed)
        except InputError as error:
            self._note(error.cause, row, column)
            return None

    def _flag(self, row: Row, column: str) -> bool:
        try:
            return row.flag(column)
        except InputError as error:
            self._note(error.cause, row, column)
            return False

    def _note(self, cause: str, row: Row, column: str) -> None:
        self.faults.append(InputError(cause, place_of(row, column)))


def _other_cells(row: Row, table: str) -> Attributes:
    known = FIELD_COLUMNS[table]
    return {column: text for column, text in row.cells.items() if column not in known}


def _misnamed_hint(rows: list[Row], table: str, missing: tuple[str, ...]) -> str:
    """Return advice to rename a column that probably stands for a missing one, or ""."""
    columns = dict.fromkeys(column for row in rows for column in _other_cells(row, table))
    for column in columns:
        meant = meant_column(table, column)
        if meant in missing:
            return f"; should the column '{column}' be '{meant}'?"
    return ""
