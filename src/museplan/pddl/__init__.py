"""Tasks and plans: reader, writer and validator. This package imports nothing else of museplan."""

from museplan.base.errors import InputError, UnsupportedError
from museplan.pddl.plan import Plan, Step, parse_plan, plan_text, read_plan
from museplan.pddl.reader import parse_task, read_task
from museplan.pddl.task import Task
from museplan.pddl.validator import Verdict, validate
from museplan.pddl.writer import domain_text, problem_text

# For the other layers. The public API is that of the top-level package.
__all__ = [
    "InputError",
    "Plan",
    "Step",
    "Task",
    "UnsupportedError",
    "Verdict",
    "domain_text",
    "parse_plan",
    "parse_task",
    "plan_text",
    "problem_text",
    "read_plan",
    "read_task",
    "validate",
]
