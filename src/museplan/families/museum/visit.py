"""A museum visit in the user's own names and numbers."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from museplan.base.numbers import Number

ENTRANCE = "re"
"""The virtual room from which a free arc leads to each entrance."""

EXIT = "rs"
"""The virtual room to which a free arc leads from each exit."""


class Work(NamedTuple):
    """An artwork. Looking at it takes `time` and gains `utility`, once."""

    name: str
    room: str
    utility: Number
    time: Number
    required: bool = False
    """Whether every tour must see it."""


@dataclass(frozen=True)
class Visit:
    """Walk from `start` to `end` along the arcs, and look at works, within the budget.

    All times are in one unit of the caller's choice. A room may be passed any number of times.
    """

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
        """Return a visit from any of the entrances to any of the exits.

        It starts in the virtual room `re` and ends in `rs`, so no real room may have these names.
        """
        all_arcs = dict(arcs)
        for room in entrances:
            all_arcs[ENTRANCE, room] = 0
        for room in exits:
            all_arcs[room, EXIT] = 0
        # The model of Le Berre, Marquis and Roussel (2013) has this loop, to wait on at the end.
        all_arcs[EXIT, EXIT] = 0
        return cls(all_arcs, tuple(works), budget)

    @property
    def rooms(self) -> list[str]:
        """Every room that the visit names, once, beginning with the start and the end."""
        names = [self.start, self.end]
        for arc in self.arcs:
            names.extend(arc)
        for work in self.works:
            names.append(work.room)
        return list(dict.fromkeys(names))


class Tour(NamedTuple):
    """The rooms in walking order, and the works seen. A work is seen on first entering its room."""

    walk: tuple[str, ...]
    works: tuple[str, ...]
