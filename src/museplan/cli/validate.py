"""`museplan validate`."""

import json

from typer import Exit

from museplan import pddl
from museplan.base.numbers import show
from museplan.cli import output
from museplan.cli.options import DomainFile, Json, PlanFile, ProblemFile
from museplan.runtime.result import json_number


def validate(
    domain: DomainFile,
    problem: ProblemFile,
    plan: PlanFile,
    as_json: Json = False,
) -> None:
    """Check a plan in exact arithmetic. A rejected plan gives exit code 1 and the reason."""
    task = pddl.read_task(domain, problem)
    output.warn(task.warnings)
    steps = pddl.read_plan(plan)
    verdict = pddl.validate(task, steps)
    if as_json:
        fields = {"valid": verdict.valid, "value": json_number(verdict.value)}
        print(json.dumps({**fields, "step": verdict.step, "message": verdict.reason}))
    elif verdict.value is None:
        print(f"invalid: {verdict.reason}")
    else:
        print(f"valid: value {show(verdict.value)}, {len(steps)} steps")
    raise Exit(0 if verdict.valid else 1)
