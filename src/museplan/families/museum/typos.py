"""Tells a slip of the keyboard from another word.

A slip adds, drops or changes a letter, or swaps two neighbours. Their least number is the optimal
string alignment distance, which RapidFuzz computes.
"""

import re
from collections.abc import Iterable, Sequence

# One slip turns most short words into other words.
_LETTERS_FOR_ONE_SLIP = 4
_LETTERS_FOR_TWO_SLIPS = 8

_NUMBER = re.compile(r".*\d.*|[ivx]+")


def allowed_slips(word: str) -> int:
    """Return the number of slips after which the word can still be recognised."""
    if _NUMBER.fullmatch(word):  # Room 711 is no slip for room 712, nor Louis XIII for Louis VIII.
        return 0
    if len(word) >= _LETTERS_FOR_TWO_SLIPS:
        return 2
    return 1 if len(word) >= _LETTERS_FOR_ONE_SLIP else 0


def misspelt_from(typed: str, words: Iterable[str]) -> str | None:
    """Return the nearest of the words that `typed` may be a misspelling of, or None."""
    candidates = [word for word in words if _has_similar_letters(typed, word)]
    if not candidates:  # As for most museums, whose tours then need not wait for the import.
        return None

    from rapidfuzz.distance import OSA

    slips = {word: OSA.distance(typed, word) for word in candidates}
    near = [word for word in candidates if slips[word] <= allowed_slips(word)]
    return min(near, key=lambda word: (slips[word], word), default=None)


def misspellings_among(typed: str, words: Sequence[str]) -> dict[str, int]:
    """Return all the words that `typed` may be a misspelling of, each with its number of slips."""
    from rapidfuzz import process
    from rapidfuzz.distance import OSA

    most = allowed_slips(typed)
    near = process.extract(typed, words, scorer=OSA.distance, score_cutoff=most, limit=None)
    return {word: int(slips) for word, slips, _ in near if slips <= allowed_slips(word)}


def _has_similar_letters(typed: str, word: str) -> bool:
    """A quick test that every misspelling passes: a slip brings or loses one letter at most."""
    allowed = allowed_slips(word)
    if abs(len(typed) - len(word)) > allowed:
        return False
    return len(set(typed) - set(word)) <= allowed and len(set(word) - set(typed)) <= allowed
