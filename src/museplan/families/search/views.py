"""A walk for the terminal."""

from itertools import accumulate

from museplan.base.terminal import columns
from museplan.families.search import check
from museplan.families.search.model import Search, Walk


def steps_table(search: Search, walk: Walk) -> str:
    found = [float(chance) for chance in check.successes(search, walk)]
    rows = [("Step", "Cell", "Found then", "So far"), ("start", search.cells[search.start], "", "")]
    for step, (cell, now, total) in enumerate(zip(walk, found, accumulate(found), strict=True), 1):
        rows.append((str(step), search.cells[cell], f"{now:.4f}", f"{total:.4f}"))
    hopeless = "This path cannot find the object.\n" * (not any(found))
    return columns(rows, right=[0, 2, 3]) + hopeless
