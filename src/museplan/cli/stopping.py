"""Ctrl-C, SIGTERM and the time limit, for a command that must still print its best result."""

import signal
import time
from types import FrameType
from typing import Self

from museplan.runtime.run import Run

_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
_GRACE_SECONDS = 1.0
"""How long a run may take to stop by itself, before it is interrupted."""
_LONGEST_TIMER = 10**8


class Stopper:
    """Stops a command's work at a signal or at the time limit. Use it as a context manager.

    Once `run` is set, a signal cancels that run, which then ends with its best plan. Work that
    does not look at a run, such as reading the input, gets a KeyboardInterrupt.
    """

    def __init__(self, time_limit: float) -> None:
        # Starting the interpreter is all computation, so its CPU time is close to its wall time.
        self.started = time.monotonic() - time.process_time()
        self.run: Run | None = None
        self._signalled = False
        self._time_limit = time_limit

    def __enter__(self) -> Self:
        for number in _SIGNALS:
            under_nohup = number == signal.SIGHUP and signal.getsignal(number) is signal.SIG_IGN
            if not under_nohup:
                signal.signal(number, self._cancel)
        signal.signal(signal.SIGALRM, signal.default_int_handler)  # Raises KeyboardInterrupt.
        if 0 < self._time_limit < _LONGEST_TIMER:
            signal.setitimer(signal.ITIMER_REAL, self._time_limit + _GRACE_SECONDS)
        return self

    def __exit__(self, *_: object) -> None:
        signal.setitimer(signal.ITIMER_REAL, 0)
        for number in _SIGNALS:
            signal.signal(number, signal.SIG_IGN)  # All that is left is to print.

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def reason(self) -> str:
        """Why the work was stopped."""
        if self._signalled:
            return "interrupted"
        return f"reached the time limit of {self._time_limit:g} s"

    def _cancel(self, _number: int, _frame: FrameType | None) -> None:
        if self._signalled:  # A second Ctrl-C must not cost the user the best plan.
            return
        self._signalled = True
        if self.run is None:
            raise KeyboardInterrupt
        self.run.cancel()
        signal.setitimer(signal.ITIMER_REAL, _GRACE_SECONDS)
