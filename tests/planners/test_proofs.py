"""The general planners prove what is true and nothing else, also where their arithmetic ends."""

from itertools import pairwise

import pytest

from museplan import solve
from tests.differential import false_claim, optimum
from tests.random_tasks import counter_task, random_task
from tests.support import case, planners, task_of


def answer(task, planner):
    result = solve(task, planner=planner, mode="optimal", explain=False)
    assert not result.warnings  # The run would warn of a proof that it had to refute.
    return result.status, result.value


@pytest.mark.parametrize("planner", planners("fast-downward", "symk"))
@pytest.mark.parametrize("seed", range(3))
def test_a_classical_planner_proves_the_optimum_of_a_random_task(planner, seed):
    task = random_task(seed, numeric=False)
    assert answer(task, planner) == ("optimal", optimum(task))


@pytest.mark.parametrize("seed", [5, 11, 26])
def test_enhsp_proves_the_optimum_under_random_disjunctions(seed):
    task = counter_task(seed)
    assert answer(task, "enhsp") == ("optimal", optimum(task))


@pytest.mark.parametrize("seed", range(2))
def test_enhsp_finds_a_plan_and_claims_nothing_false_on_awkward_numbers(seed):
    task = random_task(seed)
    result = solve(task, planner="enhsp", mode="optimal")
    assert result.status.has_plan
    assert false_claim(task, result, optimum(task)) == ""


def test_enhsp_reaches_an_equality_in_a_disjunction_from_below():
    assert answer(case("equal-in-or-cost"), "enhsp") == ("optimal", 3)


def test_enhsp_does_not_stall_on_a_disjunction_of_equalities():
    result = solve(case("adjacent-slots"), planner="enhsp", mode="satisficing")
    assert (result.status, result.log) == ("solved", "")


def test_enhsp_applies_an_action_whose_disjunction_is_true_by_static_facts():
    task = task_of(
        """(:predicates (small ?k) (light ?k) (helped) (moved)) (:functions (total-cost))
        (:action carry :parameters (?k) :precondition (or (and (small ?k) (light ?k)) (helped))
          :effect (and (moved) (increase (total-cost) 1)))
        (:action hire :effect (and (helped) (moved) (increase (total-cost) 50)))
        (:action drag :effect (and (moved) (increase (total-cost) 20)))""",
        """(:objects box) (:init (small box) (light box) (= (total-cost) 0))
        (:goal (moved)) (:metric minimize (total-cost))""",
    )
    assert answer(task, "enhsp") == ("optimal", 1)


@pytest.mark.parametrize(
    ("effect", "goal"),
    [
        ("(not (p ?a)) (p ?b) (increase (x) 1)", "(p o) (> (x) 2)"),
        ("(when (<= (n ?a) 3) (decrease (x) 1))", "(< (x) 1)"),
        ("(when (<= (n ?a) 3) (p ?a))", "(p o)"),
    ],
)
def test_enhsp_finds_plans_through_effects_that_it_would_lose(effect, goal):
    task = task_of(
        f"(:predicates (p ?x)) (:functions (x) (n ?x)) (:action a :parameters (?a ?b) :precondition (< (x) 9) :effect (and {effect}))",
        f"(:objects o) (:init (= (x) 2) (= (n o) 0)) (:goal (and {goal}))",
    )
    assert solve(task, planner="enhsp").status == "solved"


def test_enhsp_keeps_an_action_whose_static_precondition_names_a_constant():
    task = task_of(
        """(:constants home) (:predicates (road ?a ?b) (done))
        (:action go :parameters (?a) :precondition (and (road ?a home) (road home home)) :effect (done))""",
        "(:objects shop inn) (:init (road shop home) (road inn shop) (road home home)) (:goal (done))",
    )
    assert answer(task, "enhsp") == ("optimal", 1)


def routes(*legs_and_costs, goal="(at away)"):
    """Routes from home to away, each of so many roads of one cost. No heuristic sees far here."""
    places, roads = [], []
    for route, (legs, cost) in enumerate(legs_and_costs):
        stops = [f"p{route}-{number}" for number in range(legs - 1)]
        places += stops
        for one, other in pairwise(["home", *stops, "away"]):
            roads.append(f"(road {one} {other}) (= (length {one} {other}) {cost})")
    return task_of(
        """(:constants home away) (:predicates (at ?p) (road ?a ?b) (asked) (ticket) (visa))
        (:functions (length ?a ?b) (total-cost))
        (:action drive :parameters (?a ?b) :precondition (and (at ?a) (road ?a ?b))
          :effect (and (not (at ?a)) (at ?b) (increase (total-cost) (length ?a ?b))))
        (:action get-ticket :precondition (not (asked)) :effect (and (asked) (ticket) (increase (total-cost) 1)))
        (:action get-visa :precondition (not (asked)) :effect (and (asked) (visa) (increase (total-cost) 1)))
        (:action fly :precondition (and (ticket) (visa)) :effect (at away))""",
        f"""(:objects {" ".join(places)}) (:init (at home) (= (total-cost) 0) {" ".join(roads)})
        (:goal {goal}) (:metric minimize (total-cost))""",
    )


def test_fast_downward_proves_an_optimum_just_within_its_30_bits():
    task = routes((60, 10**7), (59, 9 * 10**6))
    assert answer(task, "fast-downward") == ("optimal", 531 * 10**6)


def test_fast_downward_proves_nothing_beyond_its_30_bits():
    result = solve(routes((60, 10**7), (62, 9 * 10**6)), planner="fast-downward", mode="optimal")
    assert result.status == "solved"
    assert "2^29" in result.message


def test_auto_goes_on_to_a_planner_that_can_prove_such_an_optimum():
    task = routes((60, "9.999999"), (62, 9))
    assert answer(task, "auto") == ("optimal", 558)


@pytest.mark.parametrize("planner", planners("symk"))
def test_symk_proves_nothing_beyond_its_32_bits(planner):
    result = solve(routes((110, 10**7)), planner=planner, mode="optimal")
    assert (result.status, result.value) == ("solved", 110 * 10**7)


def test_fast_downward_proves_that_there_is_no_plan_however_large_the_costs():
    task = routes((220, 10**7), goal="(and (at away) (ticket) (visa))")
    assert answer(task, "fast-downward") == ("unsolvable", None)
