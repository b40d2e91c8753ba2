from hypothesis import assume, given, settings
from hypothesis import strategies as st

from museplan import solve, validate
from museplan.api.solving import load_task
from museplan.pddl import parse_plan
from museplan.postprocess.shortening import shortened
from tests.postprocess.walks import is_no_worse, rich_plan, strips_plan
from tests.support import task_of


@settings(max_examples=200)
@given(st.integers(0, 10**6), st.sampled_from([rich_plan, strips_plan]))
def test_the_shorter_plan_is_valid_and_no_worse_and_no_single_step_can_go(seed, make):
    task, plan = make(seed, 8)
    assume(validate(task, plan).valid)
    short, given_steps = shortened(task, plan), iter(plan)
    assert is_no_worse(task, plan, short)
    assert all(step in given_steps for step in short)
    assert not any(is_no_worse(task, short, short[:i] + short[i + 1 :]) for i in range(len(short)))


def test_a_detour_goes_as_a_whole_and_a_step_that_meets_a_preference_stays():
    task = load_task("errands")
    best = solve(task).plan
    assert shortened(task, parse_plan("(walk home square) (walk square home)") + best) == best


def test_stopping_keeps_the_plan():
    task, plan = strips_plan(3, 20)
    assert shortened(task, plan, stop=lambda: True) == plan != shortened(task, plan)


def test_solve_shortens_by_default_and_reports_both_values():
    task = task_of(
        """(:predicates (a) (b) (c) (key)) (:action two :effect (and (a) (b)))
        (:action unlock :effect (key)) (:action all :precondition (key) :effect (and (a) (b) (c)))""",
        "(:init) (:goal (and (a) (b) (c)))",
    )
    greedy = {"planner": "fast-downward", "options": "--search 'eager_greedy([goalcount()])'"}
    short, raw = solve(task, **greedy), solve(task, **greedy, shorten=False)
    assert (short.planner, short.raw_value, short.value) == ("fast-downward", 3, 2)
    assert (raw.raw_value, raw.value) == (3, 3)
