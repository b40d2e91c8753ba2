"""A planner's place on the machine, through which a portfolio pauses and resumes it.

Pausing sends SIGSTOP to the process group of the planner, so that no work is lost. The planner's
own thread attaches its processes and reports their memory; the portfolio's thread does the rest.
"""

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress


class Slot:
    """A new slot is running. A planner that works alone has one that is never paused."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._groups: dict[int, int] = {}  # The resident bytes of each process group.
        self._evicted: set[int] = set()
        self._running = threading.Event()
        self._running.set()
        self._closed = False

    @property
    def is_paused(self) -> bool:
        return not self._running.is_set()

    @property
    def is_closed(self) -> bool:
        return self._closed

    @property
    def has_process(self) -> bool:
        return bool(self._groups)

    @property
    def resident_bytes(self) -> int:
        """The memory of its processes when last measured, without those that are to end."""
        with self._lock:
            return sum(used for group, used in self._groups.items() if group not in self._evicted)

    # What the planner's thread does.

    @contextmanager
    def holding(self, group: int) -> Iterator[None]:
        """Let a process group be paused and resumed with the slot, during the block."""
        with self._lock:
            self._groups[group] = 0
            if self.is_paused:
                self._signal(signal.SIGSTOP)
        try:
            yield
        finally:
            with self._lock:
                del self._groups[group]
                self._evicted.discard(group)

    def note_memory(self, group: int, resident_bytes: int) -> None:
        with self._lock:
            self._groups[group] = resident_bytes

    def is_evicted(self, group: int) -> bool:
        return group in self._evicted

    def wait_while_paused(self, seconds: float) -> None:
        """Sleep until the slot is resumed or closed, but for at most so many seconds."""
        self._running.wait(seconds)

    # What the portfolio does.

    def pause(self) -> None:
        with self._lock:
            self._running.clear()
            self._signal(signal.SIGSTOP)

    def resume(self) -> None:
        with self._lock:
            self._signal(signal.SIGCONT)
            self._running.set()

    def evict(self) -> None:
        """Ask that its processes end for lack of memory. The planner may then start others."""
        with self._lock:
            self._evicted.update(self._groups)

    def close(self) -> None:
        """Ask the planner to stop for good."""
        self._closed = True
        self._running.set()  # Its thread wakes up, and kills its processes.

    def _signal(self, number: signal.Signals) -> None:
        for group in self._groups:
            with suppress(ProcessLookupError, PermissionError):  # It may have just ended.
                os.killpg(group, number)
