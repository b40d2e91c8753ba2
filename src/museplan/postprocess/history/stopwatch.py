"""Measures the processor time that goes into explaining, apart from that of the replay."""

import time


class Stopwatch:
    """Adds up the time that is spent inside its `with` blocks."""

    def __init__(self) -> None:
        self.seconds = 0.0
        self._started = 0.0

    def __enter__(self) -> None:
        self._started = time.process_time()

    def __exit__(self, *_: object) -> None:
        self.seconds += time.process_time() - self._started
