"""Finds the columns that museplan does not read, and tells slips from the curator's own."""

from collections.abc import Collection
from itertools import chain
from typing import NamedTuple

from museplan.base.prose import listed
from museplan.families.museum.check.findings import Finding
from museplan.families.museum.model import Artwork, Link, Museum, Room
from museplan.families.museum.stored.columns import (
    FIELD_COLUMNS,
    KNOWN_COLUMNS,
    LENGTH_COLUMNS,
    meant_column,
    misspelt_column,
)

_Record = Room | Link | Artwork

_REQUIRED = ("id", "from", "to", "room")


class UnknownColumn(NamedTuple):
    """A column that museplan keeps, but does not read."""

    table: str
    name: str
    meant: str | None
    """The known column that it probably stands for, or None for one of the curator's own."""

    @property
    def warning(self) -> str:
        return f"the column '{self.name}' of {self.table} is unknown; did you mean '{self.meant}'?"


def unknown_columns(museum: Museum) -> list[UnknownColumn]:
    """Return the unknown columns that hold any value, table by table."""
    tables: dict[str, Collection[_Record]] = {
        "rooms": museum.rooms.values(),
        "links": museum.links,
        "artworks": museum.artworks.values(),
    }
    unknown = []
    for table, records in tables.items():
        names = dict.fromkeys(chain.from_iterable([record.attributes for record in records]))
        for name in names:
            if name not in KNOWN_COLUMNS[table]:
                unknown.append(UnknownColumn(table, name, _meant(table, name, records)))
    return unknown


def column_findings(museum: Museum) -> list[Finding]:
    """Return a warning for each probable slip, and one note for the curator's own columns."""
    findings = []
    own: dict[str, list[str]] = {}
    for column in unknown_columns(museum):
        if column.meant:
            findings.append(Finding(column.warning))
        else:
            own.setdefault(column.table, []).append(f"'{column.name}'")

    if own:
        tables = [f"{listed(names)} of {table}" for table, names in own.items()]
        summary = f"your own columns are kept: {'; '.join(tables)}"
        findings.append(Finding(summary, severity="note"))
    return findings


def _meant(table: str, name: str, records: Collection[_Record]) -> str | None:
    """Return the known column that `name` stands in for, or None if it only stands beside it."""
    meant = meant_column(table, name)
    if meant is None or meant in _REQUIRED:  # Without those, the table would not have been read.
        return None

    if misspelt_column(table, name) == meant:
        # In YAML and dot, each row spells its columns anew, so a slip may be in one row only.
        records = [record for record in records if name in record.attributes]
    elif table == "links" and meant in LENGTH_COLUMNS:  # Each link has its length already.
        return None
    if any(_has_value(table, record, meant) for record in records):
        return None
    return meant


def _has_value(table: str, record: _Record, column: str) -> bool:
    if column not in FIELD_COLUMNS[table]:
        return column in record.attributes
    value = getattr(record, column)
    return value is not None and value is not False and value != ""
