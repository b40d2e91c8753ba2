"""Finds the works and rooms that a visitor names, ignoring case and accents."""

from functools import cached_property

from museplan.base.errors import InputError, suggestion
from museplan.families.museum.model import Artwork, Museum, folded

_LISTED = 10


class Names:
    def __init__(self, museum: Museum) -> None:
        self._museum = museum

    @cached_property
    def titles(self) -> dict[str, str]:
        return {key: folded(work.title) for key, work in self._museum.artworks.items()}

    def work(self, text: str) -> Artwork:
        """By id, or else by the whole title, or else by a part of it. Works on show come first."""
        works, wanted = self._museum.artworks, folded(text)
        if text in works:
            return works[text]
        parts = [works[key] for key, title in self.titles.items() if wanted and wanted in title]
        whole = [work for work in parts if self.titles[work.id] == wanted]
        found = [w for key, w in works.items() if key.casefold() == wanted] or whole or parts
        found = [work for work in found if work.room] or found
        if not found:
            hint = suggestion(wanted, set(self.titles.values()))
            raise InputError(f"no work has the id or title '{text}'{hint}")
        if len(found) > 1:
            raise _ambiguous(
                text,
                "works",
                [f"{w.id}  {w.title[:70]} ({w.room or 'not on show'})" for w in found],
            )
        return found[0]

    def room(self, text: str) -> str:
        rooms, wanted = self._museum.rooms, folded(text)
        if text in rooms:
            return text
        found = [key for key, room in rooms.items() if wanted in (folded(key), folded(room.name))]
        found = found or [
            key for key, room in rooms.items() if wanted and wanted in folded(room.name)
        ]
        if not found:
            raise InputError(f"no room has the id or name '{text}'{suggestion(text, rooms)}")
        if len(found) > 1:
            raise _ambiguous(text, "rooms", [f"{key}  {rooms[key].name}" for key in found])
        return found[0]


def _ambiguous(text: str, what: str, candidates: list[str]) -> InputError:
    more = [f"and {len(candidates) - _LISTED:,} more"] * (len(candidates) > _LISTED)
    heading = f"'{text}' could be any of {len(candidates):,} {what}; give one of these ids:"
    return InputError("\n  ".join([heading, *candidates[:_LISTED], *more]))
