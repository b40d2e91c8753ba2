"""A tour in the museum's own terms: each room that it enters, with times and works."""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from string import ascii_uppercase
from typing import Any, NamedTuple

from museplan.base.numbers import Number, show
from museplan.base.prose import counted
from museplan.families.museum.model import SECONDS_PER_MINUTE, Artwork, Museum, Room
from museplan.families.museum.views.wording import duration, floor_name
from museplan.families.museum.visitor.personal_visit import PersonalVisit
from museplan.runtime.result import Result, Status, json_number

# What to call a room without a name, where its id would tell a visitor nothing.
_NAME_BY_KIND = {
    "corridor": "Corridor",
    "stairs": "Stairwell",
    "elevator": "Lift",
    "lift": "Lift",
}
_MINUTES_PER_HOUR = 60
_HOURS_PER_DAY = 24
_GAP_STEPS = 10_000  # A gap is shown in hundredths of a per cent.


class Viewing(NamedTuple):
    """One work that the visitor looks at."""

    artwork: Artwork
    seconds: Number
    must_see: bool


@dataclass(frozen=True)
class Passage:
    """One entry into a room. A tour may pass through the same room several times."""

    room: Room
    clock: str
    """The time of arrival, as HH:MM."""
    change: str
    """How the visitor came here from another floor, such as "take the lift to floor 1", or ""."""
    letter: str
    """Marks both ends of that change of floor on the maps."""
    works: tuple[Viewing, ...]
    stop: int
    """A passage with works is a stop, and this is its number on the map. Otherwise it is 0."""

    @property
    def place(self) -> str:
        """What to call the room."""
        return self.room.name or _NAME_BY_KIND.get(self.room.kind, self.room.id)


class Leg(NamedTuple):
    """One entry of an itinerary: a passage worth a line, and those that lead to it."""

    passed: list[Passage]
    passage: Passage

    @property
    def route(self) -> str:
        """The rooms on the way, such as "Shop > passages > Map Room", or "" if there are none."""
        names = [_name_in_route(passage.room) for passage in self.passed]
        # A run of corridors is told once.
        return " > ".join(name for name, _ in groupby(names))


@dataclass(frozen=True)
class Guide:
    """The answer to a visitor. Without a tour it has no passages, and `result` says why."""

    wishes: PersonalVisit
    """What was planned: the museum, the visitor, and the visit that was made of them."""
    result: Result
    """The status, the tour's utility as `value`, and the plan in PDDL."""
    passages: tuple[Passage, ...] = ()
    walking: Number = 0
    looking: Number = 0
    """`walking` and `looking` are the seconds spent on each."""

    @property
    def museum(self) -> Museum:
        """The museum that the tour leads through."""
        return self.wishes.museum

    @property
    def artworks(self) -> list[str]:
        """The ids of the works, in the order in which they are seen."""
        ids = []
        for passage in self.passages:
            ids += [artwork.id for artwork, _, _ in passage.works]
        return ids

    @property
    def stops(self) -> list[Passage]:
        """The passages in which the visitor looks at works."""
        return [passage for passage in self.passages if passage.stop]

    @property
    def legs(self) -> list[Leg]:
        """The itinerary: the start, each stop, each change of floor and the end."""
        legs = []
        passed: list[Passage] = []
        for position, passage in enumerate(self.passages):
            is_first_or_last = position in (0, len(self.passages) - 1)
            if passage.stop or passage.change or is_first_or_last:
                legs.append(Leg(passed, passage))
                passed = []
            else:
                passed.append(passage)
        return legs

    @property
    def summary(self) -> str:
        """One sentence on what the tour sees, and how it spends its time."""
        if not self.passages:
            return "No tour."
        works = counted(len(self.artworks), "work")
        rooms = counted(len(self.stops), "room")
        spare = self.wishes.visit.budget - self.walking - self.looking
        return (
            f"{works} in {rooms}: {duration(self.looking)} looking, "
            f"{duration(self.walking)} walking, {duration(spare)} to spare."
        )

    @property
    def verdict(self) -> str:
        """One sentence on what is proven about the tour, or on why there is none."""
        value = self.result.value
        bound = self.result.bound
        if value is None:
            return f"{self.result.status.value.capitalize()}: {self.result.message}"

        points = f"{show(value)} points"
        if self.result.status is Status.OPTIMAL:
            return f"Proven best: no tour is worth more than its {points}."
        if not bound:  # Planners such as `greedy` give none.
            return f"Worth {points}; not proven best."
        # The gap is a guarantee, so it is rounded up.
        gap = math.ceil(_GAP_STEPS * Fraction(bound - value, bound)) / _GAP_STEPS
        return f"Not proven best, but its {points} are within {gap:.2%} of the best."

    def to_json(self) -> dict[str, Any]:
        """Return the object that `museplan tour --json` prints."""
        tour: dict[str, Any] = {"walk": None, "artworks": None, "minutes": None}
        if self.passages:
            minutes = Fraction(self.walking + self.looking, SECONDS_PER_MINUTE)
            tour["walk"] = [passage.room.id for passage in self.passages]
            tour["artworks"] = self.artworks
            tour["minutes"] = json_number(minutes)
        tour["stops"] = [_stop_json(stop) for stop in self.stops]
        return self.result.to_json() | tour


def build_guide(
    personal: PersonalVisit,
    result: Result,
    stays: list[tuple[str, list[str]]],
) -> Guide:
    """Follow a plan through the museum, keeping the time.

    `stays` has each room that the result's plan enters, with the works that it looks at there,
    all by their names in the visit.
    """
    viewings = {}
    for work in personal.visit.works:
        artwork = personal.museum.artworks[personal.ids[work.name]]
        viewings[work.name] = Viewing(artwork, work.time, work.required)

    passages: list[Passage] = []
    walking: Number = 0
    looking: Number = 0
    stops = 0
    changes = 0
    for room_name, work_names in stays:
        if room_name not in personal.ids:  # One of the virtual rooms at either end.
            continue
        room = personal.museum.rooms[personal.ids[room_name]]

        # Walk here from the room before.
        change = ""
        if passages:
            previous = passages[-1].room
            way = personal.ways[previous.id, room.id]
            walking += way.seconds
            change = _floor_change(previous, room, way.kind)
        letter = ""
        if change:
            # After Z, the letters start again.
            letter = ascii_uppercase[changes % len(ascii_uppercase)]
            changes += 1
        clock = _clock_after(personal.visitor.clock, walking + looking)

        # Look at the works.
        works = tuple(viewings[name] for name in work_names)
        looking += sum(viewing.seconds for viewing in works)
        stop = 0
        if works:
            stops += 1
            stop = stops

        passages.append(Passage(room, clock, change, letter, works, stop))
    return Guide(personal, result, tuple(passages), walking, looking)


def _floor_change(previous: Room, room: Room, link_kind: str) -> str:
    """Return the instruction for reaching the room's floor, or "" if the floor is the same."""
    if not room.floor or room.floor == previous.floor:
        return ""
    if link_kind in ("stairs", "lift", "ramp"):
        return f"take the {link_kind} to {floor_name(room.floor)}"
    return f"go on to {floor_name(room.floor)}"


def _clock_after(start: str, seconds: Number) -> str:
    """Return the time of day so many seconds after `start`, to the nearest minute."""
    start_hour, start_minute = map(int, start.split(":"))
    elapsed = (seconds + SECONDS_PER_MINUTE // 2) // SECONDS_PER_MINUTE
    hours, minute = divmod(start_minute + elapsed, _MINUTES_PER_HOUR)
    hour = (start_hour + hours) % _HOURS_PER_DAY
    return f"{hour:02}:{minute:02}"


def _name_in_route(room: Room) -> str:
    if not room.name and room.kind in _NAME_BY_KIND:
        return "passages"
    return room.label


def _stop_json(stop: Passage) -> dict[str, Any]:
    return {
        "number": stop.stop,
        "room": stop.room.id,
        "floor": stop.room.floor,
        "clock": stop.clock,
        "artworks": [artwork.id for artwork, _, _ in stop.works],
    }
