"""What the column `kind` says about a link or a room, and which links have no steps.

A wrong "step-free" strands a visitor, and a wrong "not step-free" only costs a detour. So a link
is step-free only if its kind is known to be, and a room is not if its kind looks like stairs.
"""

import re
from functools import lru_cache

from museplan.families.museum.model import Link, Museum, Room
from museplan.families.museum.typos import misspelt_from

_STAIRS = frozenset(("stair", "staircase", "stairway", "stairwell", "step", "escalator"))
_LIFTS = frozenset(("lift", "elevator"))
_RAMPS = frozenset(("ramp",))
_LEVEL_WAYS = frozenset(
    (
        "aisle",
        "arch",
        "archway",
        "corridor",
        "door",
        "doorway",
        "flat",
        "gallery",
        "gate",
        "hall",
        "hallway",
        "level",
        "open",
        "opening",
        "passage",
        "passageway",
        "path",
        "step free",
        "walk",
        "walkway",
    )
)
LINK_KINDS = tuple(sorted({"stairs", "steps", *_STAIRS, *_LIFTS, *_RAMPS, *_LEVEL_WAYS}))
"""The words that a link's kind may be, for suggestions."""

# These leave a kind what it is, as in "glass door". "Revolving" is absent on purpose.
_QUALIFIERS = frozenset(
    ("accessible", "automatic", "double", "fire", "glass", "main", "side", "sliding", "wide")
)

# A room's kind is free text, so nothing warns of a stairwell in another language.
_STAIRS_ABROAD = ("escalier", "escalera", "escada", "scala", "trappenhuis", "treppe", "treppenhaus")
_STAIRWELL_WORDS = ("stairs", "steps", *sorted(_STAIRS - {"step"}), *_STAIRS_ABROAD)
_SHORTEST_MISSPELT_STAIRS = 5  # "Star" and "stop" are words of their own.

_WORD = re.compile(r"[^\W_]+")
_CACHED_KINDS = 1024  # A museum has many links, but few kinds.


def link_kind(museum: Museum, link: Link) -> str:
    """Return the link's kind, with one word each for all stairs, all lifts and all ramps."""
    kind = _plain_kind(link.kind)
    if kind in _LIFTS:
        return "lift"
    if kind in _RAMPS:
        return "ramp"
    if kind in _STAIRS:
        return "stairs"
    # Where the curator does not say how a link changes floors, assume the worse for a wheelchair.
    if changes_floor(museum.rooms[link.origin], museum.rooms[link.target]):
        return "stairs"
    return link.kind


def has_known_kind(link: Link) -> bool:
    """Whether the link's kind is empty, or a word that tells whether it has steps."""
    kind = _plain_kind(link.kind)
    return not link.kind or any(kind in known for known in (_LEVEL_WAYS, _STAIRS, _LIFTS, _RAMPS))


def is_step_free(museum: Museum, link: Link) -> bool:
    """Whether a wheelchair can take the link."""
    if not has_known_kind(link) or link_kind(museum, link) == "stairs":
        return False
    # A stairwell's doors may well open on different landings, even within one floor.
    return not any(is_stairwell(museum.rooms[room]) for room in (link.origin, link.target))


def changes_floor(origin: Room, target: Room) -> bool:
    """Whether two rooms are known to be on different floors."""
    if not origin.floor or not target.floor:
        return False
    return origin.floor != target.floor and origin.level != target.level


def is_stairwell(room: Room) -> bool:
    """Whether the room's kind names stairs, even if misspelt or among other words."""
    return _mentions_stairs(room.kind)


def is_doubtful_stairwell(room: Room) -> bool:
    """Whether the room counts as a stairwell, though its kind is no plain word for one."""
    return is_stairwell(room) and _plain_kind(room.kind) not in _STAIRS


def is_lift(room: Room) -> bool:
    """Whether the room stands for a lift's cabin, on one of its floors."""
    return _plain_kind(room.kind) in _LIFTS


@lru_cache(maxsize=_CACHED_KINDS)
def _plain_kind(kind: str) -> str:
    """Return a kind without case, punctuation, qualifiers and plural: "Glass doors" is "door"."""
    words = _WORD.findall(kind.lower())
    while len(words) > 1 and words[0] in _QUALIFIERS:
        del words[0]
    return " ".join(words).removesuffix("s")


@lru_cache(maxsize=_CACHED_KINDS)
def _mentions_stairs(kind: str) -> bool:
    if _plain_kind(kind) in _STAIRS:
        return True
    for word in _WORD.findall(kind.lower()):
        if word.startswith("stair"):
            return True
        if len(word) >= _SHORTEST_MISSPELT_STAIRS and misspelt_from(word, _STAIRWELL_WORDS):
            return True
    return False
