"""Search as you type, among the works on show."""

from functools import cached_property

from museplan.families.museum.model import Artwork, Museum
from museplan.families.museum.visitor.name_index import NameIndex, work_entry
from museplan.families.museum.visitor.plurals import number_forms
from museplan.families.museum.visitor.words import spaced_words


class WorkSearch:
    """A search among the works on show, for a visitor who is still typing."""

    def __init__(self, museum: Museum) -> None:
        self._works = [work for work in museum.artworks.values() if work.room]
        self._works.sort(key=lambda work: work.popularity or 0, reverse=True)
        self._texts = [spaced_words(" ".join((work.id, *work_entry(work)))) for work in self._works]

    def __len__(self) -> int:
        """The number of works on show."""
        return len(self._works)

    def find(self, query: str, limit: int) -> list[Artwork]:
        """Return up to `limit` works that have all the words in id, title, aliases or artist.

        Works in which each of them begins a word come first, and otherwise the most popular do.
        If no work has all the words, the result is the near matches.
        """
        words = [spaced_words(word).strip() for word in query.split()]
        everything = list(range(len(self._works)))
        anywhere = self._having(words, everything)
        if anywhere:
            at_starts = self._having([f" {word}" for word in words], anywhere)
            found = list(dict.fromkeys(at_starts[:limit] + anywhere[:limit]))
        else:
            found = self._index.matches(query).positions
        return [self._works[position] for position in found[:limit]]

    def _having(self, words: list[str], positions: list[int]) -> list[int]:
        """Return those of the works whose text has each word, or its singular or plural."""
        texts = self._texts
        for word in dict.fromkeys(words):
            having = {position for position in positions if word in texts[position]}
            for form in number_forms(word.strip()):
                # The word may be unfinished, but another form of it counts only as a whole.
                if not form.startswith(word.strip()):
                    whole = f" {form} "
                    having.update(position for position in positions if whole in texts[position])
            positions = sorted(having)
        return positions

    @cached_property
    def _index(self) -> NameIndex:
        return NameIndex([work_entry(work) for work in self._works])
