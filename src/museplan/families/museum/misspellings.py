"""Finds the names of rooms in a visit that are probably slips.

A `Visit` does not declare its rooms, so a misspelt name makes a new room that no door leads to.
The task is still valid, and a planner would solve it and leave the works of that room out.

A room that some door leads to or from is never reported, even if no tour can reach it.
"""

from collections.abc import Iterator, Set
from itertools import islice
from typing import NamedTuple

from museplan.base.errors import nearest
from museplan.families.museum.visit import ENTRANCE, EXIT, Visit

_MAX_REPORTED = 10  # Finding a nearest name is slow in a large museum.


class _Slip(NamedTuple):
    room: str
    description: str


def misspellings(visit: Visit) -> list[str]:
    """Return a warning for each work, start, end, entrance and exit in an unknown room."""
    known = _known_rooms(visit)
    slips = _slips(visit, known)

    messages = _virtual_name_clashes(visit)
    for room, description in islice(slips, _MAX_REPORTED):
        messages.append(description + _nearest_room_hint(room, known))

    unreported = sum(1 for _ in slips)
    if unreported:
        messages.append(f"and {unreported:,} more names of rooms that no door leads to or from")
    return messages


def _virtual_rooms(visit: Visit) -> set[str]:
    """Return `re` and `rs` if the visit leads from the one to the other, or else nothing."""
    virtual = {ENTRANCE, EXIT}
    if (visit.start, visit.end) != (ENTRANCE, EXIT):
        return set()
    # They are also the defaults, and have no arcs if the caller forgot to name a start and an end.
    if all(virtual.isdisjoint(arc) for arc in visit.arcs):
        return set()
    return virtual


def _entrances_and_exits(visit: Visit) -> tuple[list[str], list[str]]:
    """Return the real rooms in which a tour can begin, and those in which it can end."""
    if not _virtual_rooms(visit):
        return [visit.start], [visit.end]
    entrances = [head for tail, head in visit.arcs if tail == ENTRANCE and head != EXIT]
    exits = [tail for tail, head in visit.arcs if head == EXIT and tail not in (ENTRANCE, EXIT)]
    return entrances, exits


def _known_rooms(visit: Visit) -> set[str]:
    """Return the real rooms whose names the visit bears out."""
    virtual = _virtual_rooms(visit)

    # A virtual arc is no door: `Visit.between` makes one for any name that it is given.
    with_doors: set[str] = set()
    for arc in visit.arcs:
        if virtual.isdisjoint(arc):
            with_doors.update(arc)

    # A room that is both an entrance and an exit needs no door, if it is a museum in itself.
    entrances, exits = _entrances_and_exits(visit)
    pavilions = set(entrances) & set(exits)
    if with_doors:
        pavilions &= {work.room for work in visit.works}
    return with_doors | pavilions


def _slips(visit: Visit, known: Set[str]) -> Iterator[_Slip]:
    for role, room in _terminals(visit):
        if room not in known:
            yield _Slip(room, f"the {role} is the room '{room}', which has no door")

    # Every tour passes the virtual rooms, so a work in one of them is not lost.
    passable = known | _virtual_rooms(visit)
    for work in visit.works:
        if work.room not in passable:
            description = f"the work '{work.name}' is in the room '{work.room}', which has no door"
            yield _Slip(work.room, description)


def _terminals(visit: Visit) -> list[tuple[str, str]]:
    """Return each room in which a tour can begin or end, after the word for its role."""
    if not _virtual_rooms(visit):
        return [("start", visit.start), ("end", visit.end)]
    entrances, exits = _entrances_and_exits(visit)
    terminals = [("entrance", room) for room in entrances]
    terminals += [("exit", room) for room in exits]
    return terminals


def _virtual_name_clashes(visit: Visit) -> list[str]:
    """Return a warning for each virtual room that also has the doors of a real one."""
    if not _virtual_rooms(visit):
        return []

    messages = []
    if any(head == ENTRANCE for _, head in visit.arcs):
        messages.append(f"a door leads into '{ENTRANCE}', which is the virtual entrance's name")
    if any(tail == EXIT and head != EXIT for tail, head in visit.arcs):
        messages.append(f"a door leads out of '{EXIT}', which is the virtual exit's name")
    return messages


def _nearest_room_hint(room: str, known: Set[str]) -> str:
    meant = nearest(room, known, least_similarity=0)
    return "" if meant is None else f"; the nearest known room is '{meant}'"
