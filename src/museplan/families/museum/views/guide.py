"""A tour in the museum's own terms: each room that it enters, with times and works."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

from museplan.base.numbers import Number, show
from museplan.base.prose import counted
from museplan.families.museum.model import SECONDS_PER_MINUTE, Museum
from museplan.families.museum.tour_codes import tour_code
from museplan.families.museum.views.layout import Layout, room_layout
from museplan.families.museum.views.passages import Passage, Stays, follow_plan
from museplan.families.museum.views.stages import Stage, tour_stages
from museplan.families.museum.views.wording import duration
from museplan.families.museum.visitor.personal_visit import PersonalVisit
from museplan.families.museum.visitor.profile import LONG_VISIT_MINUTES
from museplan.runtime.result import Result, Status, json_number

_GAP_STEPS = 10_000  # A gap is shown in hundredths of a per cent.


class Leg(NamedTuple):
    """The start, a stop, a change of floor or the end, and the passages that lead to it."""

    passed: list[Passage]
    passage: Passage

    @property
    def route(self) -> str:
        """The rooms on the way, such as "Shop > passages > Map Room", or "" if there are none."""
        names = [_name_in_route(passage) for passage in self.passed]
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
    def resting(self) -> Number:
        """The seconds spent on breaks."""
        return sum(passage.rest for passage in self.passages)

    @property
    def needs_a_break(self) -> bool:
        """Whether the visitor should be offered one. A small museum never takes that long."""
        is_long = self.wishes.visitor.minutes >= LONG_VISIT_MINUTES
        is_filled = 2 * (self.walking + self.looking) > SECONDS_PER_MINUTE * LONG_VISIT_MINUTES
        return is_long and is_filled and not self.resting

    @property
    def code(self) -> str:
        """A short text from which `replay_tour` brings this tour back, or "" without a tour."""
        return tour_code(self.wishes, self.result.plan) if self.result.plan else ""

    @cached_property
    def layout(self) -> Layout:
        """Where the rooms lie. Only a guide with a tour has one."""
        return room_layout(self.museum, [passage.room.id for passage in self.passages])

    @cached_property
    def stages(self) -> list[Stage]:
        """The itinerary: the start, each stop or break and the end, with the directions onward."""
        if not self.passages:
            return []
        return tour_stages(self.museum, self.passages, self.layout)

    @property
    def legs(self) -> list[Leg]:
        """The passages in groups, as release 0.1.0 showed them. `stages` has directions."""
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
        times = [f"{duration(self.looking)} looking", f"{duration(self.walking)} walking"]
        if self.resting:
            times.append(f"{duration(self.resting)} resting")
        times.append(f"{duration(spare)} to spare")
        return f"{works} in {rooms}: {', '.join(times)}."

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
            minutes = Fraction(self.walking + self.looking + self.resting, SECONDS_PER_MINUTE)
            tour["walk"] = [passage.room.id for passage in self.passages]
            tour["artworks"] = self.artworks
            tour["minutes"] = json_number(minutes)
        tour["stops"] = [_stop_json(stop) for stop in self.stops]
        tour["itinerary"] = [_stage_json(stage) for stage in self.stages]
        tour["code"] = self.code or None
        return self.result.to_json() | tour


def build_guide(personal: PersonalVisit, result: Result, stays: Stays) -> Guide:
    """Return the guide for a result whose plan has these stays."""
    passages = follow_plan(personal, stays)
    walking = sum(passage.way.seconds for passage in passages)
    looking = sum(passage.looking for passage in passages)
    return Guide(personal, result, passages, walking, looking)


def _name_in_route(passage: Passage) -> str:
    has_name = passage.place == passage.room.label
    return passage.place if has_name else "passages"


def _stage_json(stage: Stage) -> dict[str, Any]:
    return {
        "room": stage.halt.room.id,
        "place": stage.halt.place,
        "clock": stage.halt.clock,
        "artworks": [artwork.id for artwork, _, _ in stage.halt.works],
        "break_minutes": json_number(Fraction(stage.halt.rest, SECONDS_PER_MINUTE)),
        "directions": [direction.text for direction in stage.directions],
    }


def _stop_json(stop: Passage) -> dict[str, Any]:
    return {
        "number": stop.stop,
        "room": stop.room.id,
        "floor": stop.room.floor,
        "clock": stop.clock,
        "artworks": [artwork.id for artwork, _, _ in stop.works],
    }
