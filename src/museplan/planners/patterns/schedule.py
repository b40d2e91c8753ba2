"""Shares time among kinds of formula, since no kind suits all tasks.

Cheap kinds go first. After that each gets a share that grows with what it has gained so far.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from math import sqrt
from typing import Generic, TypeVar

Kind = TypeVar("Kind")

_SECONDS_PER_ACTION = 0.0003
"""About what it takes to write, read and solve an easy formula, for each action in it."""
_CHECK_SECONDS = 0.1
GROWTH = 1.3
"""Of a time limit that has been reached."""


@dataclass
class Record(Generic[Kind]):
    """How one kind of formula has fared."""

    kind: Kind
    last_seconds: float
    """What its last try took, or at first an estimate."""
    seconds: float = 0.0
    gain: float = 0.0
    patience: float = 1.0
    """A factor on the time for a check."""

    def charge(self, seconds: float, gain: float) -> None:
        self.last_seconds = seconds
        self.seconds += seconds
        self.gain += gain

    def check_seconds(self, actions: int) -> float:
        """Return the CPU time for one check of a formula with so many actions."""
        return self.patience * (_CHECK_SECONDS + actions * _SECONDS_PER_ACTION)


def new_record(kind: Kind, actions: int) -> Record[Kind]:
    """Return the record of an untried kind, whose formulas have about so many actions."""
    return Record(kind, actions * _SECONDS_PER_ACTION)


def next_of(records: Iterable[Record[Kind]]) -> Record[Kind]:
    """Return the one that is furthest behind its share."""

    def load(record: Record[Kind]) -> float:
        # The root keeps a kind that works from starving one that would work better.
        return (record.seconds + record.last_seconds) / sqrt(1 + record.gain)

    return min(records, key=load)
