"""The sweep encoding, on which general planners solve museum visits."""

from dataclasses import replace
from itertools import islice

import pytest

from museplan import solve, validate
from museplan.families.museum.encodings.rounds import Rounds
from museplan.families.museum.encodings.sweep import build_sweep
from museplan.families.museum.encodings.tasks import classical_task, decode, numeric_task
from museplan.families.museum.infeasibility import infeasibility
from museplan.families.museum.instance import Instance
from museplan.families.museum.recognition import match
from museplan.museum import Visit, Work, floor_plan, random_visit, visit_task
from museplan.planners.exhaustive import search
from tests.museum.visits import DETOUR, best_utility, small_visit
from tests.support import planners


def best_tour(sweep, encode):
    """Return the tour behind the cheapest plan of a sweep's task, or None if there is no plan."""
    plans = []
    search(plans.append, encode(sweep))
    return decode(sweep, plans[-1]) if plans else None


def value_of(visit, instance, solution):
    """Return a tour's utility by the validator, which is None if the tour is not valid."""
    task = visit_task(visit)
    return validate(task, match(task).plan(instance.tour(solution))).value


def solvable_visits(how_many):
    visits = (small_visit(seed) for seed in range(10 * how_many))
    return islice((visit for visit in visits if not infeasibility(visit)), how_many)


@pytest.mark.parametrize("planner", planners("enhsp", "fast-downward", "symk"))
def test_the_best_tour_of_the_detour_is_found_but_not_called_optimal(planner):
    result = solve(visit_task(DETOUR), planner=planner)
    assert (result.status, result.value, result.bound) == ("solved", 10, None)


def test_the_knapsack_mends_the_planners_choice_of_works():
    result = solve("museum/toy", planner="fast-downward", mode="satisficing")
    assert (result.raw_value, result.value) == (15, 16)


@pytest.mark.parametrize("planner", planners("enhsp", "fast-downward"))
def test_the_first_round_gives_a_good_tour_of_a_random_museum(planner):
    visit = random_visit(floor_plan(10, works=40, seed=3), 25, seed=3)
    optimum = best_utility(visit)
    result = solve(visit_task(visit), planner=planner, mode="satisficing")
    assert (result.status, result.bound) == ("solved", None)
    assert 0.8 * optimum <= result.raw_value <= result.value <= optimum


def test_a_sweep_without_a_plan_is_no_proof_that_there_is_no_tour():
    # The one tour fills the budget to the unit, so it fits no sweep once the ticks are rounded up.
    arcs = {("hall", "a"): 500, ("a", "hall"): 501}
    visit = Visit(arcs, (Work("w", "a", 1, 0, required=True),), 1001, "hall", "hall")
    assert best_utility(visit) == 1
    result = solve(visit_task(visit), planner="fast-downward")
    assert result.status == "unsupported"


def test_as_written_the_planner_sees_the_domains_own_actions(tmp_path):
    result = solve(
        "museum/toy", planner="enhsp", as_written=True, mode="satisficing", keep=tmp_path
    )
    domains = [file.read_text() for file in tmp_path.glob("*/domain.pddl")]
    assert result.status == "solved"
    assert domains
    assert all("look-artwork" in domain for domain in domains)


def test_both_tasks_of_a_sweep_give_valid_tours_of_the_same_utility():
    tours_found = 0
    for seed, visit in enumerate(solvable_visits(50)):
        instance = Instance.of(visit)
        rounds = Rounds(instance, seed)
        for sweep in islice(rounds, 3):
            numeric = best_tour(sweep, numeric_task)
            classical = best_tour(sweep, classical_task)
            if numeric is None:
                assert classical is None
                continue
            tours_found += 1
            value = value_of(visit, instance, numeric)
            improved = value_of(visit, instance, rounds.improve(numeric))
            assert value == value_of(visit, instance, classical)
            assert value <= improved <= best_utility(visit)
    assert tours_found > 100


@pytest.mark.parametrize("encode", [numeric_task, classical_task])
@pytest.mark.parametrize(("budget", "utility"), [(2 * 10**9 + 2, 5), (3 * 10**9, 9)])
def test_coarse_ticks_never_let_a_tour_overrun_the_budget(encode, budget, utility):
    # Seeing both works takes one unit more than the smaller budget.
    works = (Work("wa", "a", 5, 10**9), Work("wb", "b", 4, 10**9 - 1))
    visit = replace(DETOUR, works=works, budget=budget)
    instance = Instance.of(visit)
    options = {item.room: [(), (number,)] for number, item in enumerate(instance.items)}
    sweep = build_sweep(instance, list(options), options, familiar=(), max_ticks=30)
    assert value_of(visit, instance, best_tour(sweep, encode)) == utility


def test_the_rounds_end_after_six_without_a_gain():
    instance = Instance.of(random_visit(floor_plan(20, works=20), 60))
    assert len(list(islice(Rounds(instance, seed=0), 20))) == 6
