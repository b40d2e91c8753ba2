"""Follows a plan through the museum, room by room, and keeps the time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import cycle
from string import ascii_uppercase
from typing import NamedTuple

from museplan.base.numbers import Number
from museplan.families.museum.kinds import changes_floor, is_stairwell
from museplan.families.museum.model import Artwork, Room
from museplan.families.museum.room_names import RoomNames
from museplan.families.museum.views.breaks import Opportunity, place_breaks
from museplan.families.museum.views.wording import floor_name
from museplan.families.museum.visitor.clock import clock_after
from museplan.families.museum.visitor.personal_visit import PersonalVisit
from museplan.families.museum.visitor.walking import Way

Stays = list[tuple[str, list[str]]]
"""Each room that a plan enters, with the works that it looks at there, by their names in PDDL."""

MEANS_OF_CLIMBING = ("stairs", "lift", "ramp")

_NO_WAY = Way(0, "")


class Viewing(NamedTuple):
    """One work that the visitor looks at."""

    artwork: Artwork
    seconds: Number
    must_see: bool


@dataclass(frozen=True)
class Passage:
    """One entry into a room. A tour may pass through the same room several times."""

    room: Room
    clock: str = ""
    """The time of arrival, as HH:MM."""
    change: str = ""
    """How the visitor came here from another floor, such as "take the lift to floor 1", or ""."""
    letter: str = ""
    """Marks both ends of that change of floor on the maps."""
    works: tuple[Viewing, ...] = ()
    stop: int = 0
    """A passage with works is a stop, and this is its number on the map. Otherwise it is 0."""
    place: str = ""
    """What to call the room."""
    way: Way = _NO_WAY
    """How the visitor came here from the room before."""
    in_transit: bool = False
    """Whether the visitor only passes this floor, in a lift or a stairwell."""
    rest: Number = 0
    """The seconds of a break here, after the works."""

    @property
    def looking(self) -> Number:
        """The seconds spent on its works."""
        return sum(viewing.seconds for viewing in self.works)


def follow_plan(personal: PersonalVisit, stays: Stays) -> tuple[Passage, ...]:
    """Return the passages of a valid plan of the visit."""
    passages = list(_entries(personal, stays))
    passages = _with_breaks(passages, personal)
    passages = _with_changes_of_floor(passages)
    return tuple(_with_clocks(passages, personal.visitor.clock))


def _entries(personal: PersonalVisit, stays: Stays) -> Iterator[Passage]:
    """Yield each room that is entered, with the way to it and its works."""
    rooms = personal.museum.rooms
    names = RoomNames(personal.museum)
    viewings = {}
    for work in personal.visit.works:
        artwork = personal.museum.artworks[personal.ids[work.name]]
        viewings[work.name] = Viewing(artwork, work.time, work.required)

    previous = None
    stops = 0
    for room_name, work_names in stays:
        if room_name not in personal.ids:  # One of the virtual rooms at either end.
            continue
        room = rooms[personal.ids[room_name]]

        way = _NO_WAY
        if previous is not None:
            way = personal.ways[previous.id, room.id]
            # The plan has one move for a long ride, but a walk follows the museum's links.
            for passed in personal.passed_in_lift.get((previous.id, room.id), ()):
                yield Passage(rooms[passed], place=names.full(rooms[passed]), way=Way(0, "lift"))
        previous = room

        works = tuple(viewings[name] for name in work_names)
        stop = 0
        if works:
            stops += 1
            stop = stops
        yield Passage(room, works=works, stop=stop, place=names.full(room), way=way)


def _with_breaks(passages: list[Passage], personal: PersonalVisit) -> list[Passage]:
    opportunities = []
    elapsed: Number = 0
    for passage in passages:
        elapsed += passage.way.seconds + passage.looking
        opportunities.append(Opportunity(elapsed, passage.room, bool(passage.works)))
    rests = place_breaks(opportunities, personal.visitor)
    return [replace(passage, rest=rest) for passage, rest in zip(passages, rests, strict=True)]


def _with_changes_of_floor(passages: list[Passage]) -> list[Passage]:
    """Give each change of floor one instruction and one letter, however many floors it passes."""
    changed = []
    letters = cycle(ascii_uppercase)
    level = ""  # The last that is known. A stairwell may be on no floor.
    for passage, following in zip(passages, [*passages[1:], None], strict=True):
        is_new_floor = level and passage.room.level not in ("", level)
        level = passage.room.level or level
        if not is_new_floor:
            changed.append(passage)
        elif following and _goes_on(passage, following):
            changed.append(replace(passage, in_transit=True))
        else:
            changed.append(replace(passage, change=_instruction(passage), letter=next(letters)))
    return changed


def _goes_on(passage: Passage, following: Passage) -> bool:
    """Whether the visitor stays in the lift or on the stairs, for a further floor."""
    if passage.works or passage.rest or following.way.kind != passage.way.kind:
        return False
    if not changes_floor(passage.room, following.room):
        return False
    # Two flights that meet in a gallery may be at opposite ends of it.
    return passage.way.kind == "lift" or is_stairwell(passage.room)


def _instruction(passage: Passage) -> str:
    floor = floor_name(passage.room.floor)
    if passage.way.kind in MEANS_OF_CLIMBING:
        return f"take the {passage.way.kind} to {floor}"
    return f"go on to {floor}"


def _with_clocks(passages: list[Passage], start: str) -> Iterator[Passage]:
    elapsed: Number = 0
    for passage in passages:
        elapsed += passage.way.seconds
        yield replace(passage, clock=clock_after(start, elapsed))
        elapsed += passage.looking + passage.rest
