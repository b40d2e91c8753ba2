"""Names that people spell in more than one way."""

import unicodedata


def name_key(name: str) -> str:
    """Return a key under which different spellings of one name are equal.

    It ignores letter case, character width, spacing and a final full stop.
    """
    if not name.isascii():
        # This turns full-width letters and ligatures into plain ones.
        name = unicodedata.normalize("NFKC", name)
    words = name.casefold().split()
    return " ".join(words).removesuffix(".")
