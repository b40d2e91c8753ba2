"""Nothing temporal is lost in silence on the way to or from unified-planning."""

from dataclasses import replace

import pytest
from unified_planning.io import PDDLReader

from museplan.api.solving import load_task
from museplan.base.errors import UnsupportedError
from museplan.interop.from_up import convert
from museplan.interop.to_up import to_problem
from museplan.pddl import domain_text, problem_text
from tests.temporal.tasks import KITCHEN

ONLY_HOURS = replace(load_task("guided-museum/p1"), durative_actions=(), metric=None)


@pytest.mark.parametrize("task", [KITCHEN, ONLY_HOURS], ids=["durative", "timed"])
def test_a_temporal_task_is_not_turned_into_a_problem(task):
    with pytest.raises(UnsupportedError, match="durative actions and timed initials"):
        to_problem(task)


@pytest.mark.parametrize(
    "task, cause", [(KITCHEN, "'prepare' is a DurativeAction"), (ONLY_HOURS, "timed effects")]
)
def test_a_temporal_problem_is_not_turned_into_a_task(task, cause):
    problem = PDDLReader().parse_problem_string(domain_text(task), problem_text(task))
    with pytest.raises(UnsupportedError, match=cause):
        convert(problem)
