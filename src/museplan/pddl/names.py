"""PDDL names for users' ids, which may be any text."""

import re
from collections import Counter
from collections.abc import Sequence

_NAME = re.compile(r"[a-z][a-z0-9_-]{0,59}")


def pddl_names(**ids: Sequence[str]) -> list[list[str]]:
    """For each kind of object, distinct names: the id in lower case, or else kind and number."""
    counts = Counter(given.lower() for each in ids.values() for given in each)

    def name(kind: str, number: int, given: str) -> str:
        if counts[given] == 1 and _NAME.fullmatch(given):
            return given
        made = f"{kind}{number}"
        while made in counts:
            made += "_"
        return made

    return [
        [name(kind, number, given.lower()) for number, given in enumerate(each)]
        for kind, each in ids.items()
    ]
