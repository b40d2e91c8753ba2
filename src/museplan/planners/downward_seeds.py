"""Passes a seed to Fast Downward and SymK, which have no option for one.

Each random component of a search, such as `ipdb()`, has its own argument `random_seed` instead.
The components here are those that `downward --help` lists with that argument.
"""

import re
from collections.abc import Iterator

_ALWAYS_RANDOM = frozenset(
    (
        *("cegar_pattern", "disjoint_cegar", "multiple_cegar", "random_pattern", "random_patterns"),
        *("genetic", "hillclimbing", "ipdb", "diverse_potentials", "sample_based_potentials"),
        *("exact", "linear", "shrink_fh", "shrink_random", "single_random"),
        *("epsilon_greedy", "pareto", "type_based"),
    )
)
_RANDOM_ON_REQUEST = frozenset(
    ("cegar", "goals", "landmarks", "lazy", "lazy_greedy", "lazy_wastar", "total_order")
)
_REQUEST = re.compile(r"randomize_successors\s*=\s*true|\brandom\b")

_TOKEN = re.compile(r'"[^"]*"|(?P<name>\w*)\s*\(|(?P<end>\))|\w+|.', re.DOTALL)


def is_random(search: str) -> bool:
    """Whether a search has a random component whose seed the user has left open."""
    return any(True for _ in _open_components(search))


def with_seed(search: str, seed: int) -> str:
    """Return the search with the seed in each such component."""
    # From the back, so that an insertion does not move the positions that are still to come.
    for end, arguments in reversed(list(_open_components(search))):
        comma = "," if arguments.strip() else ""
        search = f"{search[:end]}{comma}random_seed={seed}{search[end:]}"
    return search


def _open_components(search: str) -> Iterator[tuple[int, str]]:
    """Yield the position of each one's closing bracket, and its own arguments."""
    names: list[str] = []
    arguments = [""]  # For each open bracket, the text in it without that of inner brackets.
    for token in _TOKEN.finditer(search):
        if token["name"] is not None:
            arguments[-1] += token["name"]
            names.append(token["name"].lower())
            arguments.append("")
        elif token["end"] and names:
            own = arguments.pop().lower()
            if _lacks_seed(names.pop(), own):
                yield token.start(), own
        else:
            arguments[-1] += token[0]


def _lacks_seed(component: str, arguments: str) -> bool:
    if "random_seed" in arguments:
        return False
    if component in _RANDOM_ON_REQUEST:
        return bool(_REQUEST.search(arguments))
    return component in _ALWAYS_RANDOM
