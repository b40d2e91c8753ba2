"""Brings the records of release 0.1.0 up to date as they are read.

That release stored neither `ended` nor `horizon`, and only its messages hold those facts. This is
the one place that reads a message. The patterns are that release's texts, so they never change.
"""

import re
from typing import Any

from museplan.runtime.result import Status

_CRASHED = " crashed "
_INVALID_PLAN = "not valid"
_BEST_WITHIN_MOVES = re.compile(r"best among tours of at most ([0-9]+) moves")


def migrated(record: dict[str, Any]) -> dict[str, Any]:
    """Return a record's JSON object with the keys that release 0.1.0 did not store."""
    if "ended" in record:  # Every later record has the key, even if it is null.
        return record
    if record.get("status") != Status.SOLVED:
        return record | {"ended": record.get("status")}

    # `solved` is the one status that hides how the planner ended.
    message = str(record.get("message", ""))
    if _CRASHED in message:
        return record | {"ended": Status.ERROR}
    if _INVALID_PLAN in message:
        return record | {"ended": Status.INVALID_PLAN}
    if best_within := _BEST_WITHIN_MOVES.match(message):
        return record | {"ended": Status.SOLVED, "horizon": int(best_within[1])}
    return record  # It stopped by itself or at a limit, and no report needs to know which.
