"""What the column `kind` says about a link or a room, and which links have no steps."""

from museplan.families.museum.model import Link, Museum, Room

_STAIRS = frozenset(("stairs", "stair", "staircase", "stairway", "steps", "escalator"))
_LIFTS = frozenset(("lift", "elevator"))


def link_kind(museum: Museum, link: Link) -> str:
    """Return the link's kind, with one word for all stairs and one for all lifts."""
    if link.kind in _LIFTS:
        return "lift"
    if link.kind in _STAIRS:
        return "stairs"
    # Where the curator does not say how a link changes floors, assume the worse for a wheelchair.
    origin = museum.rooms[link.origin]
    target = museum.rooms[link.target]
    if changes_floor(origin, target) and link.kind != "ramp":
        return "stairs"
    return link.kind


def is_step_free(museum: Museum, link: Link) -> bool:
    """Whether a wheelchair can take the link."""
    if link_kind(museum, link) == "stairs":
        return False
    # A stairwell's doors may well open on different landings, even within one floor.
    return not any(is_stairwell(museum.rooms[room]) for room in (link.origin, link.target))


def changes_floor(origin: Room, target: Room) -> bool:
    """Whether two rooms are known to be on different floors."""
    if not origin.floor or not target.floor:
        return False
    return origin.level != target.level


def is_stairwell(room: Room) -> bool:
    return room.kind in _STAIRS


def is_lift(room: Room) -> bool:
    """Whether the room stands for a lift's cabin, on one of its floors."""
    return room.kind in _LIFTS
