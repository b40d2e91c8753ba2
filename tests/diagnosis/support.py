"""Runs the diagnosis in this process, and damages tasks for it."""

import re
import time
from dataclasses import replace

from museplan import validate
from museplan.pipeline.diagnosis_worker import diagnose
from museplan.pipeline.trials import PlannerTrials
from museplan.runtime.result import Outcome, Status
from museplan.runtime.settings import Settings

SECONDS = 120
"""Far more than any test needs, so that no result depends on the machine's speed."""


def trials_for(task):
    return PlannerTrials(task, Settings(), time.monotonic() + SECONDS)


def explain(task):
    """The fullest message for a task that has no plan."""
    messages = []
    outcome = Outcome(Status.UNSOLVABLE, "a planner's proof")
    diagnose(messages.append, task, Settings(), outcome, False, time.monotonic() + SECONDS)
    return messages[-1]


def deletions(task, plan, random):
    """Yield in a random order each fact or value that the plan needs, with the task that lacks it."""
    entries = [("facts", name, args) for name in task.facts for args in task.facts[name]]
    entries += [("values", name, args) for name in task.values for args in task.values[name]]
    entries.sort()
    random.shuffle(entries)
    for kind, name, args in entries:
        if kind == "facts":
            rest = task.facts[name] - {args}
        else:
            rest = {key: value for key, value in task.values[name].items() if key != args}
        damaged = replace(task, **{kind: {**getattr(task, kind), name: rest}})
        if not validate(damaged, plan).valid:
            yield name, args, damaged


def names(message, name):
    """Whether the message has the name as a whole word."""
    return bool(re.search(rf"(?<![\w-]){re.escape(name)}(?![\w-])", message))
