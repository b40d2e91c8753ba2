"""Finds the one work or room that a visitor names, or says what they may have meant."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property

from museplan.base.errors import InputError, nearest
from museplan.base.terminal import printable
from museplan.families.museum.labels import shortened
from museplan.families.museum.model import Artwork, Museum, Room
from museplan.families.museum.visitor.name_index import (
    Certainty,
    NameIndex,
    index_of,
    name_words,
    work_entry,
)
from museplan.families.museum.visitor.words import fold
from museplan.families.museum.visitor.work_search import WorkSearch

__all__ = ["Lookup", "WorkSearch", "fold"]

_MAX_LISTED = 10
_MAX_TITLE_WIDTH = 100
_MAX_DETAIL_WIDTH = 50


class Lookup:
    """Resolves a name to exactly one work or room of a museum."""

    def __init__(self, museum: Museum) -> None:
        self._works = museum.artworks
        self._rooms = museum.rooms
        self.guesses: list[str] = []
        """A sentence for each name that was taken to mean a near match."""

    def work(self, name: str) -> Artwork:
        """Return the work with this id, or else the one whose title or alias matches best.

        Raises InputError if there is none, or if several match equally well.
        """
        if name in self._works:
            return self._works[name]

        works, certainty = self._matching_works(name)
        unknown = f"no work has the id or title '{name}'"
        if not works:
            raise InputError(unknown)
        if len(works) > 1:
            if certainty == Certainty.SUGGESTION:
                heading = f"{unknown}; if you mean one of these, give its id:"
            else:
                heading = f"'{name}' could be any of {len(works):,} works; give one of these ids:"
            works.sort(key=lambda work: (work.popularity or 0, work.utility or 0), reverse=True)
            lines = [f"{work.id}  {_title(work)} ({self._details(work)})" for work in works]
            raise _error_with_list(heading, lines)

        [work] = works
        meant = f"'{_title(work)}' ({self._details(work)})"
        if certainty == Certainty.SUGGESTION:
            raise InputError(f"{unknown}; did you mean {meant}?")
        if certainty == Certainty.GUESS:
            self._note_guess(name, meant)
        return work

    def room(self, name: str) -> str:
        """Return the id of the room with this id, or else of the one whose name matches best.

        Raises InputError if there is none, or if several match equally well.
        """
        if name in self._rooms:
            return name

        rooms, certainty = self._matching_rooms(name)
        if not rooms or certainty == Certainty.SUGGESTION:
            raise self._unknown_room(name, rooms)
        if len(rooms) > 1:
            heading = f"'{name}' could be any of {len(rooms):,} rooms; give one of these:"
            raise _error_with_list(heading, self._room_lines(rooms))

        [room] = rooms
        if certainty == Certainty.GUESS:
            self._note_guess(name, f"'{room.label}'")
        return room.id

    def _matching_works(self, name: str) -> tuple[list[Artwork], Certainty]:
        wanted = fold(name)
        works = [work for work in self._work_list if work.id.casefold() == wanted]
        certainty = Certainty.SURE
        if not works:
            positions, certainty = self._work_index.matches(name)
            works = [self._work_list[position] for position in positions]

        # A namesake in store does not make a work on show ambiguous.
        works = _preferring(works, lambda work: bool(work.room))
        # Nor does an alias, or a title with other punctuation.
        works = _preferring(works, lambda work: fold(work.title) == wanted)
        return works, certainty

    def _matching_rooms(self, name: str) -> tuple[list[Room], Certainty]:
        every = list(self._rooms.values())
        if same := _spelt_as(name, every, fold):
            return same, Certainty.SURE
        # An id counts only as a whole, since its parts mean nothing to a visitor.
        if same := _spelt_as(name, every, name_words):
            return same, Certainty.SURE

        index = index_of(tuple(("", room.name) for room in every))
        positions, certainty = index.matches(name)
        return [every[position] for position in positions], certainty

    # A visitor who gives only ids never needs these two.

    @cached_property
    def _work_list(self) -> list[Artwork]:
        return list(self._works.values())

    @cached_property
    def _work_index(self) -> NameIndex:
        return index_of(tuple(map(work_entry, self._work_list)))

    def _details(self, work: Artwork) -> str:
        """Return what tells a work from its namesakes: its artist and its room."""
        room = self._rooms.get(work.room)
        place = room.label if room else work.room or "not on show"
        details = [shortened(text, _MAX_DETAIL_WIDTH) for text in (work.artist, place) if text]
        return ", ".join(details)

    def _unknown_room(self, name: str, similar: Sequence[Room]) -> InputError:
        unknown = f"no room has the id or name '{name}'"
        if len(similar) > 1:
            return _error_with_list(f"{unknown}; the nearest are:", self._room_lines(similar))

        near_id = nearest(name, self._rooms)
        if similar and similar[0].id != near_id:
            return InputError(f"{unknown}; did you mean '{similar[0].label}'?")
        if near_id is None:
            return InputError(unknown)
        # The visitor has tried to type an id, so they are shown one.
        room = self._rooms[near_id]
        known_as = f" ({room.name})" if room.name else ""
        return InputError(f"{unknown}; did you mean '{room.id}'{known_as}?")

    def _room_lines(self, rooms: Sequence[Room]) -> list[str]:
        """Return each room's name. Only namesakes need their ids too."""
        uses = Counter(fold(room.name) for room in self._rooms.values())
        lines = []
        for room in rooms:
            if room.name and uses[fold(room.name)] > 1:
                floor = f" (floor {room.floor})" if room.floor else ""
                lines.append(f"{room.id}  {room.name}{floor}")
            else:
                lines.append(room.label)
        return lines

    def _note_guess(self, name: str, meant: str) -> None:
        guess = printable(f"took '{name}' to mean {meant}")
        if guess not in self.guesses:
            self.guesses.append(guess)


def _preferring(works: list[Artwork], is_better: Callable[[Artwork], bool]) -> list[Artwork]:
    """Return the better works, or all if none is."""
    return list(filter(is_better, works)) or works


def _spelt_as(name: str, rooms: Sequence[Room], key: Callable[[str], str]) -> list[Room]:
    """Return the rooms whose id or name has the same key as the name."""
    wanted = key(name)
    if not wanted.strip():
        return []
    return [room for room in rooms if wanted in (key(room.id), key(room.name))]


def _title(work: Artwork) -> str:
    return shortened(work.label, _MAX_TITLE_WIDTH)


def _error_with_list(heading: str, candidates: Sequence[str]) -> InputError:
    """Return an error that lists the first candidates, each on a line of its own."""
    lines = [heading, *candidates[:_MAX_LISTED]]
    if len(candidates) > _MAX_LISTED:
        lines.append(f"and {len(candidates) - _MAX_LISTED:,} more")
    return InputError("\n  ".join(map(printable, lines)))
