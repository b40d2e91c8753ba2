"""The intervals in which a literal holds, if only timed initial literals change it."""

from collections.abc import Iterable
from typing import NamedTuple

from museplan.base.numbers import Number


class Window(NamedTuple):
    """An interval in which a literal holds."""

    start: Number | None
    """None if it holds in the initial state."""
    end: Number | None
    """None if it holds for ever."""


def windows(holds_initially: bool, switches: Iterable[tuple[Number, bool]]) -> list[Window]:
    """Return a literal's windows, given the times at which it is made true or false, in order."""
    found = [Window(None, None)] if holds_initially else []
    is_open = holds_initially
    for time, holds in switches:
        if holds and not is_open:
            found.append(Window(time, None))
        elif is_open and not holds:
            found[-1] = Window(found[-1].start, time)
        is_open = holds
    return found
