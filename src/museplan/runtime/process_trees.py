"""A process with all that it has started, and the memory that they use."""

import os
import time
from contextlib import suppress
from pathlib import Path

import psutil

# psutil finds children by reading about every process on the machine, and we ask ten times a
# second. Most Linux kernels list each thread's children themselves.
_KERNEL_LISTS_CHILDREN = Path(f"/proc/self/task/{os.getpid()}/children").exists()
_LOOK_SECONDS = 0.1


def process_tree(pid: int) -> list[psutil.Process]:
    """Return a process and all its descendants, or nothing if it has ended."""
    try:
        root = psutil.Process(pid)
        if not _KERNEL_LISTS_CHILDREN:
            return [root, *root.children(recursive=True)]
    except psutil.Error:
        return []

    tree = [root]
    for child in _children(pid):
        tree += process_tree(child)
    return tree


def resident_bytes(processes: list[psutil.Process]) -> int:
    """Return the physical memory that the processes use together."""
    total = 0
    for process in processes:
        with suppress(psutil.Error):  # It may have ended meanwhile.
            total += process.memory_info().rss
    return total


class Descendants:
    """Remembers what a process starts, so that even those that detach themselves can be ended."""

    def __init__(self, pid: int) -> None:
        self._pid = pid
        self._seen: set[psutil.Process] = set()
        self._next_look = 0.0

    def look(self) -> None:
        """Note the present ones. Call it as often as you like."""
        if time.monotonic() >= self._next_look:
            self._seen.update(process_tree(self._pid))
            self._next_look = time.monotonic() + _LOOK_SECONDS

    def kill(self) -> None:
        for process in self._seen:
            with suppress(psutil.Error):  # psutil also refuses if the number is now another's.
                process.kill()


def _children(pid: int) -> list[int]:
    children: list[int] = []
    with suppress(OSError):  # The process, or below one of its threads, may have ended meanwhile.
        for thread in Path(f"/proc/{pid}/task").iterdir():
            with suppress(OSError):
                children += map(int, (thread / "children").read_bytes().split())
    return children
