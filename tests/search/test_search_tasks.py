"""Searches as PDDL tasks: writing, recognising, generating, and the independent check."""

import time
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings

from museplan import Step, parse_task, validate
from museplan.api.generation import tasks_of
from museplan.api.solving import TaskRequest, load_task, solve_request
from museplan.families.search import check
from museplan.families.search.pddl import Encoding
from museplan.families.search.recognised import SearchTask
from museplan.families.search.recognition import match
from museplan.pddl import domain_text, problem_text
from tests.search.small import TINY, run_solver, searches

CORRIDOR = load_task("search/corridor")
BEST_VALUE = Fraction("0.5775")


def searching(*cells):
    """A plan of the corridor, as far as the independent check looks at it."""
    return tuple(Step("search", (cell,)) for cell in cells)


def independent_check(plan, value):
    return SearchTask(match(CORRIDOR)).independent_check(plan, value)


def written_and_read(task):
    return parse_task(domain_text(task), problem_text(task))


@settings(max_examples=50)
@given(searches())
def test_a_written_search_is_recognised_as_itself(search):
    assert match(written_and_read(Encoding(search).task())).search == search


@settings(max_examples=50)
@given(searches())
def test_the_validator_and_the_independent_check_give_a_walk_the_same_value(search):
    encoding = Encoding(search)
    _, (walk,), _ = run_solver("total_detection:solve", search)
    assert validate(encoding.task(), encoding.plan(walk)).value == check.value(search, walk)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("(total b) 4", "(total b) 3"),
        ("(total b) 4", "(total b) 0"),
        ("(mass c) 1", "(mass c) 2"),
        ("(pod b) 0.7", "(pod b) 1.5"),
        ("(pod b) 0.7", "(pod b) -0.5"),
        ("(= (pod b) 0.7)", ""),
        ("(found) 0", "(found) 1"),
        ("(at a)", "(at a) (at b)"),
        ("(at a)", "(at a) (moved)"),
        ("(at a)", "(at a) (searched)"),
        ("(steps-left) 3", "(steps-left) 2.5"),
        ("(steps-left) 3", "(steps-left) 0"),
        ("(<= (steps-left) 0)", "(<= (steps-left) 1)"),
        ("maximize", "minimize"),
        ("maximize (found)", "maximize (+ (found) 1)"),
        ("maximize (found)", "maximize (- (found) (total-time))"),
    ],
)
def test_a_task_that_the_solvers_would_misread_is_no_search(old, new):
    problem = problem_text(CORRIDOR)
    assert old in problem
    assert match(parse_task(domain_text(CORRIDOR), problem.replace(old, new))) is None


def test_a_domain_with_swapped_variables_is_no_search():
    domain = domain_text(CORRIDOR).replace("(weight ?from ?to)", "(weight ?to ?from)")
    assert match(parse_task(domain, problem_text(CORRIDOR))) is None


def test_every_task_of_the_recipe_is_a_search():
    tasks = list(tasks_of("search", settings=["size=3", "steps=4", "pod=0.6"]))
    assert len({task.name for task in tasks}) == 9
    assert all(map(match, tasks))


def test_the_independent_check_accepts_a_right_plan():
    assert independent_check(searching("b", "c", "b"), BEST_VALUE) == ""


@pytest.mark.parametrize(
    ("cells", "fault"),
    [
        ("bc", "it has 2 steps, not 3"),
        ("bcbb", "it has 4 steps, not 3"),
        ("ccc", "no edge leads from a to c"),
        ("bca", "no edge leads from c to a"),
    ],
)
def test_the_independent_check_rejects_an_impossible_walk_even_at_its_own_value(cells, fault):
    encoding = match(CORRIDOR)
    plan = searching(*cells)
    value = check.value(encoding.search, encoding.walk(plan))
    assert independent_check(plan, value) == fault


@pytest.mark.parametrize("error", [TINY, -TINY])
def test_the_independent_check_rejects_a_value_that_is_slightly_wrong(error):
    assert independent_check(searching("b", "c", "b"), BEST_VALUE + error) == "its chance is 0.5775"


def test_a_mistake_in_the_encoding_leaves_the_result_without_a_plan():
    request = TaskRequest(CORRIDOR)
    wrong_pods = dict.fromkeys(CORRIDOR.values["pod"], 1)
    request.task = replace(CORRIDOR, values={**CORRIDOR.values, "pod": wrong_pods})
    result = solve_request(request, time.monotonic(), planner="total-detection")
    assert (result.status, result.plan) == ("invalid-plan", None)
    assert "the independent check rejects the plan" in result.message
