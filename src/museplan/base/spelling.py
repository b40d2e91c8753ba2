"""Names that people spell in more than one way."""

import re
import unicodedata

_PUNCTUATION = re.compile(r"(?<=[^\W\d])[-–.'’](?!\d)")
_LATIN_ACCENTS = re.compile(r"(?<=[a-z])[\u0300-\u036f]+")
_SPELT_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe"})
_STROKED = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ı": "i", "æ": "ae", "œ": "oe", "þ": "th"}
)


def name_key(name: str) -> str:
    """Return a key under which different spellings of one name are equal.

    It ignores letter case, character width, spacing and a final full stop.
    """
    if not name.isascii():
        # This turns full-width letters and ligatures into plain ones.
        name = unicodedata.normalize("NFKC", name)
    words = name.casefold().split()
    return " ".join(words).removesuffix(".")


def plain_spellings(name: str) -> set[str]:
    """Return the keys of a name as it is typed without accents: Zürich gives zurich and zuerich.

    Hyphens, full stops and apostrophes after letters count as spaces.
    """
    key = unicodedata.normalize("NFC", name_key(name))
    key = " ".join(_PUNCTUATION.sub(" ", key).split())
    if key.isascii():
        return {key}
    return {_without_accents(key), _without_accents(key.translate(_SPELT_OUT))}


def _without_accents(text: str) -> str:
    # Only Latin letters lose their marks. In other scripts, a mark makes another letter.
    bare = _LATIN_ACCENTS.sub("", unicodedata.normalize("NFD", text))
    return bare.translate(_STROKED)
