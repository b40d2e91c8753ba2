"""Finds the rooms that a tour cannot reach or leave, and the kinds that are not understood."""

from collections import Counter
from collections.abc import Set

from museplan.families.museum.check.findings import Finding, amount, counted_as
from museplan.families.museum.kinds import (
    LINK_KINDS,
    has_known_kind,
    is_doubtful_stairwell,
    is_stairwell,
)
from museplan.families.museum.labels import named, named_link
from museplan.families.museum.model import Museum
from museplan.families.museum.stored.records import Sources
from museplan.families.museum.stored.rows import place_of
from museplan.families.museum.typos import misspelt_from
from museplan.families.museum.visitor.profile import Visitor
from museplan.families.museum.visitor.walking import WalkingNetwork


def kind_findings(museum: Museum, sources: Sources) -> list[Finding]:
    """Return warnings for links of unknown kinds, and for rooms that are taken for stairs."""
    links = []
    for link, row in zip(museum.links, sources.links, strict=True):
        if not has_known_kind(link):
            meant = misspelt_from(link.kind, LINK_KINDS)
            hint = f"; did you mean '{meant}'?" if meant else ""
            ends = named_link(museum, link)
            links.append(f"{place_of(row, 'kind')}: '{row.text('kind')}' {ends}{hint}")

    rooms = []
    for room in filter(is_doubtful_stairwell, museum.rooms.values()):
        row = sources.rooms[room.id]
        rooms.append(f"{place_of(row, 'kind')}: {named(room)} is of the kind '{row.text('kind')}'")

    return [
        *counted_as("link", "of an unknown kind, which step-free tours avoid", links),
        *counted_as("room", "taken for stairs, which step-free tours avoid", rooms),
    ]


def reach_findings(museum: Museum) -> list[Finding]:
    """Return warnings for open rooms with no way in, no way out, or no step-free way."""
    network = _network(museum)
    if network is None:  # That is an error already, and would put every room here.
        return []

    closed = network.closed
    open_rooms = museum.rooms.keys() - closed
    reached = open_rooms & network.from_start.keys()
    visitable = open_rooms & network.visitable

    # The remedy differs if a room has its links, and a closed room is in the way.
    unreached = open_rooms - reached
    shut_off = unreached & network.changed(closed=set(), step_free=False).from_start.keys()

    stairwells = {room.id for room in museum.rooms.values() if is_stairwell(room)}
    step_free = network.changed(closed=closed, step_free=True).visitable
    groups = {
        "that cannot be reached from an entrance": unreached - shut_off,
        "that cannot be reached because of closed rooms": shut_off,
        "from which no exit can be reached": reached - visitable,
        "with no step-free way in and out": visitable - step_free - stairwells,
    }
    findings = []
    for fault, group in groups.items():
        findings += counted_as("room", fault, _room_lines(museum, group))
    return findings


def _network(museum: Museum) -> WalkingNetwork | None:
    """Return where a visitor with no restrictions can walk, or None without entrance or exit."""
    rooms = museum.rooms.values()
    entrances = [room.id for room in rooms if room.entrance]
    exits = [room.id for room in rooms if room.exit]
    if not entrances or not exits:
        return None
    closed = {room.id for room in rooms if room.closed}
    return WalkingNetwork(museum, Visitor(), entrances, exits, closed=closed, step_free=False)


def _room_lines(museum: Museum, group: Set[str]) -> list[str]:
    """Return a line for each of these rooms. Those that cost a tour most works come first."""
    works = Counter(work.room for work in museum.artworks.values())
    rooms = [room for room in museum.rooms.values() if room.id in group]
    rooms.sort(key=lambda room: (-works[room.id], not room.name))

    lines = []
    for room in rooms:
        contents = f", with {amount(works[room.id], 'work')}" if works[room.id] else ""
        lines.append(named(room) + contents)
    return lines
