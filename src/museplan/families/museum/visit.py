"""A museum visit in the user's own names and numbers."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from museplan.base.numbers import Number

ENTRANCE, EXIT = "re", "rs"
"""The virtual rooms before all entrances and after all exits."""


class Work(NamedTuple):
    name: str
    room: str
    utility: Number
    time: Number
    required: bool = False
    """Whether every tour must see it."""


@dataclass(frozen=True)
class Visit:
    """Walk from `start` to `end` along the arcs, and look at works, within the budget."""

    arcs: Mapping[tuple[str, str], Number]
    """The time from one room to the next. A two-way door is two arcs."""
    works: tuple[Work, ...]
    budget: Number
    start: str = ENTRANCE
    end: str = EXIT

    @classmethod
    def between(
        cls,
        entrances: Iterable[str],
        exits: Iterable[str],
        arcs: Mapping[tuple[str, str], Number],
        works: Iterable[Work],
        budget: Number,
    ) -> "Visit":
        """A visit from any entrance to any exit, through the virtual rooms."""
        virtual = [
            *((ENTRANCE, room) for room in entrances),
            *((room, EXIT) for room in (*exits, EXIT)),
        ]
        return cls({**arcs, **dict.fromkeys(virtual, 0)}, tuple(works), budget)

    @property
    def rooms(self) -> list[str]:
        named = (self.start, self.end, *(room for arc in self.arcs for room in arc))
        return list(dict.fromkeys((*named, *(work.room for work in self.works))))


class Tour(NamedTuple):
    """The rooms in walking order, and the works seen. A work is seen on first entering its room."""

    walk: tuple[str, ...]
    works: tuple[str, ...]
