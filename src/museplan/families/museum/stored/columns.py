"""The columns that museplan reads, and which of them a curator may have meant by another name."""

import re

from museplan.families.museum.model import Artwork, Link, Room
from museplan.families.museum.typos import misspelt_from

COLUMN_OF_FIELD = {"origin": "from", "target": "to"}
"""Every other field has the name of its column. `from` cannot be a field's name in Python."""

LENGTH_COLUMNS = ("metres", "seconds", "minutes")
"""A link needs one of these."""


def _field_columns(fields: tuple[str, ...]) -> frozenset[str]:
    columns = {COLUMN_OF_FIELD.get(field, field) for field in fields}
    return frozenset(columns - {"attributes"})


FIELD_COLUMNS = {
    "rooms": _field_columns(Room._fields),
    "links": _field_columns(Link._fields),
    "artworks": _field_columns(Artwork._fields),
}
"""For each table, the columns that are read into fields. All others go into `attributes`."""

KNOWN_COLUMNS = {
    "rooms": FIELD_COLUMNS["rooms"] | {"outline"},
    "links": FIELD_COLUMNS["links"],
    "artworks": FIELD_COLUMNS["artworks"] | {"aliases", "image"},
}

# What catalogues and spreadsheets usually call each column.
_SYNONYMS = {
    "rooms": {
        "name": "title label room gallery nom",
        "floor": "level storey story etage étage stockwerk",
        "kind": "type category",
        "area": "size surface sqm m2",
        "entrance": "entry start entrée eingang",
        "exit": "end sortie ausgang",
        "closed": "shut",
        "outline": "polygon geometry geom wkt",
    },
    "links": {
        "from": "origin source",
        "to": "target destination",
        "metres": "length distance meter m",
        "seconds": "secs sec s",
        "minutes": "mins min time duration",
        "kind": "type category via",
        "one_way": "directed direction unidirectional",
    },
    "artworks": {
        "room": "gallery location",
        "title": "name label work artwork object titre titel",
        "artist": "creator maker author painter artiste künstler",
        "year": "date dated created année jahr",
        "classification": "type kind category class",
        "popularity": "views visits votes likes fame",
        "utility": "score rating points importance priority",
        "minutes": "mins min time duration",
        "aliases": "alias aka nickname nicknames other_titles alternative_titles alt_title",
        "image": "picture photo img thumbnail",
    },
}

# Words that only dress a column's name up, as in `artist_name` and `viewing_minutes`.
_FILLERS = frozenset(
    (
        *("id", "name", "number", "no", "nr", "is", "in", "of", "m", "m2", "url", "file", "path"),
        *("room", "link", "work", "artwork", "object", "score", "made", "viewing", "walking"),
    )
)
_REMARK = re.compile(r"\(.*\)|\[.*\]")  # As in `Area (m²)`.
_WORD = re.compile(r"[^\W_]+")


def misspelt_column(table: str, column: str) -> str | None:
    """Return the known column that an unknown one is a misspelling of, or None."""
    return misspelt_from(column, KNOWN_COLUMNS[table])


def meant_column(table: str, column: str) -> str | None:
    """Return the known column that an unknown one misspells or is another name for, or None."""
    words = _WORD.findall(_REMARK.sub("", column))
    essential = [word for word in words if word not in _FILLERS]
    for name in ("_".join(words), "_".join(essential)):
        for known, synonyms in _SYNONYMS[table].items():
            if name in synonyms.split():
                return known
        if meant := misspelt_column(table, name):
            return meant
    return None
