"""The kinds of formula that the search tries, and which of them is next.

No kind suits all tasks. So each gets a share of the time, which grows with the progress that it
has made. Cheap ones go first.
"""

from dataclasses import dataclass
from math import sqrt
from sys import maxsize
from typing import NamedTuple

from museplan.planners.patterns.encoding import Rolling

_FEW = Rolling(max_times=31)
_SOME = Rolling(max_times=1000)
_BINARY = Rolling(max_times=1000, digits=6)
_MANY = Rolling(max_times=50_000, digits=12)

_SECONDS_PER_ACTION = 0.0003
"""About what it takes to write, read and solve an easy formula, for each action in it."""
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


@dataclass
class Record:
    """How a tactic has fared."""

    tactic: Tactic
    last_seconds: float
    """What its last try took, or at first an estimate."""
    seconds: float = 0.0
    gain: float = 0.0
    patience: float = 1.0
    """A factor on its time for a check, which grows when that does not suffice."""
    is_refuted: bool = False
    """Whether it is of no use to try it again from the present trace."""

    def charge(self, seconds: float, gain: float) -> None:
        self.last_seconds = seconds
        self.seconds += seconds
        self.gain += gain

    @property
    def price(self) -> float:
        # The root keeps a tactic that works from starving one that would work better.
        return (self.seconds + self.last_seconds) / sqrt(1 + self.gain)


class Schedule:
    def __init__(self, actions: int) -> None:
        self._records = []
        for tactic in TACTICS:
            size = actions
            if tactic.width:
                size = min(actions, _ACTIONS_PER_WIDTH * tactic.width)
            self._records.append(Record(tactic, size * tactic.passes * _SECONDS_PER_ACTION))

    def next(self) -> Record | None:
        """Return the tactic to try, or None if all that take every action are refuted."""
        records = [record for record in self._records if not record.is_refuted]
        if all(record.tactic.width for record in records):
            return None
        return min(records, key=lambda record: record.price)

    def reopen(self) -> None:
        """Note that the trace has changed, so that every tactic is worth a try again."""
        for record in self._records:
            record.is_refuted = False
