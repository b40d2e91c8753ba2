from functools import partial

import pytest

from museplan import UnsupportedError
from museplan.ground.conditions import FALSE
from museplan.ground.grounder import ground
from museplan.pddl.state import State, UndefinedError
from museplan.planners.exhaustive import successors
from tests.random_tasks import counter_task, random_task
from tests.support import task_of


def value_at_goal(state, steps):
    try:
        return state.metric_value(steps) if state.holds(state.task.goal, {}) else None
    except UndefinedError:
        return None


def assert_same_behaviour(task, depth=3):
    """Both tasks must allow the same steps and give the same values, after any few steps."""
    grounded = ground(task)
    sign = -1 if task.maximises else 1
    compared = {}

    def compare(state, ground_state, steps):
        if compared.get((ground_state, steps)) == state:
            return  # Another order of the same steps has led here.
        compared[ground_state, steps] = state

        at_goal = ground_state.satisfies(grounded.goal)
        value = sign * grounded.loss_in(ground_state) if at_goal else None
        assert value == value_at_goal(state, steps)

        expected = dict(successors(state))
        applicable = [a for a in grounded.actions if ground_state.satisfies(a.precondition)]
        assert {action.step for action in applicable} == set(expected)
        for action in applicable if steps < depth else ():
            compare(expected[action.step], grounded.successor(ground_state, action), steps + 1)

    compare(State.initial(task), grounded.initial, 0)


@pytest.mark.parametrize(
    "draw", [random_task, partial(random_task, soft=True), counter_task], ids=["all", "soft", "or"]
)
def test_a_ground_task_behaves_as_the_validator_says(draw):
    for seed in range(20):
        assert_same_behaviour(draw(seed), depth=2 if draw is counter_task else 3)


@pytest.mark.parametrize(
    "effect",
    [
        "(assign (x) 1) (when (p) (assign (x) (y)))",
        "(when (p) (increase (x) 1)) (when (> (y) 0) (assign (x) 2))",
        "(scale-up (x) 2) (when (p) (scale-down (x) (y))) (when (> (y) 1) (scale-up (x) (x)))",
        "(when (p) (increase (unset) 1)) (when (> (y) 0) (assign (unset) (x)))",
        "(not (p)) (when (> (y) 0) (p)) (increase (x) (/ 1 (y)))",
    ],
)
def test_effects_that_meet_keep_their_meaning(effect):
    task = task_of(
        f"""(:predicates (p)) (:functions (x) (y) (unset))
        (:action set :effect (p)) (:action count :effect (increase (y) 1))
        (:action act :effect (and {effect}))""",
        "(:init (= (x) 3) (= (y) 0)) (:goal (or (p) (not (< (unset) 0)))) (:metric minimize (x))",
    )
    assert_same_behaviour(task, depth=4)


def test_repeated_squaring_is_refused_before_it_fills_the_memory():
    actions = "(:functions (x)) (:action square :effect (scale-up (x) (x)))"
    task = ground(task_of(actions, "(:init (= (x) 2)) (:goal (> (x) 9))"))
    state = task.initial
    with pytest.raises(UnsupportedError, match=r"\(x\) grows past"):
        for _ in range(20):
            state = task.successor(state, task.actions[0])


def test_only_what_can_be_reached_is_grounded():
    task = task_of(
        """(:predicates (at ?p) (road ?a ?b) (rich)) (:functions (cash))
        (:action drive :parameters (?a ?b) :precondition (and (at ?a) (road ?a ?b))
          :effect (and (not (at ?a)) (at ?b) (decrease (cash) 1)))
        (:action retire :precondition (> (cash) 5) :effect (rich))""",
        "(:objects a b c d) (:init (at a) (road a b) (road c d) (= (cash) 5)) (:goal (rich))",
    )
    grounded = ground(task)
    assert [str(action.step) for action in grounded.actions] == ["(drive a b)"]
    assert grounded.goal == FALSE


@pytest.mark.parametrize(
    ("action", "culprit"),
    [
        (":parameters (?a ?b ?c ?d) :effect (p ?a)", "'act'"),
        (":effect (when (forall (?a ?b ?c ?d) (p ?a)) (p o0))", r"quantifier over \?a"),
    ],
)
def test_a_task_that_is_too_large_is_refused_by_name(action, culprit):
    objects = " ".join(f"o{number}" for number in range(100))
    task = task_of(
        f"(:constants {objects}) (:predicates (p ?x)) (:action act {action})",
        "(:init) (:goal (p o1))",
    )
    with pytest.raises(UnsupportedError, match=f"too large to ground.*{culprit}"):
        ground(task)
