from fractions import Fraction

import pytest

from museplan import UnsupportedError, parse_task, validate
from museplan.pddl import parse_plan
from tests.support import MUSEUM_DOMAIN, TOY, task_of

BEST = "(move re r2) (look-artwork a1 r2) (move r2 r3) (look-artwork a3 r3) (move r3 rs)"


def verdict_on_toy(plan):
    return validate(parse_task(MUSEUM_DOMAIN, TOY), parse_plan(plan))


def after_one_step(effect, init="(= (x) 6) (= (y) 2)", precondition="()"):
    task = task_of(
        f"(:functions (x) (y) (z)) (:action a :precondition {precondition} :effect (and {effect}))",
        f"(:init {init}) (:goal ()) (:metric minimize (x))",
    )
    return validate(task, parse_plan("(a)"))


def test_a_valid_plan_has_the_value_of_the_metric():
    assert verdict_on_toy(BEST).value == 16


def test_a_rejection_names_step_condition_and_values():
    verdict = verdict_on_toy("(move re r2) (look-artwork a1 r2) (look-artwork a2 r2) (move r2 r3)")
    assert verdict.reason == (
        "step 4, (move r2 r3): the precondition (>= (remaining-time) (time-move r2 r3)) "
        "does not hold: (remaining-time) = 4, (time-move r2 r3) = 5"
    )


@pytest.mark.parametrize(
    ("plan", "reason"),
    [
        ("(move re r2)", "the goal (visitor-at rs) does not hold"),
        ("(mvoe re r2)", "did you mean 'move'?"),
        ("(move re)", "takes 2 arguments"),
        ("(move re a1)", "'a1' is not of type room"),
        ("(move re r9)", "unknown object 'r9'"),
    ],
)
def test_a_wrong_plan_is_rejected_with_the_reason(plan, reason):
    assert reason in verdict_on_toy(plan).reason


@pytest.mark.parametrize(
    ("effect", "value"),
    [
        ("(scale-down (x) 4)", Fraction(3, 2)),
        ("(assign (y) 9) (assign (x) (y))", 2),
        ("(increase (x) (x)) (decrease (x) 1)", 11),
        ("(assign (x) 1) (assign (x) 1)", 1),
        ("(assign (x) 1) (assign (x) 2)", None),
        ("(assign (x) 1) (increase (x) 2)", None),
        ("(assign (x) (/ 1 (- (y) 2)))", None),
        ("(increase (z) 1)", None),
        ("(when (> (y) 5) (increase (z) 1))", 6),
    ],
)
def test_effects_are_exact_and_read_the_state_before_the_step(effect, value):
    assert after_one_step(effect).value == value


@pytest.mark.parametrize(
    ("condition", "holds"),
    [("(> (z) 0)", False), ("(not (> (z) 0))", False), ("(or (> (z) 0) (> (y) 0))", True)],
)
def test_a_comparison_without_a_value_is_neither_true_nor_false(condition, holds):
    assert after_one_step("", precondition=condition).valid == holds


def test_recursive_rules_reach_their_fixed_point_before_they_are_negated():
    task = task_of(
        """(:predicates (wire ?a ?b) (reaches ?a ?b) (cut-off ?a ?b))
        (:derived (cut-off ?a ?b) (not (reaches ?a ?b)))
        (:derived (reaches ?a ?b) (or (wire ?a ?b) (exists (?c) (and (wire ?a ?c) (reaches ?c ?b)))))
        (:action cut :parameters (?a ?b) :effect (not (wire ?a ?b)))""",
        "(:objects a b c d) (:init (wire a b) (wire b c) (wire c d)) (:goal (cut-off a d))",
    )
    assert not validate(task, ()).valid
    assert validate(task, parse_plan("(cut c d)")).valid


def test_numbers_that_explode_are_refused():
    task = task_of(
        "(:functions (x)) (:action a :effect (scale-up (x) (x)))", "(:init (= (x) 3)) (:goal ())"
    )
    with pytest.raises(UnsupportedError, match="grows past the limit"):
        validate(task, parse_plan("(a)" * 60))
