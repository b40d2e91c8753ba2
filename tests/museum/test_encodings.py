from dataclasses import replace
from itertools import islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from museplan import solve, validate
from museplan.families.museum.encodings.rounds import Rounds
from museplan.families.museum.encodings.tasks import classical_task, decode, numeric_task
from museplan.families.museum.infeasibility import infeasibility
from museplan.families.museum.instance import Instance
from museplan.families.museum.recognition import match
from museplan.museum import floor_plan, random_visit, visit_task
from museplan.planners.exhaustive import search
from tests.museum.visits import DETOUR, best_utility, small_visit
from tests.support import planners

both = pytest.mark.parametrize("planner", ["enhsp", "fast-downward"])


@pytest.mark.parametrize("planner", planners("enhsp", "fast-downward", "symk"))
def test_the_toy_gives_16_and_the_detour_10(planner):
    assert solve("museum/toy", planner=planner).value == 16
    assert solve(visit_task(DETOUR), planner=planner).value == 10


@both
def test_a_random_museum_gets_a_good_tour_but_no_claim_of_proof(planner):
    visit = random_visit(floor_plan(10, works=40, seed=3), 25, seed=3)
    result = solve(visit_task(visit), planner=planner, mode="satisficing")
    assert (result.status, result.bound) == ("solved", None)
    assert 0.8 * best_utility(visit) <= result.raw_value <= result.value <= best_utility(visit)


def test_as_written_the_planner_sees_the_papers_actions(tmp_path):
    result = solve("museum/toy", planner="enhsp", as_written=True, keep=tmp_path)
    assert (result.status, result.value) == ("optimal", 16)
    assert all("look-artwork" in file.read_text() for file in tmp_path.glob("*/domain.pddl"))


def test_a_short_budget_is_unsolvable_and_says_what_is_needed():
    result = solve(visit_task(replace(match(visit_task(DETOUR)).visit, start="a", budget=0)))
    assert result.status == "unsolvable"
    assert "needs 1 time units" in result.message


@settings(max_examples=300)
@given(st.integers(0, 10**6))
def test_there_is_an_obstacle_exactly_when_there_is_no_tour(seed):
    visit = small_visit(seed)
    assert bool(infeasibility(visit)) == (best_utility(visit) is None)


@settings(max_examples=80)
@given(st.integers(0, 10**6))
def test_both_encodings_have_the_same_optimum_and_decode_to_valid_tours(seed):
    task = visit_task(small_visit(seed))
    found = match(task)
    if infeasibility(found.visit):
        return
    instance = Instance.of(found.visit)
    rounds = Rounds(instance, seed)
    for sweep in islice(rounds, 3):
        values = []
        for encode in (numeric_task, classical_task):
            plans = []
            search(plans.append, encode(sweep))
            for raw in (decode(sweep, plan) for plan in plans):
                before, after = (
                    validate(task, found.plan(instance.tour(s))).value
                    for s in (raw, rounds.take(raw))
                )
                assert before <= after <= best_utility(found.visit)
                values.append(before)
        assert values[:1] == values[1:]
