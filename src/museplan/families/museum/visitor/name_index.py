"""Finds the entries of a catalogue that a typed name may mean.

The ways to match are tried from the strictest to the loosest, and the first that finds anything
decides. So a whole title beats a part of one, and a whole word beats a match inside a word.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from enum import Enum, IntEnum, auto
from functools import cached_property, lru_cache, partial
from typing import NamedTuple

from museplan.families.museum.model import Artwork
from museplan.families.museum.typos import misspellings_among
from museplan.families.museum.visitor.plurals import number_forms
from museplan.families.museum.visitor.words import fold, phrase_pattern, spaced_words, unspaced_runs

# Visitors add and drop these freely, as in "the Mona Lisa by Leonardo" and "room 711".
_FILLERS = frozenset(
    (
        *("a", "an", "the", "of", "by", "and", "s"),
        *("le", "la", "les", "l", "un", "une", "de", "du", "des", "d", "par", "et"),
        *("il", "el", "di", "da", "del", "der", "die", "das"),
        *("room", "gallery", "salle", "no"),
    )
)
# A near match is close if it has this many letters for each slip. Some part of some title is near
# to almost any short word, so a part needs more.
_LETTERS_PER_SLIP_IN_WHOLE = 5
_LETTERS_PER_SLIP_IN_PART = 7
# A suggestion is this similar, in per cent.
_SIMILARITY_OF_WHOLE = 75
_SIMILARITY_OF_PART = 82
_CACHED_INDEXES = 4

_NUMBER = re.compile(r"0*([0-9]+)")


class Certainty(Enum):
    """How far a match can be trusted, if it is the only one."""

    SURE = auto()
    GUESS = auto()
    """It may be used, but the visitor should be told."""
    SUGGESTION = auto()
    """It may only be offered."""


class Matches(NamedTuple):
    """The entries that match a name equally well."""

    positions: list[int]
    certainty: Certainty


class _Extent(IntEnum):
    """How the typed words lie in an entry. The lower, the better."""

    WHOLE_NAME = auto()
    PHRASE = auto()
    SCATTERED = auto()


Entry = tuple[str, ...]
"""A text that helps to tell the entry from others, such as its artist, and then all its names."""

_Choice = Mapping[str, int]
"""The words that one typed word may stand for, each with its number of slips."""


def work_entry(work: Artwork) -> Entry:
    """Return the texts by which a work is found."""
    if "aliases" not in work.attributes:  # As for most works, and this runs for each request.
        return (work.artist, work.title)
    return (work.artist, work.title, *work.aliases)


@lru_cache(maxsize=_CACHED_INDEXES)
def index_of(entries: tuple[Entry, ...]) -> "NameIndex":
    """Return the index of these entries. The texts themselves are the key, so it is never stale."""
    return NameIndex(entries)


class NameIndex:
    """The names of all works or all rooms. Matches are positions in `entries`."""

    def __init__(self, entries: Sequence[Entry]) -> None:
        self._entries = entries
        # Many works share a title, so each text is split once only.
        texts = {name for entry in entries for name in entry[1:]}
        words = {text: name_words(text) for text in texts}
        self._positions_of_name: dict[str, list[int]] = defaultdict(list)
        for position, entry in enumerate(entries):
            for name in entry[1:]:
                self._positions_of_name[words[name]].append(position)

    def matches(self, name: str) -> Matches:
        """Return the entries that match the name best. There may be none."""
        typed = name_words(name)
        if not typed.strip():  # A title may be all punctuation.
            return Matches(self._with_same_signs(name), Certainty.SURE)

        # In a script without spaces, each character counts as a word, but must keep its place.
        phrases = unspaced_runs(name)
        ways: list[tuple[Callable[[str], list[int]], Certainty]] = [
            (self._with_same_words, Certainty.SURE),
            (self._with_phrase, Certainty.SURE),
            (self._with_phrase_in_other_number, Certainty.SURE),
            (self._with_other_spaces, Certainty.GUESS),
            (partial(self._with_words_in_any_order, phrases=phrases), Certainty.GUESS),
            (self._with_text_inside_words, Certainty.GUESS),
        ]
        for find, certainty in ways:
            if positions := find(typed):
                return Matches(positions, certainty)

        near = self._with_misspelt_words(typed, phrases)
        if near.positions:
            return near
        # Text without spaces has no words to compare. In other text, a comparison letter by
        # letter would take "Blue Mug" for "Blue Jug".
        if " " not in fold(name) and (positions := self._with_misspelt_run(typed)):
            return Matches(positions, Certainty.GUESS)
        return Matches(self._with_similar_text(typed), Certainty.SUGGESTION)

    # The ways to match. Each takes the typed text as `name_words`.

    def _with_same_signs(self, name: str) -> list[int]:
        signs = fold(name)
        wordless = self._with_same_words(name_words("")) if signs else []
        return [entry for entry in wordless if signs in map(fold, self._entries[entry][1:])]

    def _with_same_words(self, typed: str) -> list[int]:
        return self._positions([typed] if typed in self._positions_of_name else [])

    def _with_phrase(self, typed: str) -> list[int]:
        return self._positions(name for name in self._positions_of_name if typed in name)

    def _with_phrase_in_other_number(self, typed: str) -> list[int]:
        pattern = re.compile(phrase_pattern(map(number_forms, typed.split())))
        names = list(filter(pattern.search, self._positions_of_name))
        return self._positions(list(filter(pattern.fullmatch, names)) or names)

    def _with_other_spaces(self, typed: str) -> list[int]:
        """Find "Mona Lisa" for "monalisa", and "Lacemaker" for "lace maker"."""
        letters = typed.replace(" ", "")
        names = [name for name, run in self._runs.items() if letters in run]
        if not names:
            return []
        # A space may come anywhere but within a number: room 1-2 is not room 12.
        units = re.findall("[0-9]+|[^ ]", typed)
        gaps = " ?".join(map(re.escape, units))
        pattern = re.compile(f" {gaps} ")
        names = [name for name in filter(pattern.search, names) if _has_numbers(name, typed)]
        return self._positions(list(filter(pattern.fullmatch, names)) or names)

    def _with_words_in_any_order(self, typed: str, phrases: Sequence[str]) -> list[int]:
        choices = [dict.fromkeys(number_forms(word), 0) for word in _telling_words(typed)]
        positions, _, _ = self._best_with(choices, phrases)
        return positions

    def _with_text_inside_words(self, typed: str) -> list[int]:
        text = typed.strip()
        names = [name for name in self._positions_of_name if text in name]
        return self._positions(name for name in names if _has_numbers(name, typed))

    def _with_misspelt_words(self, typed: str, phrases: Sequence[str]) -> Matches:
        words = _telling_words(typed)
        choices = []
        for word in words:
            near = misspellings_among(word, self._vocabulary)
            choice = near | dict.fromkeys(number_forms(word), 0)
            if self._positions_of_word.keys().isdisjoint(choice):
                return Matches([], Certainty.SUGGESTION)
            choices.append(choice)

        positions, slips, extent = self._best_with(choices, phrases)
        is_whole = extent == _Extent.WHOLE_NAME
        per_slip = _LETTERS_PER_SLIP_IN_WHOLE if is_whole else _LETTERS_PER_SLIP_IN_PART
        is_close = sum(map(len, words)) >= per_slip * slips
        return Matches(positions, Certainty.GUESS if is_close else Certainty.SUGGESTION)

    def _with_misspelt_run(self, typed: str) -> list[int]:
        from rapidfuzz import process
        from rapidfuzz.distance import OSA

        letters = typed.replace(" ", "")
        most = len(letters) // _LETTERS_PER_SLIP_IN_WHOLE
        near = process.extract(
            letters, self._runs, scorer=OSA.distance, score_cutoff=most, limit=None
        )
        names = [name for _, slips, name in near if slips == near[0][1]]
        return self._positions(name for name in names if _has_numbers(name, typed))

    def _with_similar_text(self, typed: str) -> list[int]:
        from rapidfuzz import fuzz, process

        letters = typed.replace(" ", "")
        # A short title is a part of many a typed text, so only longer ones are searched for it.
        longer = {name: run for name, run in self._runs.items() if len(run) > len(letters)}
        for runs, scorer, least in (
            (self._runs, fuzz.ratio, _SIMILARITY_OF_WHOLE),
            (longer, fuzz.partial_ratio, _SIMILARITY_OF_PART),
        ):
            similar = process.extract(letters, runs, scorer=scorer, score_cutoff=least, limit=None)
            if names := [name for _, score, name in similar if score == similar[0][1]]:
                return self._positions(names)
        return []

    # What they share.

    def _positions(self, names: Iterable[str]) -> list[int]:
        return sorted({entry for name in names for entry in self._positions_of_name[name]})

    def _best_with(
        self, choices: Sequence[_Choice], phrases: Sequence[str]
    ) -> tuple[list[int], int, _Extent]:
        """Return the best entries with a word of each choice and all the phrases.

        The fewest slips are best, and then the lowest extent. Both are returned too.
        """
        slips = self._slips_in_all(choices, phrases)
        fewest = min(slips.values(), default=0)
        nearest = sorted(entry for entry in slips if slips[entry] == fewest)
        extents = {entry: self._extent(entry, choices) for entry in nearest}
        best = min(extents.values(), default=_Extent.SCATTERED)
        return [entry for entry in nearest if extents[entry] == best], fewest, best

    def _slips_in_all(self, choices: Sequence[_Choice], phrases: Sequence[str]) -> dict[int, int]:
        slips = self._slips_of_entries(choices[0])
        for choice in choices[1:]:
            more = self._slips_of_entries(choice)
            slips = {entry: slips[entry] + more[entry] for entry in slips.keys() & more.keys()}
        for phrase in phrases:
            slips = {entry: slips[entry] for entry in slips if self._has_phrase(entry, phrase)}
        return slips

    def _has_phrase(self, position: int, phrase: str) -> bool:
        return any(phrase in name_words(text) for text in self._entries[position])

    def _slips_of_entries(self, choice: _Choice) -> dict[int, int]:
        slips = {}
        for word in sorted(choice, key=choice.__getitem__, reverse=True):  # The fewest win.
            slips.update(dict.fromkeys(self._positions_of_word.get(word, ()), choice[word]))
        return slips

    def _extent(self, position: int, choices: Sequence[_Choice]) -> _Extent:
        best = _Extent.SCATTERED
        for name in filter(None, self._entries[position][1:]):
            words = _telling_words(name_words(name))
            if all(any(word in choice for choice in choices) for word in words):
                return _Extent.WHOLE_NAME
            for start in range(len(words) - len(choices) + 1):
                if all(
                    word in choice for word, choice in zip(words[start:], choices, strict=False)
                ):
                    best = _Extent.PHRASE
        return best

    # Most names are found without these.

    @cached_property
    def _runs(self) -> dict[str, str]:
        """Each name without its spaces."""
        return {name: name.replace(" ", "") for name in self._positions_of_name}

    @cached_property
    def _positions_of_word(self) -> dict[str, list[int]]:
        """The entries that have each word, in a name or in the text that helps."""
        helping: dict[str, list[int]] = defaultdict(list)
        for position, entry in enumerate(self._entries):
            helping[entry[0]].append(position)
        texts = [(name_words(text), positions) for text, positions in helping.items()]

        having: dict[str, list[int]] = defaultdict(list)
        for text, positions in (*texts, *self._positions_of_name.items()):
            for word in text.split():
                having[word] += positions
        return having

    @cached_property
    def _vocabulary(self) -> list[str]:
        return list(self._positions_of_word)


def name_words(text: str) -> str:
    """Return `spaced_words`, with numbers set apart and without leading zeros: "G06" is "g 6"."""
    words = spaced_words(text)
    if _NUMBER.search(words) is None:
        return words
    return _NUMBER.sub(r" \1", words).replace("  ", " ")


def _telling_words(text: str) -> list[str]:
    """Return each word once, leaving out the fillers unless there is nothing else."""
    words = list(dict.fromkeys(text.split()))
    return [word for word in words if word not in _FILLERS] or words


def _has_numbers(name: str, typed: str) -> bool:
    """Whether each typed number is in the name. Room 71 is no near match of room 711."""
    return set(_NUMBER.findall(typed)) <= set(_NUMBER.findall(name))
