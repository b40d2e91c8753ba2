"""The kinds of formula with which the search tries to make progress."""

from sys import maxsize
from typing import NamedTuple

from museplan.planners.patterns.encoding import Rolling

_FEW = Rolling(max_times=31)
_SOME = Rolling(max_times=1000)
_BINARY = Rolling(max_times=1000, digits=6)
_MANY = Rolling(max_times=50_000, digits=12)

_ACTIONS_PER_WIDTH = 50
"""About how large a sample is."""


class Tactic(NamedTuple):
    width: int | None
    """The achievers that a sample takes for each change, or None for all relevant actions."""
    passes: int
    """How often the pattern is repeated."""
    undone: int
    """How many repeats at the end of the trace are open to change."""
    rolling: Rolling

    def size(self, actions: int) -> int:
        """Estimate the actions in its formula, for a task with so many relevant ones."""
        if self.width:
            actions = min(actions, _ACTIONS_PER_WIDTH * self.width)
        return actions * self.passes


TACTICS = (
    Tactic(width=None, passes=1, undone=0, rolling=_SOME),
    Tactic(width=None, passes=2, undone=0, rolling=_SOME),
    Tactic(width=None, passes=4, undone=0, rolling=_FEW),
    Tactic(width=None, passes=2, undone=0, rolling=_MANY),
    Tactic(width=None, passes=8, undone=0, rolling=_BINARY),
    Tactic(width=None, passes=2, undone=8, rolling=_SOME),
    Tactic(width=None, passes=4, undone=maxsize, rolling=_SOME),
    Tactic(width=None, passes=32, undone=maxsize, rolling=_MANY),
    Tactic(width=1, passes=2, undone=0, rolling=_SOME),
    Tactic(width=1, passes=4, undone=0, rolling=_BINARY),
    Tactic(width=2, passes=3, undone=0, rolling=_SOME),
    Tactic(width=4, passes=2, undone=0, rolling=_FEW),
    Tactic(width=16, passes=1, undone=0, rolling=_SOME),
    Tactic(width=1, passes=4, undone=4, rolling=_SOME),
    Tactic(width=2, passes=4, undone=16, rolling=_FEW),
)
