"""Reduced-cost fixing: rules out the doors, rooms and works that no better tour can use.

Moving a column k units off its better end lowers the bound by k times its reduced cost. If that
takes the bound below the cutoff, no better tour has such a value in the column.
"""

from typing import NamedTuple

import numpy as np

from museplan.backends.lp import Optimum
from museplan.backends.mip import Ranges
from museplan.families.museum.solvers.exact.relaxation import Relaxation
from museplan.families.museum.solvers.passages import Passages
from museplan.runtime.jit import Ints

_NEGLIGIBLE_COST = 1e-9
"""A smaller reduced cost may be mere rounding noise, even in its sign."""
_SLACK_IN_STEPS = 1e-9
"""Keeps a whole quotient from being rounded down to the number below."""
_RESTART_SHARE = 0.8
"""Once less than this share of the useful rooms is left, a smaller model pays."""


class Subproblem(NamedTuple):
    """The passages and items that a tour better than the incumbent may use."""

    passages: Passages
    items: Ints


def fix_by_reduced_costs(
    relaxation: Relaxation, optimum: Optimum, cutoff: int, ranges: Ranges
) -> None:
    """Narrow the ranges to what a tour worth `cutoff` can use.

    They must be the ranges that the optimum was found in.
    """
    whole = relaxation.whole_columns
    reduced_costs = optimum.reduced_costs[:whole]
    low = ranges.low[:whole]
    high = ranges.high[:whole]

    # How far each column can leave its better end. One with a negligible cost stays free, even if
    # the bound meets the cutoff exactly: tours that are equally good differ in just such columns.
    gap = optimum.bound - cutoff
    costs = np.abs(reduced_costs)
    is_costly = costs >= _NEGLIGIBLE_COST
    steps = np.full(whole, np.inf)
    steps[is_costly] = np.floor(gap / costs[is_costly] + _SLACK_IN_STEPS)

    least = high - steps
    most = low + steps
    np.maximum(low, least, out=low, where=reduced_costs > 0)
    np.minimum(high, most, out=high, where=reduced_costs < 0)
    relaxation.close_doors(ranges)


def smaller_subproblem(relaxation: Relaxation, root: Optimum, cutoff: int) -> Subproblem | None:
    """Return what the root's ranges and multipliers still allow, if that is worth a restart."""
    high = relaxation.ranges.high
    is_open = relaxation.visited(high) > 0
    items = np.sort(relaxation.possible_items(root, cutoff))
    items = items[is_open[relaxation.item_room[items]]]

    still_useful = np.union1d(relaxation.item_room[items], relaxation.doors.required)
    if len(still_useful) >= _RESTART_SHARE * relaxation.is_useful.sum():
        return None
    passages = relaxation.doors.open_passages(relaxation.passes(high))
    return Subproblem(passages, items)
