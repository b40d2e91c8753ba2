"""Measures a run's whole process tree by samples, and holds it to its limits.

The tree's first process is museplan, which reads, validates and shortens. All others are the
planner's.

A run is *starved* if it could have computed but had no core, as on a busy machine or under a
container's quota. The time that it waited is its wall time, less its CPU time and the time in
which all its threads slept of their own accord.
"""

import subprocess
import threading
import time
from bisect import bisect_left
from contextlib import suppress
from typing import Any

import psutil

from museplan.bench.machine import MEGABYTE
from museplan.runtime.cpu_clock import CpuClock
from museplan.runtime.process_trees import process_tree

# Samples share the run's core, so they come often only while the run is young.
_SHORTEST_INTERVAL = 0.02
_LONGEST_INTERVAL = 0.1
_INTERVAL_SHARE = 1 / 25
_EXIT_POLL_SECONDS = 0.01

# How long a run may take to print its best plan, after it has reached a limit.
_TIME_GRACE_SECONDS = 5
_MEMORY_GRACE_SECONDS = 2

# A run is starved if it has waited for both this share of its wall time and so many seconds.
_STARVED_SHARE = 0.2
_STARVED_SECONDS = 0.5

_WANTS_A_CORE = (psutil.STATUS_RUNNING, psutil.STATUS_DISK_SLEEP)


class Monitor:
    """Watches one process. Its clock starts when it is made."""

    def __init__(self, time_limit: float, memory_limit: int) -> None:
        self.out_of_memory = False
        self._started = time.monotonic()
        self._deadline = self._started + time_limit + _TIME_GRACE_SECONDS
        self._max_bytes = memory_limit * MEGABYTE
        self._peak_bytes = 0
        self._planner_peak_bytes = 0
        self._cpu = CpuClock()
        self._seconds_asleep = 0.0
        self._samples = [(0.0, 0.0)]  # The wall time and the CPU time at each.

    @property
    def is_overdue(self) -> bool:
        """Whether the process has had its time and its grace, and must be killed."""
        return time.monotonic() > self._deadline

    def watch(self, process: subprocess.Popen[bytes], cancelled: threading.Event) -> None:
        """Return once the process has ended or is overdue. Raises InterruptedError if cancelled."""
        root = psutil.Process(process.pid)
        while not self.is_overdue and not _has_ended(root):
            if cancelled.is_set():
                raise InterruptedError
            self._sample(root)
            if self._peak_bytes > self._max_bytes and not self.out_of_memory:
                self._stop_for_memory(process)
            self._wait_for_next_sample(root)
        # Until it is reaped, the kernel keeps the exact times of a process that has ended.
        self._sample(root)

    def measurements(self) -> dict[str, Any]:
        """Return the fields of a record that say what the run used."""
        wall_seconds, cpu_seconds = self._samples[-1]
        waited = max(wall_seconds - cpu_seconds - self._seconds_asleep, 0)
        return {
            "wall_seconds": round(wall_seconds, 3),
            "cpu_seconds": round(cpu_seconds, 2),
            "peak_megabytes": round(self._peak_bytes / MEGABYTE, 1),
            "planner_cpu_seconds": round(self._cpu.descendant_seconds, 2),
            # A planner may have come and gone between two samples.
            "planner_megabytes": round(self._planner_peak_bytes / MEGABYTE, 1) or None,
            "waited_seconds": round(waited, 2),
            "starved": waited >= max(_STARVED_SHARE * wall_seconds, _STARVED_SECONDS),
        }

    def cpu_seconds_at(self, seconds_before_end: float) -> float:
        """Return the CPU time that the run had used so many seconds of wall time before its end."""
        moment = self._samples[-1][0] - max(seconds_before_end, 0)
        position = max(bisect_left(self._samples, (moment, 0)), 1)
        next_wall, next_cpu = self._samples[position]
        _, last_cpu = self._samples[position - 1]
        # On one core, CPU time grows no faster than wall time.
        return round(max(next_cpu - (next_wall - moment), last_cpu), 2)

    def _sample(self, root: psutil.Process) -> None:
        tree = process_tree(root.pid)
        self._cpu.sample(tree)
        self._sample_memory(tree)

        last_wall, last_cpu = self._samples[-1]
        wall = time.monotonic() - self._started
        self._samples.append((wall, self._cpu.seconds))
        idle = (wall - last_wall) - (self._cpu.seconds - last_cpu)
        # Beside a planner, museplan wakes up only to look at it, and often just when we do.
        working = tree[1:] or tree
        # Looking at every thread is slow, and needless if the run was mostly computing.
        if idle > (wall - last_wall) / 2 and not any(map(_wants_a_core, working)):
            self._seconds_asleep += idle

    def _sample_memory(self, tree: list[psutil.Process]) -> None:
        readings = []
        for member in tree:
            with suppress(psutil.Error):  # It may have ended since the tree was listed.
                readings.append(member.memory_info())
        if not readings:
            return
        own, *others = readings
        # For a moment, a new process shares museplan's memory and shows the same figures.
        planner_bytes = sum(reading.rss for reading in others if reading.vms != own.vms)
        self._planner_peak_bytes = max(self._planner_peak_bytes, planner_bytes)
        self._peak_bytes = max(self._peak_bytes, own.rss + planner_bytes)

    def _wait_for_next_sample(self, root: psutil.Process) -> None:
        now = time.monotonic()
        wanted = (now - self._started) * _INTERVAL_SHARE
        due = now + min(max(wanted, _SHORTEST_INTERVAL), _LONGEST_INTERVAL)
        while time.monotonic() < due and not _has_ended(root):
            time.sleep(_EXIT_POLL_SECONDS)

    def _stop_for_memory(self, process: subprocess.Popen[bytes]) -> None:
        self.out_of_memory = True
        self._deadline = min(self._deadline, time.monotonic() + _MEMORY_GRACE_SECONDS)
        process.terminate()  # On SIGTERM, `solve` still prints its best plan.


def _has_ended(process: psutil.Process) -> bool:
    """Unlike `Popen.poll`, this does not reap the process."""
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def _wants_a_core(process: psutil.Process) -> bool:
    """Whether any of its threads runs, or waits for a core or for memory from the disk."""
    with suppress(psutil.Error):
        if process.status() in _WANTS_A_CORE:
            return True
        # That status is only the first thread's, which in Java sleeps while another one works.
        if psutil.LINUX and process.num_threads() > 1:
            threads = (psutil.Process(thread.id) for thread in process.threads())
            return any(thread.status() in _WANTS_A_CORE for thread in threads)
    return False
