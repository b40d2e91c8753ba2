"""A museum as its curator describes it. Ids and all other texts are the curator's own.

In every record, a text that was not given is "", and a number that was not given is None.
"""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from museplan.base.errors import InputError, suggestion
from museplan.base.numbers import Number, exact
from museplan.base.spelling import name_key

SECONDS_PER_MINUTE = 60

Attributes = Mapping[str, str]
"""The cells of a row that have no field of their own, by column name.

Release 0.1.0 gave programs the columns `outline`, `aliases` and `image` here. So they stay, and
properties read them.
"""

_WHOLE_NUMBER = re.compile(r"(?P<sign>[-+]?) ?(?P<digits>[0-9]{1,9})([.,]00?)?")
_DASH = re.compile("[\u2010-\u2015\u2212]")  # What word processors make of a hyphen.
_JOINT = re.compile(r"(?<=[^\W\d_])[-_](?=[^\W\d_])")  # Between letters, so no minus sign.


class Room(NamedTuple):
    """A row of the table `rooms`."""

    id: str
    name: str
    floor: str
    kind: str
    x: Number | None
    y: Number | None
    """`x` and `y` are the room's centre in metres, with `y` upwards."""
    area: Number | None
    """In square metres."""
    entrance: bool
    exit: bool
    closed: bool
    attributes: Attributes

    @property
    def label(self) -> str:
        """The name, or the id if there is none."""
        return self.name or self.id

    @property
    def level(self) -> str:
        """The floor, in a form that is equal for spellings such as "Ground" and "ground"."""
        key = _DASH.sub("-", name_key(self.floor))
        if number := _WHOLE_NUMBER.fullmatch(key):
            return str(int(number["sign"] + number["digits"]))  # 1, 01, +1 and 1.0 are one floor.
        return _JOINT.sub(" ", key)

    @property
    def outline(self) -> str:
        """Its walls, as a WKT polygon in metres."""
        return self.attributes.get("outline", "")


class Link(NamedTuple):
    """A row of the table `links`: a door, corridor, staircase or lift between two rooms.

    It has a length, a time or both. If it has both, the time counts.
    """

    origin: str
    target: str
    metres: Number | None
    seconds: Number | None
    minutes: Number | None
    kind: str
    one_way: bool
    """Whether it leads only from `origin` to `target`."""
    attributes: Attributes


class Artwork(NamedTuple):
    """A row of the table `artworks`."""

    id: str
    room: str
    """The id of its room, or "" for a work that is not on show."""
    title: str
    artist: str
    year: str
    classification: str
    popularity: Number | None
    """How famous it is, in any unit that counts from 0, such as views or votes."""
    utility: Number | None
    """What seeing it is worth, in the curator's opinion."""
    minutes: Number | None
    """How long it takes to look at it."""
    attributes: Attributes

    @property
    def label(self) -> str:
        """The title, or the id if there is none."""
        return self.title or self.id

    @property
    def aliases(self) -> list[str]:
        """Its other titles."""
        titles = self.attributes.get("aliases", "").split(";")
        return [title.strip() for title in titles if title.strip()]

    @property
    def image(self) -> str:
        """A picture of it: a web address, or a file in the museum's folder."""
        return self.attributes.get("image", "")


@dataclass(frozen=True)
class Museum:
    """Rooms and artworks by id, and the links between the rooms.

    The name and the note do not count when museums are compared, since a workbook loses them.
    """

    rooms: Mapping[str, Room]
    links: tuple[Link, ...]
    artworks: Mapping[str, Artwork]
    name: str = field(default="", compare=False)
    note: str = field(default="", compare=False)
    """Shown with every tour, for credits or caveats."""
    folder: Path | None = field(default=None, compare=False)
    """Where the files of the works' images are, if the museum was read from files."""


def as_exact(number: Number | float) -> Number:
    """Return a record's number exactly. A program may well put 0.1 there, and means a tenth."""
    if not isinstance(number, float):
        return number
    if not math.isfinite(number):
        raise InputError(f"a museum's numbers must be finite, not {number}")
    return exact(Fraction(str(number)))


def check_museum(museum: Museum) -> None:
    """Raise InputError for a link to an unknown room, or for a negative length or time.

    Reading a file refuses these already, but a program may build a Museum itself. Shortest paths
    and the proofs that rest on them need times that are not negative.
    """
    for link in museum.links:
        subject = f"the link from '{link.origin}' to '{link.target}'"
        for room in (link.origin, link.target):
            if room not in museum.rooms:
                hint = suggestion(room, museum.rooms)
                raise InputError(f"{subject} names the unknown room '{room}'{hint}")
        for length in (link.metres, link.seconds, link.minutes):
            if length is not None and length < 0:
                raise InputError(f"{subject} has a negative length")

    for work in museum.artworks.values():
        if work.minutes is not None and work.minutes < 0:
            raise InputError(f"the work '{work.label}' has negative minutes")
