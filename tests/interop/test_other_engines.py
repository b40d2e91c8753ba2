"""`up:NAME`: an engine of unified-planning's as a planner."""

import pytest

from museplan import InputError, solve
from museplan.api.planners import up_engine_names
from tests.support import task_of, wait_for, working_in
from tests.temporal.tasks import KITCHEN

# A classical engine can take this only once the static comparison is worked out for it.
BRIDGES = task_of(
    """(:predicates (at ?p)) (:functions (span ?a ?b))
    (:action cross :parameters (?a ?b) :precondition (and (at ?a) (<= (span ?a ?b) 2))
      :effect (and (not (at ?a)) (at ?b)))""",
    """(:objects a b c) (:init (at a) (= (span a c) 3) (= (span a b) 1) (= (span b c) 2))
    (:goal (at c))""",
)


def test_the_result_stands_under_the_given_name_and_is_no_proof(tmp_path):
    options = "fast_downward_search_config=astar(blind())"
    result = solve(BRIDGES, planner="up:fast-downward", options=options, keep=tmp_path)
    assert (result.status, result.planner, result.value) == ("solved", "up:fast-downward", 2)
    (log,) = tmp_path.glob("*/log.txt")
    assert "astar(blind())" in log.read_text()
    wait_for(lambda: not working_in(tmp_path), 5)


def test_a_classical_engine_is_not_given_a_numeric_task():
    result = solve("watering/p1", planner="up:fast-downward")
    assert result.status == "unsupported"
    assert "numeric fluents" in result.message


def test_an_engine_plans_a_temporal_task_one_step_after_another():
    result = solve(KITCHEN, planner="up:fast-downward")
    assert result.status == "solved"
    assert max(step.end for step in result.plan) == result.value >= 7


def test_engines_are_listed_and_suggested():
    assert {"up:enhsp", "up:enhsp-opt", "up:fast-downward"} <= set(up_engine_names())
    with pytest.raises(InputError, match="did you mean 'up:enhsp'"):
        solve(BRIDGES, planner="up:enshp")
