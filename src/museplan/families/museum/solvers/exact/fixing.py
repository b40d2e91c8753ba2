"""Rules out doors, rooms and works by their reduced costs."""

from typing import NamedTuple

import numpy as np

from museplan.families.museum.solvers.exact.lp import Optimum
from museplan.families.museum.solvers.exact.relaxation import Relaxation
from museplan.families.museum.solvers.network import Paths
from museplan.runtime.jit import Floats, Ints

_RESTART_SHARE = 0.8


class Rest(NamedTuple):
    """The arcs and items that a tour better than the incumbent may use."""

    paths: Paths
    items: Ints


def fix(relaxation: Relaxation, optimum: Optimum, cutoff: int, low: Floats, high: Floats) -> None:
    """Narrow the ranges, which are the optimum's own, to what a tour worth `cutoff` can use."""
    reduced = optimum.reduced[: relaxation.whole]
    steps = np.floor((optimum.bound - cutoff) / np.maximum(np.abs(reduced), 1e-9) + 1e-9)
    lows, highs = low[: relaxation.whole], high[: relaxation.whole]
    least, most = highs - steps, lows + steps
    np.maximum(lows, least, out=lows, where=reduced > 0)
    np.minimum(highs, most, out=highs, where=reduced < 0)
    relaxation.close_doors(high)


def what_remains(relaxation: Relaxation, root: Optimum, cutoff: int) -> Rest | None:
    """What the root's ranges and multipliers still allow, if many rooms have lost their use."""
    items = np.sort(relaxation.items_within(root, cutoff))
    items = items[relaxation.visited(relaxation.high)[relaxation.item_room[items]] > 0]
    useful = np.union1d(relaxation.item_room[items], relaxation.doors.required)
    if len(useful) >= _RESTART_SHARE * relaxation.useful.sum():
        return None
    return Rest(relaxation.doors.paths_through(relaxation.passes(relaxation.high)), items)
