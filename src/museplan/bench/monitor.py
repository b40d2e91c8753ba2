"""Measures a run's whole process tree, and holds it to its limits.

It takes samples, because the kernel's own accounts lose the time and memory of a grandchild that
is killed, and planners are usually ended that way.
"""

import subprocess
import threading
import time
from contextlib import suppress

import psutil

from museplan.bench.machine import MEGABYTE
from museplan.runtime.process_trees import process_tree, resident_bytes

_SAMPLE_SECONDS = 0.1

# How long a run may take to print its best plan, after it has reached a limit.
_TIME_GRACE_SECONDS = 5
_MEMORY_GRACE_SECONDS = 2


class Monitor:
    """Watches one process. Its clock starts when it is made."""

    def __init__(self, time_limit: float, memory_limit: int) -> None:
        self.out_of_memory = False
        self._started = time.monotonic()
        self._deadline = self._started + time_limit + _TIME_GRACE_SECONDS
        self._max_bytes = memory_limit * MEGABYTE
        self._peak_bytes = 0
        self._cpu_seconds_by_pid: dict[int, float] = {}
        self._cpu_seconds_with_reaped = 0.0

    @property
    def is_overdue(self) -> bool:
        """Whether the process has had its time and its grace, and must be killed."""
        return time.monotonic() > self._deadline

    def watch(self, process: subprocess.Popen[bytes], cancelled: threading.Event) -> None:
        """Return once the process has ended or is overdue. Raises InterruptedError if cancelled."""
        while process.poll() is None and not self.is_overdue:
            if cancelled.is_set():
                raise InterruptedError
            tree = process_tree(process.pid)
            self._sample_cpu_time(tree)
            self._peak_bytes = max(self._peak_bytes, resident_bytes(tree))
            if self._peak_bytes > self._max_bytes and not self.out_of_memory:
                self._stop_for_memory(process)
            with suppress(subprocess.TimeoutExpired):
                process.wait(_SAMPLE_SECONDS)

    def measurements(self) -> dict[str, float]:
        """Return the fields of a record that say what the run used."""
        # Each sum can only fall short: the first misses processes that lived between two
        # samples, and the second those that were killed along with their parent.
        cpu_seconds = max(sum(self._cpu_seconds_by_pid.values()), self._cpu_seconds_with_reaped)
        return {
            "wall_seconds": round(time.monotonic() - self._started, 3),
            "cpu_seconds": round(cpu_seconds, 2),
            "peak_megabytes": round(self._peak_bytes / MEGABYTE, 1),
        }

    def _sample_cpu_time(self, tree: list[psutil.Process]) -> None:
        total = 0.0
        for member in tree:
            with suppress(psutil.Error):  # It may have ended since the tree was listed.
                times = member.cpu_times()
                own = times.user + times.system
                self._cpu_seconds_by_pid[member.pid] = own
                total += own + times.children_user + times.children_system
        self._cpu_seconds_with_reaped = max(self._cpu_seconds_with_reaped, total)

    def _stop_for_memory(self, process: subprocess.Popen[bytes]) -> None:
        self.out_of_memory = True
        self._deadline = min(self._deadline, time.monotonic() + _MEMORY_GRACE_SECONDS)
        process.terminate()  # On SIGTERM, `solve` still prints its best plan.
