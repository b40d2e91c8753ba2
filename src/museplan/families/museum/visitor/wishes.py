"""Turns a museum and a visitor into a visit in seconds, or says which wish cannot be met."""

import math
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass

from museplan.base.errors import InputError
from museplan.base.numbers import Number, show
from museplan.families.museum.infeasibility import EXACT_STOPS, shortest_through
from museplan.families.museum.model import Artwork, Museum
from museplan.families.museum.paths import Graph
from museplan.families.museum.visit import Visit, Work
from museplan.families.museum.visitor.naming import Names
from museplan.families.museum.visitor.others import Other, predictions
from museplan.families.museum.visitor.profile import Visitor
from museplan.families.museum.visitor.tastes import Tastes
from museplan.families.museum.visitor.walking import Ways, ways


@dataclass(frozen=True)
class Wishes:
    """The visit's rooms and works are numbered, so that no user's text reaches a planner."""

    museum: Museum
    visitor: Visitor
    visit: Visit
    ids: Mapping[str, str]
    """The museum's id for each of the visit's names."""
    ways: Ways
    warnings: tuple[str, ...]
    infeasibility: str


class _Access:
    """Where a visitor can go, and get back from."""

    def __init__(self, usable: Ways, starts: list[str], ends: list[str]) -> None:
        # Ids are stripped, so these two cannot be a room's.
        gates = [*((" in", room, 0) for room in starts), *((room, " out", 0) for room in ends)]
        self.graph: Graph[str, Number] = Graph(
            [*((*arc, way[0]) for arc, way in usable.items()), *gates]
        )
        self.rooms = (
            self.graph.tree(" in").distance.keys()
            & self.graph.reversed().tree(" out").distance.keys()
        )


def wishes_of(museum: Museum, visitor: Visitor, others: Sequence[Other] = ()) -> Wishes:
    names, rooms = Names(museum), museum.rooms
    seen, skipped = (
        {names.work(text).id for text in texts} for texts in (visitor.seen, visitor.skip)
    )
    musts = {work.id: work for work in map(names.work, visitor.must_see) if work.id not in seen}
    for key in skipped & musts.keys():
        raise InputError(f"'{musts[key].label}' is both a must-see and skipped")
    closed = {key for key, room in rooms.items() if room.closed} | set(
        map(names.room, visitor.closed)
    )
    starts = (
        [names.room(visitor.start)]
        if visitor.start
        else [k for k, r in rooms.items() if r.entrance]
    )
    ends = [names.room(visitor.end)] if visitor.end else [k for k, r in rooms.items() if r.exit]
    open_gates = [[room for room in gates if room not in closed] for gates in (starts, ends)]
    usable = ways(museum, visitor, closed, visitor.avoids_stairs)
    access = _Access(usable, *open_gates)
    ratings = {names.work(text).id: rating for text, rating in visitor.ratings.items()}
    guesses = predictions(
        list(others), visitor.type, {key: float(value) for key, value in ratings.items()}
    )
    tastes = Tastes(museum, visitor, ratings, guesses)
    left_out = seen | skipped | musts.keys()
    utilities = tastes.utilities(
        w for w in museum.artworks.values() if w.room in access.rooms and w.id not in left_out
    )
    utilities |= {key: tastes.must_see_utility(work) for key, work in musts.items() if work.room}
    room_names = {key: f"r{number}" for number, key in enumerate(rooms, 1)}
    numbered = {
        f"a{n}": work for n, work in enumerate(museum.artworks.values(), 1) if work.id in utilities
    }
    works = [
        Work(
            name,
            room_names[w.room],
            utilities[w.id],
            tastes.seconds(w, utilities[w.id]),
            w.id in musts,
        )
        for name, w in numbered.items()
    ]
    arcs = {(room_names[a], room_names[b]): seconds for (a, b), (seconds, _) in usable.items()}
    entrances, exits = ([room_names[room] for room in gates] for gates in open_gates)
    visit = Visit.between(entrances, exits, arcs, works, 60 * visitor.minutes)
    ids = {name: key for key, name in room_names.items()} | {
        name: w.id for name, w in numbered.items()
    }
    infeasibility = _unreachable(
        museum, visitor, closed, access, starts, ends, list(musts.values())
    )
    looking = sum(work.time for work in works if work.required)
    infeasibility = infeasibility or _too_short(visitor, access, list(musts.values()), looking)
    warnings = (
        *_losses(museum, visitor, access.rooms),
        *(f"no work matches '{text}'" for text in tastes.unmatched),
    )
    return Wishes(museum, visitor, visit, ids, usable, warnings, infeasibility)


def _losses(museum: Museum, visitor: Visitor, reachable: Set[str]) -> list[str]:
    works, warnings = museum.artworks.values(), []
    if homeless := sum(not work.room for work in works):
        warnings.append(f"{homeless:,} of {len(works):,} works have no room and are left out")
    if cut_off := museum.rooms.keys() - reachable:
        lost, how = (
            sum(work.room in cut_off for work in works),
            " without steps" * visitor.avoids_stairs,
        )
        warnings.append(
            f"{len(cut_off):,} of {len(museum.rooms):,} rooms, with {lost:,} of the "
            f"{len(works) - homeless:,} works on show, are closed or cannot be reached{how}"
        )
    return warnings


def _unreachable(
    museum: Museum,
    visitor: Visitor,
    closed: set[str],
    access: _Access,
    starts: list[str],
    ends: list[str],
    musts: list[Artwork],
) -> str:
    for work in musts:
        if not work.room:
            return f"'{work.label}' is not on show; drop it from the must-sees"
    aims = [
        (" out", "an exit" if not visitor.end else f"room {ends[0]}", "choose another start or end")
    ]
    aims += [(w.room, f"room {w.room}, which holds '{w.label}'", "drop that work") for w in musts]
    for room, what, remedy in aims:
        if room in closed:
            return f"{what}, is closed; {remedy}"
        if room not in access.rooms:
            gates = [[gate for gate in each if gate not in closed] for each in (starts, ends)]
            if room in _Access(ways(museum, visitor, closed, False), *gates).rooms:
                return f"there is no step-free way to {what}; allow stairs, or {remedy}"
            if (
                room
                in _Access(ways(museum, visitor, set(), visitor.avoids_stairs), starts, ends).rooms
            ):
                return f"closed rooms block every way to {what}; {remedy}"
            onward = " and on to the end" * (room != " out")
            return f"no way leads from the start to {what}{onward}; {remedy}"
    return ""


def _too_short(visitor: Visitor, access: _Access, musts: list[Artwork], looking: Number) -> str:
    ahead = access.graph.tree(" in").distance
    stops = sorted({work.room for work in musts}, key=lambda room: (-ahead[room], room))
    walking = shortest_through(access.graph, " in", stops[:EXACT_STOPS], " out")
    if walking is None:
        return "one-way doors let no single walk pass all the must-see works; drop one"
    if walking + looking <= 60 * visitor.minutes:
        return ""
    needed = (
        f"{'at least ' * (len(stops) > EXACT_STOPS)}{math.ceil((walking + looking) / 60)} minutes"
    )
    have = f"and you have {show(visitor.minutes)}; allow more time"
    if not musts:
        return f"the way to the end needs {needed}, {have}"
    subject = f"'{musts[0].label}' needs" if len(musts) == 1 else f"these {len(musts)} works need"
    return f"{subject} {needed} with the walk, {have}, or drop a must-see"
