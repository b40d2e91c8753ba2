"""The CPU time of a process together with all that it starts.

It takes samples, because the kernel's own accounts lose the time of a grandchild that is killed,
and planners are usually ended that way.
"""

import math
import os
import threading
import time
from contextlib import suppress

import psutil

from museplan.runtime.process_trees import process_tree

_FRESH_SECONDS = 0.1  # Walking a process tree takes far longer than reading the clock.


class CpuClock:
    """Adds up the samples of one process tree."""

    def __init__(self) -> None:
        self.root_seconds = 0.0
        """The time of the tree's first process alone."""
        self._by_descendant: dict[int, float] = {}
        self._with_reaped = 0.0

    @property
    def descendant_seconds(self) -> float:
        """The time of all that the first process has started."""
        # Each sum can only fall short: the first misses processes that lived between two
        # samples, and the second those that were killed along with their parent.
        return max(sum(self._by_descendant.values()), self._with_reaped)

    @property
    def seconds(self) -> float:
        return self.root_seconds + self.descendant_seconds

    def sample(self, tree: list[psutil.Process]) -> None:
        """Read the times of a `process_tree`."""
        with_reaped = 0.0
        for member in tree:
            with suppress(psutil.Error):  # It may have ended since the tree was listed.
                times = member.cpu_times()
                own = times.user + times.system
                with_reaped += times.children_user + times.children_system
                if member is tree[0]:
                    self.root_seconds = own
                else:
                    self._by_descendant[member.pid] = own
                    with_reaped += own
        self._with_reaped = max(self._with_reaped, with_reaped)


class _OwnClock:
    """The clock of this process, which any thread may read as often as it likes."""

    def __init__(self) -> None:
        self._clock = CpuClock()
        self._lock = threading.Lock()
        self._sampled_at = -math.inf

    def read(self) -> float:
        with self._lock:
            if time.monotonic() >= self._sampled_at + _FRESH_SECONDS:
                self._clock.sample(process_tree(os.getpid()))
                self._sampled_at = time.monotonic()
            return self._clock.seconds


_OWN_CLOCK = _OwnClock()


def cpu_seconds_used() -> float:
    """Return the CPU time of this process and all that it has started."""
    return _OWN_CLOCK.read()
