"""Proves that a visitor's constraints allow no tour, and says why in the museum's own names.

Optional works can always be left out. So a tour exists exactly if some walk from a start to an
end passes the room of every must-see, and that walk and those works fit into the budget. The
checks follow this condition, and each message is a proof that it fails:

1. Every must-see hangs in a room of the museum.
2. The end and each of those rooms lie on some walk from a start to an end.
3. One walk passes all those rooms, and the shortest such walk leaves time to see the works.

The third check is exact for up to `EXACT_STOPS` rooms. Beyond that it considers only so many of
them. A walk through all the rooms also passes these, so it can be no shorter: the check may then
miss an impossible visit, which a solver proves later, but never refuses a possible one.

All times are the exact ones of the task that the planners get.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from museplan.base.errors import suggestion
from museplan.base.numbers import Number, show
from museplan.base.prose import counted
from museplan.families.museum.infeasibility import EXACT_STOPS, shortest_through
from museplan.families.museum.model import SECONDS_PER_MINUTE, Artwork, Museum, Room
from museplan.families.museum.paths import Graph
from museplan.families.museum.visitor.profile import Visitor
from museplan.families.museum.visitor.walking import SINK, SOURCE, WalkingNetwork

_ONWARD = " and on to the end"


class _Target(NamedTuple):
    """A room that every tour must pass, and the words for a message about it."""

    room: str
    description: str
    remedy: str


def why_infeasible(
    museum: Museum,
    visitor: Visitor,
    network: WalkingNetwork,
    must_sees: Sequence[Artwork],
    *,
    end: str | None,
    viewing_seconds: Number,
) -> str:
    """Return why there is no tour and what to change, or "" if no reason is found.

    `end` is the id of the room that the visitor chose to end in, if any. `viewing_seconds` is the
    time that all the must-sees take.
    """
    # The order matters: each check relies on those before it having found nothing.
    return (
        _not_on_show(museum, must_sees)
        or _unreachable(network, _targets(museum, must_sees, end))
        or _too_short(visitor, network, must_sees, viewing_seconds)
    )


def _not_on_show(museum: Museum, must_sees: Sequence[Artwork]) -> str:
    for work in must_sees:
        if not work.room:
            return f"'{work.label}' is not on show; drop it from the must-sees"
        if work.room not in museum.rooms:  # Only in a Museum that a program has built.
            hint = suggestion(work.room, museum.rooms)
            return f"'{work.label}' is in the unknown room '{work.room}'{hint}"
    return ""


def _targets(museum: Museum, must_sees: Sequence[Artwork], end: str | None) -> list[_Target]:
    description = "an exit" if end is None else _place(museum.rooms[end])
    targets = [_Target(SINK, description, "choose another start or end")]
    for work in must_sees:
        description = f"{_place(museum.rooms[work.room])}, which holds '{work.label}'"
        targets.append(_Target(work.room, description, "drop that work"))
    return targets


def _place(room: Room) -> str:
    return room.name or f"room {room.id}"


def _unreachable(network: WalkingNetwork, targets: list[_Target]) -> str:
    for target in targets:
        if target.room in network.closed:
            return f"{target.description}, is closed; {target.remedy}"
        if target.room not in network.visitable:
            return _why_cut_off(network, target)
    return ""


def _why_cut_off(network: WalkingNetwork, target: _Target) -> str:
    """Name what cuts a room off, by lifting the visitor's restrictions to see which helps."""
    remedy = target.remedy

    # Would stairs help, with the closed rooms still closed?
    with_stairs = network.changed(closed=network.closed, step_free=False)
    if target.room in with_stairs.visitable:
        missing = _missing_way(network, target)
        return f"there is no step-free way to {missing}; allow stairs, or {remedy}"

    # Stairs alone do not help, so closed rooms block the ways with stairs as well.
    all_open = network.changed(closed=frozenset(), step_free=network.step_free)
    if target.room in all_open.visitable:
        missing = _missing_way(with_stairs, target)
        return f"closed rooms block every way to {missing}; {remedy}"

    # Neither helps alone. So every way, if there is one, is blocked in both respects.
    missing = target.description
    if target.room != SINK:
        missing += _ONWARD
    unrestricted = network.changed(closed=frozenset(), step_free=False)
    if target.room in unrestricted.visitable:
        return f"every way to {missing} has both stairs and a closed room; {remedy}"
    return f"no way leads from the start to {missing}; {remedy}"


def _missing_way(network: WalkingNetwork, target: _Target) -> str:
    """Say where no way leads: to the room, or only on from it, if it is a dead end."""
    if target.room in network.from_start:
        return target.description + _ONWARD
    return target.description


def _too_short(
    visitor: Visitor,
    network: WalkingNetwork,
    must_sees: Sequence[Artwork],
    viewing_seconds: Number,
) -> str:
    """Compare the budget with the time for the must-sees. Their rooms must be visitable."""
    # If only some rooms can be considered, the farthest are likely to give the best bound.
    rooms = {work.room for work in must_sees}
    stops = sorted(rooms, key=lambda room: (-network.from_start[room], room))
    walking = shortest_through(network.graph, SOURCE, stops[:EXACT_STOPS], SINK)
    if walking is None:
        return _why_no_single_walk(network, stops)

    needed_minutes = Fraction(walking + viewing_seconds, SECONDS_PER_MINUTE)
    minutes = Fraction(visitor.budget, SECONDS_PER_MINUTE)
    if needed_minutes <= minutes:
        return ""

    if len(stops) <= EXACT_STOPS:
        # Rounded up, so that a visitor who allows this many minutes gets a tour.
        needed = counted(math.ceil(needed_minutes), "minute")
    else:
        needed = f"at least {_lower_bound_text(needed_minutes, minutes)} minutes"
    besides = " besides your breaks" if visitor.breaks else ""
    shortfall = f"and you have {show(minutes)}{besides}; allow more time"

    if not must_sees:
        return f"the way to the end needs {needed}, {shortfall}"
    if len(must_sees) == 1:
        subject = f"'{must_sees[0].label}' needs"
    else:
        subject = f"these {len(must_sees)} works need"
    return f"{subject} {needed} with the walk, {shortfall}, or drop a must-see"


def _why_no_single_walk(network: WalkingNetwork, stops: list[str]) -> str:
    """Explain rooms that can each be visited, but not all on one walk."""
    # One-way doors are to blame only if the rooms would be joined with every door two-way.
    arcs = [(origin, target, 0) for origin, target in network.ways]
    arcs += [(target, origin, 0) for origin, target in network.ways]
    two_way: Graph[str, Number] = Graph(arcs)
    joined = two_way.tree(stops[0]).distance
    if all(room in joined for room in stops):
        return "one-way doors let no single walk pass all the must-see works; drop one"
    # Each part has an entrance and an exit of its own, and a tour cannot leave and come back.
    return "the must-see works are in parts of the museum that no usable way joins; drop one"


def _lower_bound_text(bound: Fraction, budget: Number) -> str:
    """Round a lower bound down, so that it stays true, but keep it above the budget."""
    scale = 1  # Add decimal places until the difference shows. The bound exceeds the budget.
    while math.floor(bound * scale) <= budget * scale:
        scale *= 10
    return show(Fraction(math.floor(bound * scale), scale))
