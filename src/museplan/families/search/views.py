"""A walk as a table for the terminal."""

from museplan.base.terminal import columns
from museplan.families.search import check
from museplan.families.search.model import Search, Walk

_HEADER = ("Step", "Cell", "Found then", "So far")
_NUMERIC_COLUMNS = (0, 2, 3)


def steps_table(search: Search, walk: Walk) -> str:
    """Return a line for each step, with the probability of finding the object then and by then."""
    successes = check.successes(search, walk)
    rows = [_HEADER, ("start", search.cells[search.start], "", "")]
    so_far = 0.0
    for index, cell in enumerate(walk):
        found = float(successes[index])
        so_far += found
        rows.append((str(index + 1), search.cells[cell], f"{found:.4f}", f"{so_far:.4f}"))

    table = columns(rows, right=_NUMERIC_COLUMNS)
    if not any(successes):
        table += "This path cannot find the object.\n"
    return table
