"""A solver's best schedule and best bound, of which it sends each improvement to its caller."""

import threading
from collections.abc import Callable

from museplan.families.shops.model import Schedule, Shop
from museplan.runtime.result import Outcome, Status

Send = Callable[[Schedule | int], object]
"""Takes a better schedule, or a value that no schedule beats."""


class Incumbent:
    """Several threads may use it at once."""

    def __init__(self, send: Send, shop: Shop, first_only: bool = False) -> None:
        self.schedule: Schedule | None = None
        self.value: int | None = None
        self.bound = 0
        self._send = send
        self._shop = shop
        self._first_only = first_only
        self._lock = threading.Lock()

    @property
    def is_optimal(self) -> bool:
        return self.value is not None and self.value <= self.bound

    @property
    def is_enough(self) -> bool:
        """Whether the solver has done all that it was asked to."""
        return self.is_optimal or (self._first_only and self.value is not None)

    def offer(self, schedule: Schedule) -> int:
        """Keep a valid schedule if it is the best so far, and return the best value."""
        value = self._shop.value(schedule)
        with self._lock:
            if self.value is None or value < self.value:
                self.schedule = schedule
                self.value = value
                self._send(schedule)
            return self.value

    def prove(self, bound: int) -> None:
        with self._lock:
            if bound > self.bound:
                self.bound = bound
                self._send(bound)

    def outcome(self, nodes: int | None = None) -> Outcome:
        """Return how a solver ends that has a schedule."""
        return Outcome(Status.OPTIMAL if self.is_optimal else Status.SOLVED, nodes=nodes)
