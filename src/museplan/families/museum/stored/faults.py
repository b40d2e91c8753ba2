"""Joins the faults of a museum's files into one error, so that one run shows them all."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from museplan.base.errors import InputError

MAX_FAULTS_SHOWN = 200
# One misspelt room may be named by hundreds of rows, which would crowd the other faults out.
_MAX_REPEATS_SHOWN = 10


def joined_error(faults: Sequence[InputError], in_full: bool = False) -> InputError:
    """Return an error with the place and first line of the first fault, and the others below."""
    first, *others = faults
    if not others:
        return first

    shown = others if in_full else _without_repeats(faults)[1:MAX_FAULTS_SHOWN]
    noun = "error" if len(others) == 1 else "errors"
    lines = [f"and {len(others):,} more {noun}:"]
    lines += [f"  {fault.place}: {fault.cause}" for fault in shown]
    if len(shown) < len(others):
        lines.append(f"  and {len(others) - len(shown):,} more; museplan convert --all lists them")

    # An excerpt of the first fault's line would be printed below the last fault.
    place = first.place and replace(first.place, text="")
    return InputError("\n".join([first.cause, *lines]), place)


def _without_repeats(faults: Sequence[InputError]) -> list[InputError]:
    repeats: Counter[str] = Counter()
    kept = []
    for fault in faults:
        repeats[fault.cause] += 1
        if repeats[fault.cause] <= _MAX_REPEATS_SHOWN:
            kept.append(fault)
    return kept
