"""The links that one visitor can use, and how long each takes."""

import math
from collections.abc import Set
from fractions import Fraction

from museplan.base.numbers import Number, exact
from museplan.families.museum.model import Link, Museum
from museplan.families.museum.visitor.profile import GAITS, PACES, Visitor

Ways = dict[tuple[str, str], tuple[Number, str]]
"""For each pair of rooms, the seconds and the kind of the quickest link."""

_STAIRS = frozenset(("stairs", "stair", "staircase", "stairway", "steps", "escalator"))
_LIFTS = frozenset(("lift", "elevator"))


def ways(museum: Museum, visitor: Visitor, closed: Set[str], step_free: bool) -> Ways:
    found: Ways = {}
    for link in museum.links:
        kind, ends = _kind(museum, link), (link.origin, link.target)
        # A stairwell's doors may well open on different landings.
        has_steps = kind == "stairs" or any(museum.rooms[room].kind in _STAIRS for room in ends)
        if not closed.isdisjoint(ends) or (step_free and has_steps):
            continue
        way = _seconds(link, kind, visitor), kind
        for arc in (ends,) if link.one_way else (ends, ends[::-1]):
            found[arc] = min(way, found.get(arc, way))
    return found


def _kind(museum: Museum, link: Link) -> str:
    floors = {museum.rooms[link.origin].floor, museum.rooms[link.target].floor} - {""}
    if link.kind in _STAIRS or (len(floors) > 1 and link.kind not in (*_LIFTS, "ramp")):
        return "stairs"
    return "lift" if link.kind in _LIFTS else link.kind


def _seconds(link: Link, kind: str, visitor: Visitor) -> Number:
    gait, usual = GAITS[visitor.type], GAITS["individual"]
    slowness = PACES[visitor.pace] / Fraction(gait.speed)
    stairs = (gait.stairs or 1) if kind == "stairs" else 1
    given = link.seconds if link.minutes is None else 60 * link.minutes
    if given is None:
        return math.ceil((link.metres or 0) * slowness * stairs) + gait.lift_wait * (kind == "lift")
    if kind == "lift":
        return given + gait.lift_wait - usual.lift_wait
    scaled = given * slowness * stairs / ((usual.stairs or 1) if kind == "stairs" else 1)
    return exact(given) if scaled == given else math.ceil(scaled)
