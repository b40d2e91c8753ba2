"""The worker's side of `diagnosing.py`. It is apart, so that only the worker imports all this."""

from collections.abc import Callable

from museplan.ground.diagnosis.explanation import explanations
from museplan.ground.diagnosis.wording import Remark, joined
from museplan.ground.lint.review import plain_proof
from museplan.pddl import Task
from museplan.pddl.places import Places
from museplan.pipeline.trials import PlannerTrials
from museplan.runtime.result import Outcome, Status
from museplan.runtime.settings import Settings

_SECONDS_TO_STOP = 0.3
"""Trials end so long before the worker is killed, so that their planners are cleared away."""


def diagnose(
    send: Callable[[str], object],
    task: Task,
    settings: Settings,
    outcome: Outcome,
    keep_message: bool,
    deadline: float,
) -> Outcome:
    """Send ever fuller messages for a run that has ended without a plan.

    `deadline` is the `time.monotonic()` at which the worker will be stopped.
    """
    places = Places(task)
    trials = PlannerTrials(task, settings, deadline - _SECONDS_TO_STOP)
    is_proven = outcome.status is Status.UNSOLVABLE
    known = Remark(outcome.message, places.section(":goal") if is_proven else None)

    # If the task is too large to ground, this is all that will be said.
    proof = plain_proof(task, places)
    opening = Remark(proof.message, proof.place) if proof else known

    for remarks in explanations(task, places, trials, opening, is_proven):
        if keep_message:
            remarks = [Remark(outcome.message), *(each for each in remarks if each is not known)]
        send(joined(remarks))
    return Outcome(Status.SOLVED)
