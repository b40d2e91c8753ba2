"""What to call a room in front of a visitor, who has never seen the curator's ids."""

import re
from collections import Counter

from museplan.families.museum.kinds import is_lift, is_stairwell
from museplan.families.museum.model import Museum, Room

# Divides a name such as "West Building - Gallery 51" or "Room 7: Portraits" into its parts.
_SEPARATOR = re.compile(r" [-–—] | ?: ")


class RoomNames:
    """The names of one museum's rooms."""

    def __init__(self, museum: Museum) -> None:
        names = {room.name for room in museum.rooms.values() if room.name}
        # A curator who names no room at all has put the names into the ids.
        self._ids_are_names = not names

        self._beginnings: Counter[tuple[str, ...]] = Counter()
        for name in names:
            parts = tuple(_SEPARATOR.split(name))
            self._beginnings.update(parts[:length] for length in range(1, len(parts)))

    def full(self, room: Room) -> str:
        """Return the room's name, or else what kind of room it is."""
        if room.name:
            return room.name
        if is_lift(room):
            return "Lift"
        if is_stairwell(room):
            return "Stairwell"
        if self._id_is_its_name(room):
            return room.id
        return (room.kind or "room").capitalize()

    def short(self, room: Room) -> str:
        """Return the part of the name that tells the room from others, or "" if it has no name."""
        if not room.name:
            return room.id if self._id_is_its_name(room) else ""
        parts = tuple(_SEPARATOR.split(room.name))
        for length in range(1, len(parts)):
            if self._beginnings[parts[:length]] == 1:
                return parts[length - 1]
        return parts[-1]

    def _id_is_its_name(self, room: Room) -> bool:
        is_passage = room.kind == "corridor" or is_lift(room) or is_stairwell(room)
        return self._ids_are_names and not is_passage
