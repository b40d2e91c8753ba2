"""The keywords that all solving functions share, and how they are read."""

import shlex
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypedDict

from museplan.base.errors import InputError
from museplan.pddl import Task
from museplan.runtime.result import Progress
from museplan.runtime.settings import Mode


class SolveOptions(TypedDict, total=False):
    """Each keyword means what the command-line option of the same name means."""

    planner: str
    optimal: bool
    time_limit: float
    memory_limit: int
    seed: int
    jobs: int | None
    options: str | Sequence[str]
    export: str | Path | None
    keep: str | Path | None
    on_progress: Callable[[Progress], None] | None
    """Called for each better plan and each better bound."""


def mode_for(task: Task, mode: Mode | str | None, optimal: bool = False) -> Mode:
    """Return the mode that was asked for, or else the one that suits the task."""
    if mode is not None and mode not in list(Mode):
        raise InputError(f"unknown mode '{mode}'; the modes are {', '.join(Mode)}")
    if optimal:
        if mode not in (None, Mode.OPTIMAL):
            raise InputError(f"--optimal contradicts --mode {mode}")
        return Mode.OPTIMAL
    if mode is not None:
        return Mode(mode)
    return Mode.ANYTIME if task.metric else Mode.SATISFICING


def split_options(options: str | Sequence[str]) -> tuple[str, ...]:
    """Return a planner's own options as words. A text is split as a shell would split it."""
    if not isinstance(options, str):
        return tuple(options)
    try:
        return tuple(shlex.split(options))
    except ValueError as error:
        raise InputError(f"cannot read the planner's options: {str(error).lower()}") from None
