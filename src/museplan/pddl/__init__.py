"""Tasks and plans: reader, writer and validator. Of museplan, this imports only `base`."""

from museplan.base.errors import InputError, UnsupportedError
from museplan.pddl.plan import (
    Plan,
    PlanLike,
    Step,
    TimedPlan,
    as_plan,
    parse_plan,
    plan_text,
    read_plan,
    write_plan,
)
from museplan.pddl.reader import parse_task, read_task
from museplan.pddl.step import TimedStep
from museplan.pddl.task import Task
from museplan.pddl.tracing import Snapshot, trace
from museplan.pddl.validator import Verdict, validate
from museplan.pddl.writer import domain_text, problem_text, write_task

# For the other layers. The public API is that of the top-level package.
__all__ = [
    "InputError",
    "Plan",
    "PlanLike",
    "Snapshot",
    "Step",
    "Task",
    "TimedPlan",
    "TimedStep",
    "UnsupportedError",
    "Verdict",
    "as_plan",
    "domain_text",
    "parse_plan",
    "parse_task",
    "plan_text",
    "problem_text",
    "read_plan",
    "read_task",
    "trace",
    "validate",
    "write_plan",
    "write_task",
]
