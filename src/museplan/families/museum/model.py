"""A museum as its curator describes it. Ids and all other texts are the user's own."""

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from museplan.base.numbers import Number

Attributes = Mapping[str, str]


class Room(NamedTuple):
    id: str
    name: str
    floor: str
    kind: str
    x: Number | None
    y: Number | None
    area: Number | None
    entrance: bool
    exit: bool
    closed: bool
    attributes: Attributes

    @property
    def label(self) -> str:
        return self.name or self.id


class Link(NamedTuple):
    """It has a length in metres, or a time in seconds, or both; then the time counts."""

    origin: str
    target: str
    metres: Number | None
    seconds: Number | None
    minutes: Number | None
    kind: str
    one_way: bool
    attributes: Attributes


class Artwork(NamedTuple):
    id: str
    room: str
    """Empty for a work that is not on show."""
    title: str
    artist: str
    year: str
    classification: str
    popularity: Number | None
    utility: Number | None
    minutes: Number | None
    attributes: Attributes

    @property
    def label(self) -> str:
        return self.title or self.id


@dataclass(frozen=True)
class Museum:
    rooms: Mapping[str, Room]
    links: tuple[Link, ...]
    artworks: Mapping[str, Artwork]
    name: str = field(default="", compare=False)
    note: str = field(default="", compare=False)
    """Shown with every tour, for credits or caveats."""


def folded(text: str) -> str:
    """The text without case, accents, ligatures and surplus spaces, for matching."""
    if not text.isascii():
        text = text.replace("œ", "oe").replace("Œ", "oe").replace("’", "'")
        text = "".join(
            c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)
        )
    return " ".join(text.casefold().split())
