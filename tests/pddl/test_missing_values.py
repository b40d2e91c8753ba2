"""Normalising must lose no plan where a comparison is neither true nor false."""

from itertools import product

import pytest

from museplan import Step, solve, validate
from museplan.pddl.normaliser import numeric
from museplan.pddl.normaliser.logic import expand_logic
from tests.support import planners, task_of


def lifting(body, precondition="(not (heavy ?x))"):
    """`b` has no weight until it is weighed, and `c` weighs nothing."""
    return task_of(
        f"""(:predicates (heavy ?x) (light ?x) (lifted ?x)) (:functions (weight ?x))
        (:derived (heavy ?x) {body})
        (:derived (light ?x) (not (heavy ?x)))
        (:action lift :parameters (?x) :precondition {precondition} :effect (lifted ?x))
        (:action weigh :parameters (?x) :effect (assign (weight ?x) 5))""",
        """(:objects a b c) (:init (= (weight a) 3) (= (weight c) 0))
        (:goal (exists (?x) (lifted ?x)))""",
    )


@pytest.mark.parametrize("precondition", ["(not (heavy ?x))", "(light ?x)", "(not (light ?x))"])
@pytest.mark.parametrize(
    "body",
    [
        "(> (weight ?x) 2)",
        "(not (= (weight ?x) 3))",
        "(< (/ 6 (weight ?x)) 3)",
        "(< (/ (weight ?x) 0) 3)",
        "(forall (?y) (>= (weight ?x) (weight ?y)))",
    ],
)
def test_expanding_a_derived_predicate_keeps_exactly_the_valid_plans(body, precondition):
    task = lifting(body, precondition)
    expanded = expand_logic(task)
    steps = [Step(action, (name,)) for action in ("lift", "weigh") for name in "abc"]
    for plan in product(steps, repeat=2):
        assert validate(expanded, plan).valid == validate(task, plan).valid, plan


@pytest.mark.parametrize("planner", planners("maxsat", "enhsp"))
def test_a_derived_predicate_is_false_where_its_body_reads_a_missing_value(planner):
    task = task_of(
        """(:predicates (heavy ?x) (lifted ?x)) (:functions (weight ?x))
        (:derived (heavy ?x) (> (weight ?x) 2))
        (:action lift :parameters (?x) :precondition (not (heavy ?x)) :effect (lifted ?x))""",
        "(:objects a b) (:init (= (weight a) 3)) (:goal (lifted b))",
    )
    result = solve(task, planner=planner, mode="satisficing")
    assert result.plan == (Step("lift", ("b",)),)


def test_an_action_stays_applicable_to_an_object_outside_a_functions_type():
    # Every box has a weight, but `take` also applies to the tool, which can have none.
    task = task_of(
        """(:types box tool) (:predicates (held ?x) (tired)) (:functions (weight ?b - box))
        (:action take :parameters (?x) :effect (and (held ?x) (when (> (weight ?x) 2) (tired))))""",
        "(:objects crate - box saw - tool) (:init (= (weight crate) 3)) (:goal (held saw))",
    )
    normalised = numeric(task).task
    plans = [(Step(action.name, ("saw",)),) for action in normalised.actions]
    assert any(validate(normalised, plan).valid for plan in plans)
