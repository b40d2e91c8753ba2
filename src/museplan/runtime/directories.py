"""The working directories of one solve's processes."""

import tempfile
import threading
from itertools import count
from pathlib import Path

from museplan.base.errors import InputError, Place


def label_for(planner: str) -> str:
    """Return what follows the number in the names of a planner's directories."""
    return "".join(letter if letter.isalnum() else "-" for letter in planner)


class Directories:
    """Makes numbered directories in the folder `keep`, or else in a temporary one."""

    def __init__(self, keep: Path | None) -> None:
        self._keep = keep
        self._scratch: tempfile.TemporaryDirectory[str] | None = None
        self._numbers = count(1)
        self._lock = threading.Lock()
        self._is_closed = False

    def make(self, planner: str) -> Path:
        """Make an empty directory. Raises InputError if that is not possible."""
        with self._lock:
            if self._is_closed:  # A thread that was still preparing its task must leave no trace.
                raise InterruptedError("the run has ended")
            parent = self._parent()
            try:
                return self._next_in(parent, label_for(planner))
            except OSError as error:
                cause = f"cannot write here: {error.strerror}"
                raise InputError(cause, Place(str(parent))) from None

    def close(self) -> None:
        """Remove the temporary folder, and make no more directories."""
        with self._lock:
            self._is_closed = True
            if self._scratch:
                self._scratch.cleanup()

    def _parent(self) -> Path:
        if self._keep:
            return self._keep.absolute()
        if self._scratch is None:
            self._scratch = tempfile.TemporaryDirectory(
                prefix="museplan-", ignore_cleanup_errors=True
            )
        return Path(self._scratch.name).absolute()

    def _next_in(self, parent: Path, label: str) -> Path:
        parent.mkdir(parents=True, exist_ok=True)
        while True:
            path = parent / f"{next(self._numbers):03}-{label}"
            try:
                path.mkdir()
            except FileExistsError:  # Another run keeps its files in the same place.
                continue
            return path
