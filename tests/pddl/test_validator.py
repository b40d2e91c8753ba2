"""The semantics of PDDL, as the validator applies them."""

from fractions import Fraction

import pytest

from museplan import UnsupportedError, parse_task, validate
from tests.support import MUSEUM_DOMAIN, TOY, task_of

BEST = "(move re r2) (look-artwork a1 r2) (move r2 r3) (look-artwork a3 r3) (move r3 rs)"


def verdict_on_toy(plan):
    return validate(parse_task(MUSEUM_DOMAIN, TOY), plan)


def after_one_step(effect, precondition="()", metric="(x)"):
    """The verdict on a plan of one step, from a state in which (z) has no value."""
    task = task_of(
        f"(:functions (x) (y) (z)) (:action a :precondition {precondition} :effect (and {effect}))",
        f"(:init (= (x) 6) (= (y) 2)) (:goal ()) (:metric minimize {metric})",
    )
    return validate(task, "(a)")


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
        ("(scale-up (x) 2) (scale-down (x) 3)", 4),
        ("(scale-up (x) 2) (increase (x) 1)", None),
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


def test_a_plan_is_not_valid_if_its_metric_has_no_value():
    verdict = after_one_step("(assign (y) 0)", metric="(/ 1 (y))")
    assert not verdict.valid
    assert "the metric is undefined: (/ 1 (y)) divides by zero" in verdict.reason


def test_a_fact_that_is_added_and_deleted_stays_true():
    task = task_of("(:predicates (p)) (:action a :effect (and (p) (not (p))))", "(:goal (p))")
    assert validate(task, "(a)").valid


def network(goal, metric=""):
    """Three nodes, of which only `hub` is a server. `b` has no load."""
    return task_of(
        "(:types server - node) (:predicates (link ?a ?b)) (:functions (load ?n))",
        f"""(:objects a b - node hub - server)
        (:init (link a hub) (link b hub) (link a b) (= (load a) 1) (= (load hub) 2))
        (:goal {goal}) {metric}""",
    )


@pytest.mark.parametrize(
    ("goal", "holds"),
    [
        ("(exists (?n) (link ?n hub))", True),
        ("(exists (?n) (link hub ?n))", False),
        ("(exists (?n) (link ?n ?n))", False),
        ("(exists (?n - server) (link ?n hub))", False),
        ("(exists (?n ?m) (and (link ?n ?m) (link ?m hub)))", True),
        ("(exists (?n) (or (link ?n ?n) (= ?n hub)))", True),
        ("(forall (?n) (link ?n hub))", False),
        ("(forall (?n) (imply (link ?n b) (link ?n hub)))", True),
        ("(not (forall (?n) (not (link ?n b))))", True),
        ("(forall (?n) (> (load ?n) 0))", False),
        ("(not (forall (?n) (> (load ?n) 0)))", False),
    ],
)
def test_quantifiers_range_over_the_objects_of_their_type(goal, holds):
    assert validate(network(goal), ()).valid == holds


def test_a_universal_effect_happens_once_for_each_object():
    task = task_of(
        """(:predicates (link ?a ?b)) (:functions (loops))
        (:action count :effect (forall (?n) (when (link ?n ?n) (increase (loops) 1))))""",
        """(:objects a b) (:init (link a b) (link b a) (link b b) (= (loops) 0))
        (:goal ()) (:metric minimize (loops))""",
    )
    assert validate(task, "(count)").value == 1


def test_a_failed_forall_is_explained_by_a_counterexample():
    verdict = validate(network("(forall (?n) (link ?n hub))"), ())
    assert verdict.reason == "at the end of the plan, the goal (link hub hub) does not hold"


def test_violations_add_up_over_instances_and_shared_names():
    goal = "(and (forall (?n) (preference wanted (link ?n b))) (preference wanted (link b a)))"
    task = network(goal, "(:metric minimize (is-violated wanted))")
    assert validate(task, ()).value == 3


def test_recursive_rules_reach_their_fixed_point_before_they_are_negated():
    task = task_of(
        """(:predicates (wire ?a ?b) (reaches ?a ?b) (cut-off ?a ?b))
        (:derived (cut-off ?a ?b) (not (reaches ?a ?b)))
        (:derived (reaches ?a ?b) (or (wire ?a ?b) (exists (?c) (and (wire ?a ?c) (reaches ?c ?b)))))
        (:action cut :parameters (?a ?b) :effect (not (wire ?a ?b)))""",
        "(:objects a b c d) (:init (wire a b) (wire b c) (wire c d)) (:goal (cut-off a d))",
    )
    assert not validate(task, ()).valid
    assert validate(task, "(cut c d)").valid


def test_numbers_that_explode_are_refused():
    task = task_of(
        "(:functions (x)) (:action a :effect (scale-up (x) (x)))", "(:init (= (x) 3)) (:goal ())"
    )
    with pytest.raises(UnsupportedError, match="grows past the limit"):
        validate(task, "(a)" * 60)
