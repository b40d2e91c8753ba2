"""A museum with its guided groups, apart from any PDDL. All times are in minutes."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

Minutes = Mapping[tuple[str, ...], int]
"""How long it takes from one room to another, for each pair that is joined."""


class Work(NamedTuple):
    name: str
    room: str
    talk_minutes: int


class Group(NamedTuple):
    name: str
    guide: str
    stamina: int
    """For how many minutes it can listen between two rests."""
    works: tuple[Work, ...]
    """Those whose talks it must hear, in any order."""


class Hours(NamedTuple):
    """A wing opens, closes for a break, and then stays open until all tours have ended."""

    opens: int
    closes: int
    reopens: int


@dataclass(frozen=True)
class Building:
    rooms: tuple[str, ...]
    landings: tuple[str, ...]
    """The room of each floor at which the lift stops, from the ground up. Each has a bench."""
    wing: tuple[str, ...]
    """The rooms that have opening hours. All others are always open."""
    doors: Minutes
    rides: Minutes

    @property
    def entrance(self) -> str:
        """Where the tours begin and end, and where the lift is at first."""
        return self.landings[0]


@dataclass(frozen=True)
class GuidedMuseum:
    building: Building
    hours: Hours
    works: tuple[Work, ...]
    groups: tuple[Group, ...]
