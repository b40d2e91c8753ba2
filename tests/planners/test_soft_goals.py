from itertools import count, islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from museplan import InputError, UnsupportedError, parse_task, solve, validate
from museplan.api.solving import load_task
from museplan.pddl import domain_text, parse_plan, problem_text
from museplan.pddl.metric import linear_loss
from museplan.pddl.normaliser.preferences import compile_preferences
from museplan.planners.exhaustive import search
from tests.random_tasks import DEPTH, executable_plans, optimum, random_task
from tests.support import planners, task_of

LAMPS = """(:types lamp) (:predicates (on ?l - lamp))
    (:action light :parameters (?l - lamp) :effect (on ?l))"""


def lamps(goal, metric="(is-violated lit)", domain=LAMPS):
    return task_of(
        domain, f"(:objects a b c - lamp) (:init) (:goal {goal}) (:metric minimize {metric})"
    )


def best_by_search(task, restore=tuple, of=None):
    plans = []
    search(plans.append, task)
    return validate(of or task, restore(plans[-1])).value if plans else None


def test_each_failed_instance_counts_and_names_add_up():
    task = lamps(
        "(and (preference lit (on a)) (forall (?l - lamp) (preference lit (on ?l))) (preference (on c)))"
    )
    values = [validate(task, parse_plan(text)).value for text in ("", "(light a)", "(light b)")]
    assert values == [4, 2, 3]
    assert parse_task(domain_text(task), problem_text(task)) == task


@pytest.mark.parametrize(
    ("goal", "domain", "error", "cause"),
    [
        ("(preference lti (on a))", LAMPS, InputError, "unknown preference 'lit'"),
        ("(preference lit (sometime (on a)))", LAMPS, UnsupportedError, "trajectory"),
        ("(preference lit (at end (on a)))", LAMPS, UnsupportedError, "trajectory"),
        (
            "(or (on b) (preference lit (on a)))",
            LAMPS,
            UnsupportedError,
            "other than those of the goal",
        ),
        (
            "(on a)",
            LAMPS.replace(":effect", ":precondition (preference lit (on ?l)) :effect"),
            UnsupportedError,
            "other than",
        ),
    ],
)
def test_what_cannot_be_read_is_named(goal, domain, error, cause):
    with pytest.raises(error, match=cause):
        lamps(goal, domain=domain)


@settings(max_examples=30)
@given(st.integers(0, 10**6), st.booleans())
def test_exhaustive_search_finds_the_best_of_all_plans_with_and_without_compiling(seed, numeric):
    task = random_task(seed, numeric, soft=True)
    assert best_by_search(task) == optimum(task)
    try:
        compiled = compile_preferences(task)
    except UnsupportedError:
        return
    assert best_by_search(compiled.task, compiled.restore, task) == optimum(task)
    assert best_by_search(compiled.task) == optimum(task)


def telling_seeds(how_many):
    """Of classical tasks with a linear metric, where the plans differ in value."""
    tasks = ((seed, random_task(seed, numeric=False, soft=True)) for seed in count())
    telling = (
        seed
        for seed, task in tasks
        if linear_loss(task) and len(task.values["weight"]) == 3 and len(values_of(task)) > 3
    )
    return list(islice(telling, how_many))


def values_of(task):
    return {verdict.value for _, verdict in executable_plans(task)}


@pytest.mark.parametrize("seed", telling_seeds(3))
def test_fast_downward_and_maxsat_agree_with_exhaustive_search(seed):
    task = random_task(seed, numeric=False, soft=True)
    proven = solve(task, planner="fast-downward", mode="optimal", shorten=False)
    bounded = solve(task, planner="maxsat", options=f"horizon={DEPTH}", shorten=False)
    assert (proven.status, proven.value) == ("optimal", optimum(task))
    assert (bounded.status, bounded.value) == ("solved", optimum(task))


@pytest.mark.parametrize("planner", planners("fast-downward", "symk", "enhsp", "exhaustive"))
def test_the_example_is_proven_by_each_optimal_planner(planner):
    result = solve("errands", planner=planner, mode="optimal")
    assert (result.status, result.value) == ("optimal", 49)


@pytest.mark.parametrize(("horizon", "value"), [(3, None), (4, 58), (8, 49)])
def test_maxsat_is_best_for_its_horizon_only_and_says_so(horizon, value):
    result = solve(load_task("errands"), planner="maxsat", options=f"horizon={horizon}")
    assert (result.status, result.value) == ("solved" if value else "unsupported", value)
    assert f"horizon of {horizon} " in result.message


def test_fast_downward_copes_with_hundreds_of_instances():
    goal = "(forall (?a ?b - lamp) (preference lit (or (= ?a ?b) (on ?a) (on ?b))))"
    names = " ".join(f"l{i}" for i in range(15))
    task = task_of(
        LAMPS,
        f"(:objects {names} - lamp) (:init) (:goal {goal}) (:metric minimize (is-violated lit))",
    )
    assert len(compile_preferences(task).choices) == 15 * 14
    assert solve(task, planner="fast-downward", mode="satisficing").status == "solved"


def test_maxsat_takes_independent_steps_at_once():
    result = solve(lamps("(forall (?l - lamp) (preference lit (on ?l)))"), planner="maxsat")
    assert (result.value, len(result.plan), result.horizon) == (0, 3, 1)
