"""Numeric PDDL 2.1 planning with validated plans and true statuses."""

from museplan.generation import generate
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
from museplan.pipeline import relax, solve
from museplan.planners.result import Progress, Result, Status
from museplan.planners.settings import Mode
from museplan.postprocess.relaxation import Relaxation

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
