"""The semantics of temporal plans."""

from fractions import Fraction

from museplan import domain_text, parse_task, problem_text, validate
from tests.temporal.tasks import CELLAR

CELLAR_PLAN = """
0: (strike m1) [5]
0: (mend f1 m1) [2]
2.001: (mend f2 m1) [2]
1.002: (strike m2) [5]
4.002: (mend f3 m2) [2]
"""


def test_overlapping_steps_are_valid_and_measured_by_their_makespan():
    assert validate(CELLAR, CELLAR_PLAN).value == Fraction("6.002")


def test_a_rejection_names_the_time_the_step_and_the_condition():
    verdict = validate(CELLAR, CELLAR_PLAN.replace("1.002:", "0.5:"))
    assert (verdict.step, verdict.time) == (5, Fraction("5.5"))
    assert verdict.reason == (
        "at time 5.5, step 5, (mend f3 m2): the condition over all (light m2) does not hold"
    )


def test_a_written_task_reads_back_the_same():
    assert parse_task(domain_text(CELLAR), problem_text(CELLAR)) == CELLAR
