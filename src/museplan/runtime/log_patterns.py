"""Reads figures, such as the number of expanded states, from a planner's logs."""

import math
import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

EXPANSIONS = "expansions"
EVALUATIONS = "evaluations"
SEARCH_TIME = "search_time"
REPORTED_TIME = "reported_time"
"""The seconds that a planner says it took in all."""
REPORTED_MEMORY = "reported_memory"
"""The megabytes that a planner says it needed."""

_THOUSANDS = re.compile(r"[0-9]{1,3}(,[0-9]{3})+(\.[0-9]*)?")
_DECIMAL_PLACES = 6


class LogPattern(NamedTuple):
    """How to find one figure."""

    regex: str
    """Its one group is the number. `^` and `$` match at each line."""
    unit: float = 1
    """What the number is multiplied by, to give seconds or megabytes."""
    is_peak: bool = False
    """Whether the figure of several processes is their largest, and not their sum."""


def read_figures(patterns: Mapping[str, LogPattern], logs: Iterable[str]) -> dict[str, int | float]:
    """Return each figure that the logs hold, given one log for each process.

    In one log the last match counts, since planners print running totals.
    """
    found: dict[str, list[float]] = {}
    for log in logs:
        for name, pattern in patterns.items():
            matches = re.findall(pattern.regex, log, re.MULTILINE)
            number = _number(matches[-1]) if matches else None
            if number is not None:
                found.setdefault(name, []).append(number * pattern.unit)

    figures: dict[str, int | float] = {}
    for name, numbers in found.items():
        figure = max(numbers) if patterns[name].is_peak else math.fsum(numbers)
        figures[name] = int(figure) if figure.is_integer() else round(figure, _DECIMAL_PLACES)
    return figures


def _number(text: str) -> float | None:
    if _THOUSANDS.fullmatch(text):
        text = text.replace(",", "")
    try:
        number = float(text)
    except ValueError:
        return None
    return number if math.isfinite(number) else None
