"""Numeric PDDL 2.1 planning with validated plans and true statuses.

These names work on any PDDL task. The modules `museum`, `touring`, `trips`, `search`, `bench` and
`up_engine` hold the rest of the public API.
"""

import importlib
from typing import TYPE_CHECKING

from museplan import moved

if TYPE_CHECKING:
    from museplan.api.checking import CheckReport, check
    from museplan.api.generation import generate
    from museplan.api.postprocessing import relax, shorten
    from museplan.api.solving import load_task, solve
    from museplan.api.timelines import write_timeline
    from museplan.base.errors import InputError, UnsupportedError
    from museplan.pddl import (
        Snapshot,
        Step,
        Task,
        TimedStep,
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
    "CheckReport",
    "InputError",
    "Mode",
    "Progress",
    "Relaxation",
    "Result",
    "Snapshot",
    "Status",
    "Step",
    "Task",
    "TimedStep",
    "UnsupportedError",
    "Verdict",
    "__version__",
    "check",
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
    "write_timeline",
]

# Every worker process imports this package, and needs few of its layers. So a public name is
# imported when it is first used, from the module given here or else from `pddl`.
_HOMES = {
    "CheckReport": "api.checking",
    "Mode": "runtime.settings",
    "Progress": "runtime.result",
    "Relaxation": "postprocess.relaxation",
    "Result": "runtime.result",
    "Status": "runtime.result",
    "check": "api.checking",
    "generate": "api.generation",
    "load_task": "api.solving",
    "relax": "api.postprocessing",
    "shorten": "api.postprocessing",
    "solve": "api.solving",
    "write_timeline": "api.timelines",
}

if not TYPE_CHECKING:  # A type checker should still reject a misspelt name.

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
        home = importlib.import_module(f"{__name__}.{_HOMES.get(name, 'pddl')}")
        return getattr(home, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


moved.install()
