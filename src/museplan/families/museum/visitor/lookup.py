"""Finds the works and rooms that a visitor names, ignoring case and accents."""

import unicodedata
from functools import cached_property

from museplan.base.errors import InputError, suggestion
from museplan.families.museum.model import Artwork, Museum

_MAX_LISTED = 10
_MAX_TITLE_WIDTH = 70


def fold(text: str) -> str:
    """Return the text without case, accents, ligatures and surplus spaces, for matching."""
    if not text.isascii():
        # Unicode's normal forms leave these three alone.
        text = text.replace("œ", "oe").replace("Œ", "oe").replace("’", "'")
        # Split each letter from its accents, and drop the accents.
        decomposed = unicodedata.normalize("NFKD", text)
        text = "".join(sign for sign in decomposed if not unicodedata.combining(sign))
    return " ".join(text.casefold().split())


class Lookup:
    """Resolves a name to exactly one work or room of a museum."""

    def __init__(self, museum: Museum) -> None:
        self._works = museum.artworks
        self._rooms = museum.rooms

    def work(self, name: str) -> Artwork:
        """Return the work with this id, or else this title, or else this part of a title.

        Raises InputError if there is none, or more than one.
        """
        if name in self._works:
            return self._works[name]

        wanted = fold(name)
        candidates = self._works_by_id(wanted) or self._works_by_title(wanted)
        if not candidates:
            hint = suggestion(wanted, set(self._titles.values()))
            raise InputError(f"no work has the id or title '{name}'{hint}")

        # A namesake in store does not make a work on show ambiguous.
        on_show = [work for work in candidates if work.room]
        candidates = on_show or candidates
        if len(candidates) > 1:
            raise _ambiguous(name, "works", [_listing(work) for work in candidates])
        return candidates[0]

    def room(self, name: str) -> str:
        """Return the id of the room with this id or name, or else with this part of a name.

        Raises InputError if there is none, or more than one.
        """
        if name in self._rooms:
            return name

        candidates = self._rooms_by_name(fold(name))
        if not candidates:
            hint = suggestion(name, self._rooms)
            raise InputError(f"no room has the id or name '{name}'{hint}")
        if len(candidates) > 1:
            lines = [f"{room}  {self._rooms[room].name}" for room in candidates]
            raise _ambiguous(name, "rooms", lines)
        return candidates[0]

    @cached_property
    def _titles(self) -> dict[str, str]:
        """Each work's folded title, by id. A visitor who gives only ids never needs them."""
        return {work_id: fold(work.title) for work_id, work in self._works.items()}

    def _works_by_id(self, wanted: str) -> list[Artwork]:
        return [work for work_id, work in self._works.items() if work_id.casefold() == wanted]

    def _works_by_title(self, wanted: str) -> list[Artwork]:
        if not wanted:  # The empty text is a part of every title.
            return []
        whole = []
        partial = []
        for work_id, title in self._titles.items():
            if wanted == title:
                whole.append(self._works[work_id])
            elif wanted in title:
                partial.append(self._works[work_id])
        return whole or partial

    def _rooms_by_name(self, wanted: str) -> list[str]:
        whole = []
        partial = []
        for room_id, room in self._rooms.items():
            name = fold(room.name)
            if wanted in (fold(room_id), name):
                whole.append(room_id)
            elif wanted and wanted in name:
                partial.append(room_id)
        return whole or partial


class WorkSearch:
    """A search among the works on show, for a visitor who is still typing."""

    def __init__(self, museum: Museum) -> None:
        on_show = [work for work in museum.artworks.values() if work.room]
        on_show.sort(key=lambda work: work.popularity or 0, reverse=True)
        self._entries = [(fold(f"{work.id} {work.title} {work.artist}"), work) for work in on_show]

    def __len__(self) -> int:
        """The number of works on show."""
        return len(self._entries)

    def find(self, query: str, limit: int) -> list[Artwork]:
        """Return the `limit` most popular works that have all the words in id, title or artist."""
        words = fold(query).split()
        found: list[Artwork] = []
        for text, work in self._entries:
            if len(found) == limit:
                break
            if all(word in text for word in words):
                found.append(work)
        return found


def _listing(work: Artwork) -> str:
    title = work.title[:_MAX_TITLE_WIDTH]
    room = work.room or "not on show"
    return f"{work.id}  {title} ({room})"


def _ambiguous(name: str, plural: str, candidates: list[str]) -> InputError:
    """Return an error that lists the first candidates, each on a line of its own."""
    lines = [f"'{name}' could be any of {len(candidates):,} {plural}; give one of these ids:"]
    lines += candidates[:_MAX_LISTED]
    if len(candidates) > _MAX_LISTED:
        lines.append(f"and {len(candidates) - _MAX_LISTED:,} more")
    return InputError("\n  ".join(lines))
