"""Progress and warnings on standard error, and the closing lines of a solve."""

import json
import sys
import tempfile
from collections.abc import Iterable, Mapping
from typing import NoReturn

from typer import Exit

from museplan.api.solving import Answer
from museplan.base.numbers import Number, brief, size
from museplan.base.terminal import printable
from museplan.base.writing import write_text
from museplan.runtime.result import Progress, Result, Status

_BOUND_INTERVAL = 1.0
_TURN_INTERVAL = 3.0


def note(text: str) -> None:
    """Print to standard error, which leaves standard output to the answer."""
    print(text, file=sys.stderr, flush=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        note(f"warning: {printable(warning)}")


class ProgressPrinter:
    """Prints each better plan, and a moving bound at most once a second.

    Under `auto`, each line also names the planners that have a core.
    """

    def __init__(self) -> None:
        self._last: Progress | None = None
        self._printed_at = 0.0

    def __call__(self, progress: Progress) -> None:
        last = self._last
        only_the_bound_moved = last is not None and last.value == progress.value
        if last and only_the_bound_moved and progress.seconds < last.seconds + _BOUND_INTERVAL:
            return
        self._last = progress
        self._print(progress)

    def turn(self, progress: Progress) -> None:
        """Show a change in who runs, if nothing has been printed for a while."""
        silence = max(_TURN_INTERVAL, progress.seconds / 10)  # A long run must not fill the screen.
        if progress.seconds >= self._printed_at + silence:
            self._print(progress)

    def _print(self, progress: Progress) -> None:
        self._printed_at = progress.seconds
        line = f"{progress.planner}: {_standing(progress.value, progress.bound)}"
        if progress.running:
            line += f"; running {', '.join(progress.running)}"
        note(f"{progress.seconds:6.1f} s  {line}")


def summary(result: Result) -> str:
    """Return the status, the value and who found it, in one line."""
    if result.plan is None:
        return f"{result.status}: {result.message}"
    bound = None if result.bound == result.value else result.bound
    line = f"{result.status}: {_standing(result.value, bound)}"
    if result.raw_value is not None and result.raw_value != result.value:
        line += f" ({brief(result.raw_value)} before shortening)"
    line += f", {len(result.plan)} steps, by {result.planner} in {result.seconds:.1f} s"
    if result.message:
        line += f"; {result.message}"
    return line


def finish(
    status: Status, line: str, fields: Mapping[str, object], answer: Answer, as_json: bool
) -> NoReturn:
    """Print the answer with its summary line, write its files, and exit."""
    if as_json:
        print(json.dumps({**fields, **answer.fields}))
        note(line)
    elif status.has_plan:
        print(f"{answer.text}; {line}")  # As a comment, so that the output is a valid plan file.
    else:
        print(line)
    for path, text in answer.files.items():
        write_text(path, text)
        note(f"wrote {path}")
    raise Exit(0 if status.has_plan else 1)


def save_log(result: Result) -> None:
    """Keep the output of planners that failed in a file of its own."""
    if result.log:
        with tempfile.NamedTemporaryFile(
            "w", encoding="utf-8", prefix="museplan-", suffix=".log", delete=False
        ) as file:
            file.write(result.log)
        note(f"the planner's log is in {file.name}")


def _standing(value: Number | None, bound: Number | None) -> str:
    parts = ["no plan yet" if value is None else f"value {brief(value)}"]
    if bound is not None:
        parts.append(f"bound {brief(bound)}")
        if value is not None and bound:
            gap = size(bound - value) / max(size(bound), size(value))
            parts.append(f"gap {float(gap):.2%}")
    return ", ".join(parts)
