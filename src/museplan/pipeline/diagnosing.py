"""The stage that says why a task has no plan. It starts only once the planners have ended."""

import time
from contextlib import suppress
from dataclasses import replace

from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run
from museplan.runtime.worker import run_solver

_NAME = "diagnosis"
_WORKER = "museplan.pipeline.diagnosis_worker:diagnose"

_USUAL_SECONDS = 10.0
_FOR_EACH_SECOND_SPENT = 3
"""The diagnosis solves variants of the task, so it gets more time if the task took long."""
_SECONDS_TO_ANSWER = 0.2
_LEAST_SECONDS = 0.3
"""In less time than this, a worker would hardly have started."""


def diagnosed(run: Run, outcome: Outcome, keep_message: bool = False) -> Outcome:
    """Return the outcome with the best explanation that the time limit allows as its message.

    With `keep_message`, the outcome's own message stays in front. The status never changes.
    """
    wanted = _USUAL_SECONDS + _FOR_EACH_SECOND_SPENT * run.elapsed
    seconds = min(wanted, run.remaining - _SECONDS_TO_ANSWER)
    if seconds < _LEAST_SECONDS:
        return outcome

    messages = [outcome.message]
    args = (run.task, run.settings, outcome, keep_message, time.monotonic() + seconds)
    view = run.view(_NAME, (), lambda _: None)
    with suppress(KeyboardInterrupt):  # The proof stands, and so does what was found so far.
        ended = run_solver(view, _WORKER, args, messages.append, seconds)
        if ended.status is Status.ERROR:
            run.warn(f"the search for a cause dropped out: {ended.message}")
    return replace(outcome, message=messages[-1])
