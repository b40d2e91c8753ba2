"""Shortening, on its own and as the last stage of a solve."""

import pytest

from museplan import InputError, solve, validate
from museplan.api.postprocessing import shorten
from museplan.api.solving import load_task
from museplan.pddl import parse_plan
from tests.postprocess.walks import is_no_worse, rich_plan, strips_plan, valid_plans
from tests.support import task_of

# The best plan for `errands`. The walk to the aunt serves a preference, and no hard goal.
ERRANDS = """
    (walk home square) (buy flowers square) (walk square aunt) (leave flowers aunt)
    (walk aunt square) (buy bread square) (walk square home) (leave bread home)"""
DETOUR = "(walk home square) (walk square home)"


@pytest.fixture(scope="module")
def errands():
    return load_task("errands")


@pytest.fixture(scope="module")
def shortened_walks():
    """Random tasks, each with a plan and its shortened form."""
    walks = [*valid_plans(rich_plan, 8, count=40), *valid_plans(strips_plan, 8, count=100)]
    return [(task, plan, shorten(task, plan)) for task, plan in walks]


def test_the_result_is_valid_and_no_worse(shortened_walks):
    for task, plan, short in shortened_walks:
        assert is_no_worse(task, plan, short)


def test_the_result_is_a_subsequence(shortened_walks):
    for _, plan, short in shortened_walks:
        remaining = iter(plan)
        assert all(step in remaining for step in short)


def test_no_single_step_of_the_result_can_go(shortened_walks):
    for task, _, short in shortened_walks:
        for position in range(len(short)):
            assert not is_no_worse(task, short, short[:position] + short[position + 1 :])


def test_a_detour_goes_as_a_whole(errands):
    assert shorten(errands, DETOUR + ERRANDS) == parse_plan(ERRANDS)


def test_steps_that_only_meet_a_preference_stay(errands):
    assert validate(errands, shorten(errands, ERRANDS)).value == 49


def test_a_step_goes_once_the_step_that_made_it_necessary_has_gone():
    task = task_of(
        """(:predicates (safe) (armed))
        (:action protect :effect (safe))
        (:action arm :effect (armed))""",
        "(:init) (:goal (imply (armed) (safe)))",
    )
    assert shorten(task, "(protect) (arm)") == ()


def test_the_plan_may_be_in_json_form(errands):
    steps = [str(step) for step in parse_plan(DETOUR + ERRANDS)]
    assert shorten(errands, steps) == parse_plan(ERRANDS)


def test_an_invalid_plan_is_refused_with_the_validators_reason(errands):
    plan = parse_plan("(walk square home)")
    with pytest.raises(InputError) as refusal:
        shorten(errands, plan)
    assert str(refusal.value) == f"the plan is not valid: {validate(errands, plan).reason}"


def test_without_time_the_plan_comes_back_unchanged(errands):
    plan = parse_plan(DETOUR + ERRANDS)
    assert shorten(errands, plan, time_limit=1e-9) == plan


def test_the_time_limit_must_be_positive(errands):
    with pytest.raises(InputError, match="time limit must be a positive number"):
        shorten(errands, ERRANDS, time_limit=0)


@pytest.mark.parametrize(("keywords", "value"), [({}, 2), ({"shorten": False}, 3)])
def test_solve_shortens_unless_told_not_to_and_reports_both_values(keywords, value):
    # Counting goals lures the search into `two`, which `all` makes needless.
    task = task_of(
        """(:predicates (a) (b) (c) (key))
        (:action two :effect (and (a) (b)))
        (:action unlock :effect (key))
        (:action all :precondition (key) :effect (and (a) (b) (c)))""",
        "(:init) (:goal (and (a) (b) (c)))",
    )
    greedy = "--search 'eager_greedy([goalcount()])'"
    result = solve(task, planner="fast-downward", options=greedy, **keywords)
    assert (result.planner, result.raw_value, result.value) == ("fast-downward", 3, value)
