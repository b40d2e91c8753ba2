"""A museum from the rows of its three tables, checked, and back."""

from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeVar

from museplan.base.errors import InputError, Place, suggestion
from museplan.base.numbers import Number, show
from museplan.base.tables import Row
from museplan.families.museum.model import Artwork, Link, Museum, Room

VERSION = 1
REQUIRED = {"rooms": ("id",), "links": ("from", "to"), "artworks": ("id", "room")}

_COLUMNS = {"origin": "from", "target": "to"}

T = TypeVar("T", Room, Artwork)


class Tables(NamedTuple):
    rooms: list[Row]
    links: list[Row]
    artworks: list[Row]


def museum_of(tables: Tables, file: str, name: str, note: str = "") -> Museum:
    rooms = _by_id(tables.rooms, _room)
    for gate in ("entrance", "exit"):
        if not any(getattr(room, gate) for room in rooms.values()):
            place = Place(tables.rooms[0].file if tables.rooms else file)
            raise InputError(f"no room is an {gate}; put yes in the column '{gate}' of one", place)
    lenient = {key.casefold(): key for key in rooms}
    lenient = lenient if len(lenient) == len(rooms) else {}

    def known(row: Row, column: str) -> str:
        text = row.required(column)
        text = text if text in rooms else text.removesuffix(".0")  # A whole number, once a float.
        if text not in rooms and text.casefold() not in lenient:
            row.fail(f"unknown room '{text}' in '{column}'{suggestion(text, rooms)}")
        return text if text in rooms else lenient[text.casefold()]

    links = tuple(_link(row, known(row, "from"), known(row, "to")) for row in tables.links)
    artworks = _by_id(
        tables.artworks, lambda row: _artwork(row, row.text("room") and known(row, "room"))
    )
    return Museum(rooms, links, artworks, name, note)


def cells_of(museum: Museum) -> dict[str, list[dict[str, str]]]:
    """For each table, its rows without their empty cells."""

    def cells(record: Room | Link | Artwork) -> dict[str, str]:
        texts = {}
        for name, value in zip(record._fields, record, strict=True):
            if isinstance(value, bool):
                value = "yes" * value
            elif isinstance(value, Number):
                value = show(value)
            if isinstance(value, str) and value:
                texts[_COLUMNS.get(name, name)] = value
        return texts | dict(record.attributes)

    return {
        "rooms": list(map(cells, museum.rooms.values())),
        "links": list(map(cells, museum.links)),
        "artworks": list(map(cells, museum.artworks.values())),
    }


def _by_id(rows: list[Row], make: Callable[[Row], T]) -> dict[str, T]:
    records: dict[str, T] = {}
    for row in rows:
        record = make(row)
        if records.setdefault(record.id, record) is not record:
            first = next(other.line for other in rows if other.text("id") == record.id)
            row.fail(f"the id '{record.id}' is already used on line {first}")
    return records


def _extra(row: Row, fields: tuple[str, ...]) -> Mapping[str, str]:
    return {name: text for name, text in row.cells.items() if name not in fields[:-1]}


def _room(row: Row) -> Room:
    return Room(
        row.required("id"),
        row.text("name"),
        row.text("floor").replace("−", "-").removesuffix(".0"),
        row.text("kind").lower(),
        row.number("x", signed=True),
        row.number("y", signed=True),
        row.number("area"),
        row.flag("entrance"),
        row.flag("exit"),
        row.flag("closed"),
        _extra(row, Room._fields),
    )


def _link(row: Row, origin: str, target: str) -> Link:
    metres, seconds, minutes = map(row.number, ("metres", "seconds", "minutes"))
    if metres is None and seconds is None and minutes is None:
        row.fail("a link needs 'metres', 'seconds' or 'minutes'")
    if seconds is not None and minutes is not None and seconds != 60 * minutes:
        row.fail("'seconds' and 'minutes' disagree; give one of them")
    extra = _extra(row, ("from", "to", *Link._fields[2:]))
    return Link(
        origin,
        target,
        metres,
        seconds,
        minutes,
        row.text("kind").lower(),
        row.flag("one_way"),
        extra,
    )


def _artwork(row: Row, room: str) -> Artwork:
    return Artwork(
        row.required("id"),
        room,
        row.text("title"),
        row.text("artist"),
        row.text("year").removesuffix(".0"),
        row.text("classification"),
        row.number("popularity"),
        row.number("utility"),
        row.number("minutes"),
        _extra(row, Artwork._fields),
    )
