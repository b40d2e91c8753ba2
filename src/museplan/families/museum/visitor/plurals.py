"""The singular and plural of a word, by the regular endings of English, French and Spanish.

A stemmer would go too far: it makes "painter" and "painting" one word. These rules also give forms
that are no words, which do no harm since no title has them.
"""

# A singular's ending, and its plural's.
_ENDINGS = (
    *((ending, ending + "es") for ending in ("s", "x", "z", "ch", "sh", "o", "or", "ion")),
    *((ending, ending + "x") for ending in ("au", "eu", "ou")),
    ("y", "ies"),
    ("f", "ves"),
    ("fe", "ves"),
    ("al", "aux"),
    ("ail", "aux"),
    ("a", "ae"),
    ("agus", "agi"),
    ("man", "men"),
    ("child", "children"),
    ("person", "people"),
    ("foot", "feet"),
    ("tooth", "teeth"),
    ("goose", "geese"),
    ("mouse", "mice"),
)
_SINGULARS_IN_S = ("ss", "us", "is")  # As in glass, Venus and Paris.
_SHORTEST_NOUN = 3  # Or "as" would be the plural of "a".


def number_forms(word: str) -> set[str]:
    """Return a folded word with what may be its singular or its plural."""
    if len(word) < _SHORTEST_NOUN:
        return {word}

    forms = {word}
    if not word.endswith("s"):
        forms.add(word + "s")
    elif not word.endswith(_SINGULARS_IN_S):
        forms.add(word.removesuffix("s"))
    for singular, plural in _ENDINGS:
        if word.endswith(singular):
            forms.add(word.removesuffix(singular) + plural)
        if word.endswith(plural):
            forms.add(word.removesuffix(plural) + singular)
    return {form for form in forms if len(form) >= _SHORTEST_NOUN}
