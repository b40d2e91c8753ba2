"""Numeric PDDL 2.1 planning with validated plans and true statuses."""

from museplan import moved
from museplan.api.generation import generate
from museplan.api.postprocessing import relax
from museplan.api.solving import solve
from museplan.pddl import (
    InputError,
    Step,
    Task,
    UnsupportedError,
    Verdict,
    parse_task,
    read_plan,
    read_task,
    validate,
)
from museplan.postprocess.relaxation import Relaxation
from museplan.runtime.result import Progress, Result, Status
from museplan.runtime.settings import Mode

__all__ = [
    "InputError",
    "Mode",
    "Progress",
    "Relaxation",
    "Result",
    "Status",
    "Step",
    "Task",
    "UnsupportedError",
    "Verdict",
    "generate",
    "parse_task",
    "read_plan",
    "read_task",
    "relax",
    "solve",
    "validate",
]

moved.install()
