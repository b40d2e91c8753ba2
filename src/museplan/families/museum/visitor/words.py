"""Splits texts into the words by which names and likes are matched."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from itertools import groupby

# Unicode's normal forms leave these alone. The last two are Arabic letters that Persian keyboards
# have twins of.
_PLAIN_LETTERS = {
    "œ": "oe",
    "æ": "ae",
    "ø": "o",
    "ł": "l",
    "đ": "d",
    "ı": "i",
    "’": "'",
    "\u064a": "\u06cc",
    "\u0643": "\u06a9",
}
_INVISIBLE_SPACES = "\u200b\u200c"  # The zero-width space and non-joiner.

# How the Unicode names of characters begin in scripts that put no spaces between words. Korean
# has spaces, but joins particles to its nouns.
_UNSPACED_SCRIPTS = (
    *("CJK", "IDEOGRAPHIC", "HIRAGANA", "KATAKANA", "HANGUL"),
    *("THAI", "LAO", "KHMER", "MYANMAR", "TIBETAN"),
)
_MAX_REMEMBERED_CHARACTERS = 50_000


class _Translation(dict[int, str]):
    """A table for `str.translate`, which works each character out when it first meets it."""

    def __init__(self, translate: Callable[[str], str]) -> None:
        self._translate = translate

    def __missing__(self, code: int) -> str:
        text = self._translate(chr(code))
        if len(self) < _MAX_REMEMBERED_CHARACTERS:
            self[code] = text
        return text


def fold(text: str) -> str:
    """Return the text without case, accents, ligatures and surplus spaces, for matching."""
    return " ".join(_composed(text).translate(_FOLDED).split())


def spaced_words(text: str) -> str:
    """Return the folded words without punctuation, with one space before and after each.

    So one such text is in another just if its words stand there whole and in a row. In a script
    without spaces, such as Chinese, each character counts as a word.
    """
    words = _composed(text).translate(_SPACED).split()
    return f" {' '.join(words)} "


def spellings(text: str) -> list[str]:
    """Return the text, and if it has invisible spaces, as Persian does, also without them."""
    if text.isascii() or not any(space in text for space in _INVISIBLE_SPACES):
        return [text]
    return [text, re.sub(f"[{_INVISIBLE_SPACES}]", "", text)]


def unspaced_runs(text: str) -> list[str]:
    """Return each stretch of the text that is in a script without spaces, as `spaced_words`."""
    stretches = groupby(fold(text), _is_unspaced)
    return [spaced_words("".join(run)) for is_unspaced, run in stretches if is_unspaced]


def phrase_pattern(choices: Iterable[Iterable[str]]) -> str:
    """Return a regular expression for `spaced_words` in a row, each one of a choice of words."""
    groups = ["|".join(map(re.escape, sorted(words))) for words in choices]
    return " " + "".join(f"(?:{group}) " for group in groups)


def _composed(text: str) -> str:
    return text if text.isascii() else unicodedata.normalize("NFKC", text)


def _is_unspaced(character: str) -> bool:
    return unicodedata.name(character, "").startswith(_UNSPACED_SCRIPTS)


def _folded_character(character: str) -> str:
    if character in _INVISIBLE_SPACES:
        return " "
    if unicodedata.category(character) == "Cf":  # Joiners, soft hyphens and marks of direction.
        return ""
    if _is_unspaced(character):  # Their marks are no accents: they make other words.
        return character
    # Split the letter from its accents, and drop the accents.
    decomposed = unicodedata.normalize("NFKD", character.casefold())
    signs = [sign for sign in decomposed if not unicodedata.combining(sign)]
    return "".join(_PLAIN_LETTERS.get(sign, sign) for sign in signs)


def _spaced_character(character: str) -> str:
    category = unicodedata.category(character)
    if category.startswith("P") or category in ("Cc", "Sk"):  # Sk: an accent used as apostrophe.
        return " "
    if category.startswith("S") or _is_unspaced(character):
        return f" {character} "
    return _folded_character(character)


_FOLDED = _Translation(_folded_character)
_SPACED = _Translation(_spaced_character)
