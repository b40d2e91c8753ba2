"""A tour in the museum's own terms: each room that it enters, with times and works."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from typing import Any

from museplan.base.numbers import Number, show
from museplan.families.museum.model import Artwork, Room
from museplan.families.museum.visitor.wishes import Wishes
from museplan.runtime.result import Result, Status, json_number

_UNNAMED = {"corridor": "Corridor", "stairs": "Stairwell", "elevator": "Lift", "lift": "Lift"}


@dataclass(frozen=True)
class Passage:
    """One entry into a room."""

    room: Room
    clock: str
    change: str
    """How the visitor got here from another floor, or nothing."""
    letter: str
    """Marks both ends of that change on the maps."""
    works: tuple[tuple[Artwork, Number, bool], ...]
    """With the seconds for each, and whether it is a must-see."""
    stop: int
    """The number on the map, if there are works; else 0."""

    @property
    def place(self) -> str:
        return self.room.name or _UNNAMED.get(self.room.kind, self.room.id)


@dataclass(frozen=True)
class Guide:
    """The answer to a visitor. Without a plan it has no passages, and the result says why."""

    wishes: Wishes
    result: Result
    passages: tuple[Passage, ...] = ()
    walking: Number = 0
    looking: Number = 0

    @property
    def artworks(self) -> list[str]:
        return [work.id for passage in self.passages for work, _, _ in passage.works]

    @property
    def legs(self) -> list[tuple[list[Passage], Passage]]:
        """The start, each stop, each change of floor and the end, with the rooms passed before."""
        legs, passed = [], list[Passage]()
        for position, passage in enumerate(self.passages):
            if passage.stop or passage.change or position in (0, len(self.passages) - 1):
                legs.append((passed, passage))
                passed = []
            else:
                passed.append(passage)
        return legs

    @property
    def summary(self) -> str:
        spare, stops = (
            60 * self.wishes.visitor.minutes - self.walking - self.looking,
            max(p.stop for p in self.passages),
        )
        return (
            f"{_count(len(self.artworks), 'work')} in {_count(stops, 'room')}: "
            f"{duration(self.looking)} looking, {duration(self.walking)} walking, "
            f"{duration(spare)} to spare."
        )

    @property
    def verdict(self) -> str:
        value, bound = self.result.value or 0, self.result.bound
        if self.result.status is Status.OPTIMAL:
            return f"Proven best: no tour is worth more than its {show(value)} points."
        if not bound:
            return f"Worth {show(value)} points; not proven best."
        gap = float(1 - value / bound)
        return f"Not proven best, but its {show(value)} points are within {gap:.2%} of the best."

    def to_json(self) -> dict[str, Any]:
        planned = bool(self.passages)
        stops = [
            {
                "number": p.stop,
                "room": p.room.id,
                "floor": p.room.floor,
                "clock": p.clock,
                "artworks": [w.id for w, _, _ in p.works],
            }
            for p in self.passages
            if p.stop
        ]
        return self.result.to_json() | {
            "walk": [passage.room.id for passage in self.passages] if planned else None,
            "artworks": self.artworks if planned else None,
            "minutes": json_number(Fraction(self.walking + self.looking, 60)) if planned else None,
            "stops": stops,
        }


def guide_for(wishes: Wishes, result: Result, stays: list[tuple[str, list[str]]]) -> Guide:
    """`stays` are those of the result's plan, with the virtual rooms."""
    museum, works = wishes.museum, {work.name: work for work in wishes.visit.works}
    hours, minutes = map(int, wishes.visitor.clock.split(":"))
    passages: list[Passage] = []
    walking: Number = 0
    looking: Number = 0
    stops = changes = 0
    for name, seen in stays:
        if name not in wishes.ids:
            continue
        room, change, letter = museum.rooms[wishes.ids[name]], "", ""
        if passages:
            seconds, kind = wishes.ways[passages[-1].room.id, room.id]
            walking += seconds
            if room.floor and room.floor != passages[-1].room.floor:
                how = f"take the {kind}" if kind in ("stairs", "lift", "ramp") else "go on"
                change, letter = f"{how} to {floor_name(room.floor)}", chr(ord("A") + changes % 26)
                changes += 1
        now = 60 * hours + minutes + (walking + looking + 30) // 60
        here = tuple(
            (museum.artworks[wishes.ids[w]], works[w].time, works[w].required) for w in seen
        )
        stops += bool(here)
        passages.append(
            Passage(
                room,
                f"{now // 60 % 24:02}:{now % 60:02}",
                change,
                letter,
                here,
                stops if here else 0,
            )
        )
        looking += sum(time for _, time, _ in here)
    return Guide(wishes, result, tuple(passages), walking, looking)


def floor_name(floor: str) -> str:
    return f"floor {floor}" if len(floor) <= 3 else floor


def duration(seconds: Number) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return " ".join([f"{minutes} min"] * (minutes > 0 or not rest) + [f"{rest} s"] * (rest > 0))


def way(passed: list[Passage]) -> str:
    """The rooms on the way. A run of rooms without names is told once."""
    names = (p.room.name or ("passages" if p.room.kind in _UNNAMED else p.room.id) for p in passed)
    return " > ".join(name for name, _ in groupby(names))


def credit(work: Artwork) -> str:
    year = f"{work.year[1:]} BC" if work.year[:1] == "-" and work.year[1:].isdigit() else work.year
    return ", ".join(filter(None, (work.artist, year)))


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"
