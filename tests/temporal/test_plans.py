"""Temporal plans as texts and as Python values."""

import copy
import pickle
from fractions import Fraction

import pytest

from museplan import InputError, Step, validate
from museplan.pddl import TimedStep, as_plan, parse_plan, plan_text, read_plan, write_plan
from tests.temporal.tiny_tasks import action, task_with

PLAN = (TimedStep("a", ("x",), 0, Fraction("2.5")), TimedStep("b", (), Fraction("2.501"), 1))
FILES = {
    "POPF and OPTIC": "; States evaluated: 5\n0.000: (a x)  [2.500]\n2.501: (b)  [1.000]\n",
    "TFD": "0.00000000: (a x) [2.50000000]\n2.50100000: (b ) [1.00000000]\n",
    "Kairos": "; makespan = 3.501\n0.000000: (a x) [2.500000]\n2.501000: (b) [1.000000]\n",
    "LPG's file": "; Seed 1\n\n2.5010:   (B) [1.0000])\n0.0000:   (A X) [2.5000])\n",
    "LPG's terminal": " 0.0000: (A X) [D:2.5000; C:0.1000]\n 2.5010: (B) [D:1.0000; C:0.1000]\n",
    "typed": "0 :\t(a x)[ 2.5 ] ; first\r\n2501e-3:(b)\t[1.]",
}


@pytest.mark.parametrize("source", FILES)
def test_the_plan_files_of_temporal_planners_are_read(source):
    assert parse_plan(FILES[source], timed=True) == PLAN


def test_other_planners_stamps_stay_hidden_unless_asked_for():
    plan = parse_plan(FILES["TFD"])
    assert plan == (Step("a", ("x",)), Step("b"))
    assert plan_text(plan) == "(a x)\n(b)\n"


def test_a_temporal_task_sees_the_hidden_stamps():
    task = task_with(action(), metric="(total-time)")
    (step,) = parse_plan("1.5: (a) [2]")
    for same in step, pickle.loads(pickle.dumps(step)), copy.deepcopy(step), step._replace(args=()):
        assert validate(task, [same]).value == Fraction("3.5")


def test_a_written_plan_reads_back_with_its_times(tmp_path):
    write_plan(PLAN, tmp_path / "plan")
    assert (tmp_path / "plan").read_text() == "0.0000: (a x) [2.5000]\n2.5010: (b) [1.0000]\n"
    assert read_plan(tmp_path / "plan", timed=True) == PLAN


def test_our_own_form_reads_as_plain_steps_but_is_written_again_with_its_times():
    plan = as_plan([str(step) for step in PLAN])
    assert plan == (Step("a", ("x",)), Step("b"))
    assert plan_text(plan) == plan_text(PLAN)


@pytest.mark.parametrize(
    ("time", "written"),
    [
        (Fraction(1, 3), "0.333333333"),
        (Fraction(1, 2**10), "0.0009765625"),
        (1 + Fraction(1, 2**40), "1.0000"),
        (10**20, "100000000000000000000.0000"),
        (0.1, "0.1000"),
    ],
)
def test_a_time_is_written_exactly_unless_it_could_not_be_read(time, written):
    assert str(TimedStep("a", (), time)) == f"{written}: (a)"


@pytest.mark.parametrize("stamp", ["-1", "1,5", "1e999", "9" * 31])
def test_a_bad_time_is_refused_with_its_line_and_cause(stamp):
    with pytest.raises(InputError, match=r"my\.plan:2:1: .*a time is a number of at least 0"):
        parse_plan(f"0: (a) [1]\n{stamp}: (a) [1]", "my.plan")


def test_floats_are_taken_as_they_print():
    assert as_plan([TimedStep("A", ["X"], 0.0, 2.5), TimedStep("b", (), 2.501, 1)]) == PLAN


@pytest.mark.parametrize("times", [(-1, 1), (0, -1), (float("inf"), 1), (0, "1"), (None, 1)])
def test_a_step_with_bad_times_is_refused(times):
    with pytest.raises(InputError, match=r"step 1 of the plan: .*numbers of at least 0"):
        as_plan([TimedStep("a", (), *times)])


def test_copies_of_a_step_keep_its_times():
    step = PLAN[1]
    for same in pickle.loads(pickle.dumps(step)), copy.copy(step), copy.deepcopy(step):
        assert (same, hash(same), same.end) == (step, hash(step), Fraction("3.501"))


def test_steps_at_other_times_or_at_none_are_different():
    step = PLAN[1]
    (stamped,) = parse_plan("2.501: (b) [1]")
    for other in step._replace(start=0), step._replace(duration=2), step.untimed, stamped:
        assert step != other
        assert other != step
