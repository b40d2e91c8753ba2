"""Recognises `(at start ...)`, `(over all ...)` and `(at end ...)`.

A predicate may be called `at`, and an object `start`. But the arguments of a fact are words, so a
list after the two words shows that they are a moment.
"""

from museplan.pddl.durative import Moment
from museplan.pddl.reader.syntax import Node

_BY_LETTERS = {moment.replace(" ", ""): moment for moment in Moment}


def moment_of(node: Node) -> Moment | None:
    """Return the moment with which a list begins. `overall` and `at-start` count as well."""
    words = opening_words(node)
    if len(words) == len(node):
        return None
    letters = "".join(words).replace("-", "").replace("_", "")
    return _BY_LETTERS.get(letters)


def opening_words(node: Node) -> list[str]:
    """Return the words before the first inner list."""
    words = []
    for item in node:
        if isinstance(item, Node):
            break
        words.append(item)
    return words


def has_moment_inside(node: Node) -> bool:
    """Whether a moment stands anywhere below this list."""
    inner = (item for item in node if isinstance(item, Node))
    return any(moment_of(item) or has_moment_inside(item) for item in inner)
