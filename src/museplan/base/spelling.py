"""Names that people spell in more than one way."""

import unicodedata


def name_key(name: str) -> str:
    """The same for any letter case, width and spacing, and with or without a final full stop."""
    plain = name if name.isascii() else unicodedata.normalize("NFKC", name)
    return " ".join(plain.casefold().split()).removesuffix(".")
