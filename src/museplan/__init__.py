"""Numeric PDDL 2.1 planning with validated plans and true statuses.

These names work on any PDDL task. The modules `museum`, `touring`, `trips`, `search`, `bench` and
`up_engine` hold the rest of the public API.
"""

from museplan import moved
from museplan.api.generation import generate
from museplan.api.postprocessing import relax, shorten
from museplan.api.solving import load_task, solve
from museplan.base.errors import InputError, UnsupportedError
from museplan.pddl import (
    Snapshot,
    Step,
    Task,
    Verdict,
    domain_text,
    parse_plan,
    parse_task,
    plan_text,
    problem_text,
    read_plan,
    read_task,
    trace,
    validate,
    write_plan,
    write_task,
)
from museplan.postprocess.relaxation import Relaxation
from museplan.runtime.result import Progress, Result, Status
from museplan.runtime.settings import Mode

__version__ = "0.2.0"

__all__ = [
    "InputError",
    "Mode",
    "Progress",
    "Relaxation",
    "Result",
    "Snapshot",
    "Status",
    "Step",
    "Task",
    "UnsupportedError",
    "Verdict",
    "__version__",
    "domain_text",
    "generate",
    "load_task",
    "parse_plan",
    "parse_task",
    "plan_text",
    "problem_text",
    "read_plan",
    "read_task",
    "relax",
    "shorten",
    "solve",
    "trace",
    "validate",
    "write_plan",
    "write_task",
]

moved.install()
