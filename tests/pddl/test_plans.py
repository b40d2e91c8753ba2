"""Plan files, and the other forms in which a plan may be given."""

import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from museplan import InputError, Step, read_plan, validate
from museplan.pddl import as_plan, parse_plan, write_plan
from tests.support import task_of

PLAN = (Step("a", ("x",)), Step("b"))
FORMS = {
    "plan": PLAN,
    "list of steps": list(PLAN),
    "steps with lists": [Step("a", ["x"]), Step("b", [])],
    "pairs": [("A", ("X",)), ("b", ())],
    "pairs from JSON": [["a", ["x"]], ["b", []]],
    "strings from JSON": ["(a x)", "(B)"],
    "mixed": ["(a x)", Step("b")],
    "text": "(a x)\n(b) ; done\n",
}


@pytest.mark.parametrize(
    "text",
    [
        "(a x)\n(b )\n; cost = 2 (unit cost)\n",
        "0.0: (a x)\n1.0: (b)\n",
        "; Version LPG-td-1.4\n\n0:   (A X) [1]\n0:   (B) [1])\n",
        "10: (b)\n9.5: (a x) ; The stamps decide.\n",
    ],
)
def test_the_plan_files_of_all_planners_are_read(text):
    assert parse_plan(text) == PLAN


def test_a_line_that_is_no_step_is_an_error():
    with pytest.raises(InputError, match=r"my\.plan:2:1: expected a step"):
        parse_plan("(a)\n(b", "my.plan")


@given(st.text("()[]:; 1.ab\n"))
def test_any_plan_text_is_read_or_refused_with_its_place(text):
    try:
        assert all(step.action for step in parse_plan(text))
    except InputError as error:
        assert error.place.line >= 1


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_steps(form):
    plan = as_plan(FORMS[form])
    assert plan == PLAN
    assert [type(step) for step in plan] == [Step, Step]


@pytest.mark.parametrize("form", FORMS)
def test_every_form_is_validated(form):
    task = task_of(
        "(:predicates (p ?x) (q)) (:action a :parameters (?x) :effect (p ?x)) (:action b :effect (q))",
        "(:objects x) (:goal (and (p x) (q)))",
    )
    assert validate(task, FORMS[form]).value == 2


def test_a_plan_may_come_from_a_generator():
    assert as_plan(step for step in PLAN) == PLAN


@pytest.mark.parametrize("empty", ["", [], ()])
def test_the_empty_plan_is_a_plan(empty):
    assert as_plan(empty) == ()


@pytest.mark.parametrize(
    ("given_plan", "cause"),
    [
        (None, "did the solve end without a plan?"),
        (7, "not a value of type int"),
        (b"(a x)", "not a value of type bytes"),
        ({"plan": ["(a x)"]}, "not a value of type dict"),
        ({"(a x)"}, "not a value of type set"),
        (Path("my.plan"), "read the file with read_plan"),
        (Step("a", ("x",)), "not a single step"),
        ("my.plan", "expected a step"),
    ],
)
def test_what_is_no_plan_is_refused(given_plan, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        as_plan(given_plan)


@pytest.mark.parametrize(
    "item",
    [None, "", "a x", "(a x) (b)", ("a", "x"), ("a", [1]), ("a x", []), Step("a", "x"), Step(1)],
)
def test_an_item_that_is_not_one_step_is_refused_with_its_number(item):
    with pytest.raises(InputError, match="step 2 of the plan: expected one step"):
        as_plan(["(b)", item])


def test_a_written_plan_has_one_step_a_line_and_reads_back(tmp_path):
    file = tmp_path / "new" / "my.plan"
    write_plan(["(A X)", "(b)"], str(file))
    assert file.read_text() == "(a x)\n(b)\n"
    assert read_plan(file) == PLAN


def test_writing_no_plan_leaves_the_old_file(tmp_path):
    file = tmp_path / "my.plan"
    file.write_text("(b)\n")
    with pytest.raises(InputError):
        write_plan(None, file)
    assert file.read_text() == "(b)\n"
