"""The machine that a run is on, and one of its cores for the run alone."""

import fcntl
import os
import platform
import re
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import psutil

_CAN_PIN = hasattr(os, "sched_setaffinity")


def cores() -> list[int]:
    """The cores that this process may use."""
    return sorted(os.sched_getaffinity(0)) if _CAN_PIN else list(range(os.cpu_count() or 1))


def parallel_runs(memory_limit: int) -> int:
    """As many runs as have a core and their memory."""
    return max(1, min(len(cores()), psutil.virtual_memory().total // (memory_limit * 2**20)))


@cache
def describe() -> dict[str, str]:
    processor = platform.processor()
    with suppress(OSError):
        named = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
        processor = named[1] if named else processor
    return {
        "host": platform.node(),
        "system": f"{platform.system()} {platform.machine()}",
        "processor": processor,
        "cores": str(os.cpu_count()),
        "memory": f"{psutil.virtual_memory().total / 2**30:.0f} GB",
        "python": platform.python_version(),
    }


@contextmanager
def own_core(cancelled: Callable[[], bool]) -> Iterator[None]:
    """Wait for a core that no other run of this user holds. What this thread starts stays on it."""
    allowed = cores()
    folder = Path(tempfile.gettempdir()) / f"museplan-cores-{os.getuid()}-{platform.node()}"
    folder.mkdir(mode=0o700, exist_ok=True)
    while not cancelled():
        for core in allowed:
            with (folder / str(core)).open("a") as lock:
                try:
                    fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                except BlockingIOError:
                    continue
                _pin([core])
                try:
                    yield
                finally:
                    _pin(allowed)
                return
        time.sleep(0.05)
    raise InterruptedError


def _pin(chosen: list[int]) -> None:
    if _CAN_PIN:
        os.sched_setaffinity(0, chosen)  # On Linux this sets only the calling thread.
