"""The machine that a run is on: its description, and a core for the run alone."""

import fcntl
import os
import platform
import re
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import IO

import psutil

MEGABYTE = 2**20
_GIGABYTE = 2**30

_CAN_PIN = hasattr(os, "sched_setaffinity")  # Only Linux can.
_RETRY_SECONDS = 0.05


def usable_cores() -> list[int]:
    """Return the numbers of the cores that this thread may use."""
    if _CAN_PIN:
        return sorted(os.sched_getaffinity(0))
    return list(range(os.cpu_count() or 1))


def capacity(memory_limit: int) -> int:
    """Return how many runs can each have a core and so many megabytes, but at least one."""
    fit_in_memory = psutil.virtual_memory().total // (memory_limit * MEGABYTE)
    return max(1, min(len(usable_cores()), fit_in_memory))


@cache
def describe() -> dict[str, str]:
    """Return what a record says about the machine."""
    return {
        "host": platform.node(),
        "system": f"{platform.system()} {platform.machine()}",
        "processor": _processor_name(),
        "cores": str(os.cpu_count()),
        "memory": f"{psutil.virtual_memory().total / _GIGABYTE:.0f} GB",
        "python": platform.python_version(),
    }


def _processor_name() -> str:
    # On Linux, `platform.processor` gives only the architecture, or nothing.
    with suppress(OSError):
        model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
        if model:
            return model[1]
    return platform.processor()


@contextmanager
def own_core(cancelled: threading.Event) -> Iterator[None]:
    """Wait for a core that no other run of this user holds, and pin this thread to it.

    Processes that the thread starts stay on that core. Raises InterruptedError if `cancelled`
    is set first.
    """
    allowed = usable_cores()
    core, lock = _wait_for_core(allowed, cancelled)
    with lock:
        _pin([core])
        try:
            yield
        finally:
            _pin(allowed)


def _wait_for_core(cores: list[int], cancelled: threading.Event) -> tuple[int, IO[str]]:
    """Return a free core, with an open file that reserves it until the file is closed."""
    # File locks reach across benches and dask workers, and end even if their holder is killed.
    # The host is in the name because the machines of a cluster may share this directory.
    folder = Path(tempfile.gettempdir()) / f"museplan-cores-{os.getuid()}-{platform.node()}"
    folder.mkdir(mode=0o700, exist_ok=True)

    while not cancelled.is_set():
        for core in cores:
            lock = (folder / str(core)).open("a")
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                lock.close()
            else:
                return core, lock
        cancelled.wait(_RETRY_SECONDS)
    raise InterruptedError


def _pin(cores: list[int]) -> None:
    if _CAN_PIN:
        os.sched_setaffinity(0, cores)  # On Linux this sets only the calling thread.
