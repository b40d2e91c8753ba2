"""Ctrl-C, SIGTERM and the time limit, for a command that must still print its best result."""

import signal
import time
from types import FrameType

from museplan.runtime.run import Run

_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
_GRACE_SECONDS = 1.0
_MAX_TIMER = 10**8


class Stopper:
    """Asks the run to stop. Work that does not ask, such as reading, gets a KeyboardInterrupt."""

    def __init__(self, time_limit: float) -> None:
        # Starting the interpreter is all computation, so its CPU time is close to its wall time.
        self.started = time.monotonic() - time.process_time()
        self.run: Run | None = None
        self.signalled = False
        self._time_limit = time_limit

    def __enter__(self) -> "Stopper":
        for number in _SIGNALS:
            if number != signal.SIGHUP or signal.getsignal(number) is not signal.SIG_IGN:  # nohup
                signal.signal(number, self._cancel)
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        if 0 < self._time_limit < _MAX_TIMER:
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
        return (
            "interrupted" if self.signalled else f"reached the time limit of {self._time_limit:g} s"
        )

    def _cancel(self, _number: int, _frame: FrameType | None) -> None:
        if self.signalled:
            return
        self.signalled = True
        if self.run is None:
            raise KeyboardInterrupt
        self.run.cancel()
        signal.setitimer(signal.ITIMER_REAL, _GRACE_SECONDS)
