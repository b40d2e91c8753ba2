import json
from itertools import count

import pytest

from museplan import solve
from museplan.families.museum.infeasibility import infeasibility
from museplan.families.museum.instance import Instance
from museplan.families.museum.solvers import greedy
from museplan.families.museum.solvers.boolean.moves import k1, k2
from museplan.families.museum.visit import Visit
from museplan.museum import visit_task
from museplan.runtime.run import Run
from museplan.runtime.settings import Settings
from tests.museum.test_solvers import outcome
from tests.museum.visits import DETOUR, best_utility, small_visit
from tests.support import museplan, planners, write_task

BACK_ENDS = ("clasp", "pb-highs", "pb-cp-sat", "sat4j", "pmv")
every_back_end = pytest.mark.parametrize("planner", planners(*BACK_ENDS))


def possible_visits(first_seed, how_many, **sizes):
    visits = (small_visit(seed, **sizes) for seed in count(first_seed))
    possible = (visit for visit in visits if not infeasibility(visit) and best_utility(visit))
    return [next(possible) for _ in range(how_many)]


@every_back_end
def test_under_k1_the_toy_gives_16_and_the_detour_10(planner):
    results = solve("museum/toy", planner=planner), solve(visit_task(DETOUR), planner=planner)
    assert [(result.status, result.value) for result in results] == [
        ("optimal", 16),
        ("optimal", 10),
    ]


@every_back_end
def test_under_k1_random_visits_get_their_optimum(planner):
    for visit in possible_visits(100 * BACK_ENDS.index(planner), 4, most_rooms=4, most_works=6):
        result = solve(visit_task(visit), planner=planner)
        assert (result.status, result.value) == ("optimal", best_utility(visit))


def test_k2_loses_the_detour_and_is_not_called_optimal():
    result = solve(visit_task(DETOUR), planner="pb-highs", options="moves=k2")
    assert (result.status, result.value, result.bound) == ("solved", 5, None)
    assert "at most 5 moves" in result.message
    assert result.to_json()["horizon"] == 5


def test_too_few_moves_are_no_proof_that_there_is_no_tour():
    assert solve("museum/toy", planner="clasp", options="moves=2").status == "unsupported"


def test_k1_is_the_papers_formula_and_holds_with_free_moves():
    assert k1(Instance.of(DETOUR)) == 6 // 1 + 2
    corridor = Visit({(f"r{i}", f"r{i + 1}"): 0 for i in range(5)}, (), 0, "r0", "r5")
    assert k1(Instance.of(corridor)) >= 5


@pytest.mark.parametrize("visit", possible_visits(0, 4, most_rooms=8))
def test_both_methods_find_the_same_shortest_complete_walk(visit):
    with Run(visit_task(visit), Settings()) as run:
        (fast, one), (slow, other) = k2(run, visit), k2(run, visit, by_encoding=True)
    assert fast == slow and one.status == other.status and one.status.is_proof


def test_greedy_gives_valid_tours():
    for visit in possible_visits(0, 150):
        if not any(work.required for work in visit.works):
            value, _ = outcome(greedy.solve, visit)
            assert 0 < value <= best_utility(visit)


def test_the_commands_export_opb_and_print_the_bounds(tmp_path):
    files = write_task(visit_task(DETOUR), tmp_path)
    assert (
        json.loads(museplan("moves", *files, "--json").stdout).items() >= {"k1": 8, "k2": 5}.items()
    )
    museplan("opb", *files, "--out", tmp_path / "detour.opb")
    header, objective, *rows = (tmp_path / "detour.opb").read_text().splitlines()
    assert header.endswith(f"#constraint= {len(rows)}") and objective.startswith("min:")
