"""Preferences: reading them, compiling them into action costs, and the `maxsat` planner."""

from functools import cache

import pytest

from museplan import InputError, UnsupportedError, parse_task, solve, validate
from museplan.pddl import domain_text, parse_plan, problem_text
from museplan.pddl.normaliser import classical
from museplan.pddl.normaliser.preferences import compile_preferences
from museplan.planners.exhaustive import search
from tests.random_tasks import DEPTH, executable_plans, random_task
from tests.support import planners, task_of

LAMPS = """(:types lamp) (:predicates (on ?l - lamp))
    (:action light :parameters (?l - lamp) :effect (on ?l))"""
ALL_LIT = "(forall (?l - lamp) (preference lit (on ?l)))"


def lamps(goal, metric="minimize (is-violated lit)", domain=LAMPS, names="a b c"):
    problem = f"(:objects {names} - lamp) (:init) (:goal {goal}) (:metric {metric})"
    return task_of(domain, problem)


def best_plan(task):
    plans = []
    search(plans.append, task)
    return plans[-1]


@cache
def telling_task(numeric, number):
    """The task of this number among the random ones whose plans differ in value.

    Returns its seed, the task and its optimum. All can be compiled.
    """
    first_seed = telling_task(numeric, number - 1)[0] + 1 if number else 0
    for seed in range(first_seed, first_seed + 200):
        task = random_task(seed, numeric=numeric, soft=True)
        try:
            compile_preferences(task)
        except UnsupportedError:
            continue
        values = {verdict.value for _, verdict in executable_plans(task) if verdict.valid}
        if len(values) > 1:
            return seed, task, max(values) if task.maximises else min(values)
    raise AssertionError("too few random tasks have plans of different values")


def classical_task(number):
    """As `telling_task`, but only those whose metric is a sum of action costs."""
    found = []
    for candidate in range(50):
        _, task, optimum = telling_task(False, candidate)
        if classical(compile_preferences(task).task).optimises:
            found.append((task, optimum))
        if len(found) > number:
            return found[number]
    raise AssertionError("too few random tasks have action costs")


# Reading.


@pytest.fixture(scope="module")
def shared_name():
    return lamps(f"(and (preference lit (on a)) {ALL_LIT} (preference (on c)))")


@pytest.mark.parametrize(("plan", "value"), [("", 4), ("(light a)", 2), ("(light b)", 3)])
def test_each_failed_instance_counts_and_those_of_one_name_add_up(shared_name, plan, value):
    assert validate(shared_name, parse_plan(plan)).value == value


def test_preferences_are_written_and_read_back(shared_name):
    assert parse_task(domain_text(shared_name), problem_text(shared_name)) == shared_name


def test_the_metric_must_name_a_known_preference():
    with pytest.raises(InputError, match="unknown preference 'lit'"):
        lamps("(preference lti (on a))")


@pytest.mark.parametrize("condition", ["(sometime (on a))", "(at end (on a))"])
def test_trajectory_preferences_are_unsupported(condition):
    with pytest.raises(UnsupportedError, match="trajectory"):
        lamps(f"(preference lit {condition})")


def test_a_preference_below_an_or_is_unsupported():
    with pytest.raises(UnsupportedError, match="other than those of the goal"):
        lamps("(or (on b) (preference lit (on a)))")


def test_a_preference_in_a_precondition_is_unsupported():
    domain = LAMPS.replace(":effect", ":precondition (preference lit (on ?l)) :effect")
    with pytest.raises(UnsupportedError, match="other than those of the goal"):
        lamps("(on a)", domain=domain)


# Compiling.


@pytest.mark.parametrize("numeric", [False, True])
def test_exhaustive_search_finds_the_best_of_all_plans(numeric):
    for number in range(8):
        _, task, optimum = telling_task(numeric, number)
        assert validate(task, best_plan(task)).value == optimum


@pytest.mark.parametrize("numeric", [False, True])
def test_compiling_keeps_the_optimum_and_a_best_plan(numeric):
    for number in range(8):
        _, task, optimum = telling_task(numeric, number)
        compiled = compile_preferences(task)
        plan = best_plan(compiled.task)
        assert validate(compiled.task, plan).value == optimum
        assert validate(task, compiled.restore(plan)).value == optimum


@pytest.mark.parametrize(
    ("metric", "optimum"),
    [
        ("minimize (+ (total-time) (* 1.5 (is-violated lit)))", 3),
        ("minimize (+ (total-time) (* 0.5 (is-violated lit)))", 2),
        ("maximize (* 1e30 (is-violated lit))", 2 * 10**30),
        ("maximize (* (is-violated lit) (is-violated lit))", 4),
    ],
)
def test_compiling_keeps_the_optimum_of_each_kind_of_metric(metric, optimum):
    compiled = compile_preferences(lamps(f"(and (on a) {ALL_LIT})", metric)).task
    assert validate(compiled, best_plan(compiled)).value == optimum


def test_no_action_of_the_user_can_follow_the_settling_of_a_preference():
    # Otherwise a plan could settle `dark` while the lamp is off, and `lit` once it is on.
    goal = "(and (preference dark (not (on a))) (preference lit (on a)))"
    task = lamps(goal, "minimize (+ (is-violated dark) (is-violated lit))")
    compiled = compile_preferences(task).task
    assert validate(compiled, best_plan(compiled)).value == 1


@pytest.mark.parametrize(
    "goal",
    [
        "(forall (?x) (preference heavy (> (weight ?x) 2)))",
        "(preference heavy (forall (?x) (> (weight ?x) 2)))",
    ],
)
def test_a_rewarded_violation_is_not_compiled_if_a_value_may_be_missing(goal):
    # Every box has a weight, but the variable also ranges over the tool, which can have none.
    task = task_of(
        """(:types box tool) (:predicates (held ?x)) (:functions (weight ?b - box))
        (:action take :parameters (?x) :effect (held ?x))""",
        f"""(:objects crate - box saw - tool) (:init (= (weight crate) 3))
        (:goal {goal}) (:metric maximize (is-violated heavy))""",
    )
    with pytest.raises(UnsupportedError, match="'weight', which may have no value"):
        compile_preferences(task)


@pytest.fixture(scope="module")
def many_instances():
    goal = "(forall (?a ?b - lamp) (preference lit (or (= ?a ?b) (on ?a) (on ?b))))"
    return lamps(goal, names=" ".join(f"l{number}" for number in range(15)))


def test_an_instance_that_static_facts_meet_gets_no_actions(many_instances):
    assert len(compile_preferences(many_instances).choices) == 15 * 14


def test_fast_downward_copes_with_hundreds_of_instances(many_instances):
    assert solve(many_instances, planner="fast-downward", mode="satisficing").status == "solved"


@pytest.mark.parametrize("planner", planners("fast-downward", "symk", "enhsp", "exhaustive"))
def test_the_example_is_proven_by_each_optimal_planner(planner):
    result = solve("errands", planner=planner, mode="optimal", shorten=False)
    assert (result.status, result.value) == ("optimal", 49)


@pytest.mark.parametrize("number", range(3))
def test_fast_downward_proves_the_best_of_all_plans(number):
    task, optimum = classical_task(number)
    result = solve(task, planner="fast-downward", mode="optimal", shorten=False)
    assert (result.status, result.value) == ("optimal", optimum)


# The maxsat planner.


@pytest.mark.parametrize("number", range(3))
def test_maxsat_finds_the_best_of_all_plans_but_claims_no_optimum(number):
    task, optimum = classical_task(number)
    result = solve(task, planner="maxsat", options=f"horizon={DEPTH}", shorten=False)
    assert (result.status, result.value) == ("solved", optimum)


@pytest.mark.parametrize(("horizon", "value"), [(4, 58), (8, 49)])
def test_maxsat_is_best_for_its_horizon_only_and_says_so(horizon, value):
    result = solve("errands", planner="maxsat", options=f"horizon={horizon}", shorten=False)
    assert (result.status, result.value, result.horizon) == ("solved", value, horizon)
    assert result.message == f"no plan within a horizon of {horizon} parallel steps is better"


def test_maxsat_takes_independent_steps_at_once():
    result = solve(lamps(ALL_LIT), planner="maxsat")
    assert (result.value, len(result.plan), result.horizon) == (0, 3, 1)


def counter(goal):
    """Two bits that count from 0 to 3, and so pass through all of their four states."""
    return task_of(
        """(:predicates (low) (high))
        (:action set :precondition (not (low)) :effect (low))
        (:action carry :precondition (and (low) (not (high))) :effect (and (high) (not (low))))""",
        f"(:init) (:goal {goal})",
    )


def test_maxsat_finds_a_plan_that_visits_every_state():
    result = solve(counter("(and (low) (high))"), planner="maxsat")
    assert (result.status, result.value) == ("solved", 3)


def test_a_horizon_that_is_too_short_is_no_proof():
    result = solve(counter("(and (low) (high))"), planner="maxsat", options="horizon=2")
    assert result.status == "unsupported"
    assert result.message == "there is no plan within a horizon of 2 parallel steps"


def test_maxsat_proves_that_there_is_no_plan_once_the_horizon_covers_all_states():
    # Each switch can be set, but only while the other is not. Neither can be undone.
    task = task_of(
        """(:predicates (left) (right))
        (:action set-left :precondition (not (right)) :effect (left))
        (:action set-right :precondition (not (left)) :effect (right))""",
        "(:init) (:goal (and (left) (right)))",
    )
    assert solve(task, planner="maxsat").status == "unsolvable"


@pytest.mark.parametrize("options", ["horizon=-1", "horizon=", "depth=3", "horizon=1 horizon=2"])
def test_maxsat_refuses_other_options(options):
    with pytest.raises(InputError, match="the only option of maxsat is horizon=N"):
        solve(lamps(ALL_LIT), planner="maxsat", options=options)
