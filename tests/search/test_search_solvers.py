from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from museplan import solve
from museplan.families.search.arrays import arrays_of
from museplan.families.search.model import Search
from museplan.families.search.pddl import Encoding
from museplan.families.search.solvers import branching, near_ties
from museplan.families.search.solvers.symmetry import symmetries
from tests.search.small import (
    BELOW_FLOATS,
    TINY,
    on_grid,
    optimum,
    run_solver,
    searches,
    small_search,
    value_of,
)
from tests.support import own_process

HALF = Fraction(1, 2)


def assert_exact_proves_the_optimum(search):
    outcome, walks, bounds = run_solver("exact:solve", search)
    best = optimum(search)
    assert outcome.status == "optimal"
    assert value_of(search, walks[-1]) == best
    assert all(bound >= best for bound in bounds)


def fork(left_pod, right_pod):
    """The searcher has one step, to the left or the right. The object is in either."""
    return Search(
        cells=("left", "middle", "right"),
        neighbours=((1,), (0, 2), (1,)),
        start=1,
        steps=1,
        prior=(HALF, 0, HALF),
        pod=(left_pod, 0, right_pod),
        motion=({0: 1}, {1: 1}, {2: 1}),
    )


def test_most_random_searches_can_find_the_object():
    values = [optimum(small_search(seed, ["graph"], most_steps=3)) for seed in range(40)]
    assert sum(value > 0 for value in values) > 20


@settings(max_examples=200)
@given(searches())
def test_exact_agrees_with_exhaustive_search(search):
    assert_exact_proves_the_optimum(search)


@settings(max_examples=100)
@given(searches(extreme=True, most_steps=3))
def test_exact_agrees_with_exhaustive_search_on_probabilities_that_floats_lose(search):
    assert_exact_proves_the_optimum(search)


@pytest.mark.parametrize("table_floats", [2000, 10**6])
@pytest.mark.parametrize("seed", range(4))
def test_exact_agrees_on_longer_paths_with_any_size_of_table(seed, table_floats, monkeypatch):
    monkeypatch.setattr(branching, "_TABLE_FLOATS", table_floats)
    irregular = ["prior"] if seed % 2 else []
    assert_exact_proves_the_optimum(replace(small_search(seed, irregular), steps=7))


@pytest.mark.parametrize(
    ("left", "right"),
    [(HALF, HALF + TINY), (1 - TINY, 1), (0, BELOW_FLOATS), (TINY, 2 * TINY)],
    ids=["same float", "almost 1", "underflow", "tiny"],
)
def test_exact_takes_the_better_cell_however_small_the_difference(left, right):
    outcome, walks, _ = run_solver("exact:solve", fork(left, right))
    assert (outcome.status, walks[-1]) == ("optimal", (2,))


def test_exact_proves_the_optimum_where_all_good_paths_are_almost_sure():
    assert_exact_proves_the_optimum(on_grid(2, 8, "0.9999", "0.9999", objects="1,2,3"))


@settings(max_examples=60)
@given(searches(most_steps=4) | searches(extreme=True, most_steps=3))
def test_the_bound_for_an_object_that_never_moves_is_true(search):
    still = replace(search, motion=tuple({cell: 1} for cell in range(len(search.cells))))
    assert near_ties._stationary_bound(still) >= optimum(still)
    assert_exact_proves_the_optimum(still)


@pytest.mark.parametrize(
    ("objects", "best"),
    [("all", Fraction(20, 49)), (",".join(map(str, range(21, 49))), Fraction(18, 28))],
    ids=["everywhere", "three moves away"],
)
def test_exact_proves_a_sweep_optimal_although_countless_others_tie(objects, best):
    search = on_grid(7, 20, pod="0.63", stay="1", objects=objects)
    outcome, walks, _ = run_solver("exact:solve", search)
    assert outcome.status == "optimal"
    assert value_of(search, walks[-1]) == best * Fraction("0.63")


def test_exact_proves_that_a_long_search_is_hopeless():
    search = on_grid(5, 500, pod="0", stay="0.6")
    outcome, walks, _ = run_solver("exact:solve", search)
    assert (outcome.status, len(walks[-1])) == ("optimal", 500)


@pytest.mark.parametrize("limit", ["_EXACT_WORK", "_FLOAT_WORK"])
def test_exact_gives_only_a_bound_if_there_are_too_many_near_ties(limit, monkeypatch):
    monkeypatch.setattr(near_ties, limit, 0)
    search = on_grid(2, 60, "0.9", "0.6")
    outcome, walks, bounds = run_solver("exact:solve", search)
    assert outcome.status == "solved"
    assert 0 < Fraction(bounds[-1]) - value_of(search, walks[-1]) < 1e-10


def test_exact_claims_no_proof_if_it_stops_at_the_first_path():
    outcome, walks, _ = run_solver("exact:solve", on_grid(5, 8, "0.6", "0.6"), first_only=True)
    assert (outcome.status, len(walks)) == ("solved", 1)


def test_exact_proves_the_hardest_published_case_in_few_nodes():
    """Morin et al. (2012) give 0.8194 in their Table 3."""
    result = solve(Encoding(on_grid(11, 17, "0.9", "0.9")).task())
    assert (result.status, result.planner) == ("optimal", "exact")
    assert round(float(result.value), 4) == 0.8194
    assert result.nodes <= 1020


def test_a_square_has_eight_symmetries():
    assert len(symmetries(arrays_of(on_grid(5, 3, "0.6", "0.6")))) == 8


def test_a_blind_corner_leaves_only_the_mirror_through_it():
    square = on_grid(3, 3, "0.6", "0.6")
    blind = replace(square, pod=(0, *square.pod[1:]))
    identity = list(range(9))
    mirror = [0, 3, 6, 1, 4, 7, 2, 5, 8]
    assert symmetries(arrays_of(blind)).tolist() == [identity, mirror]


def test_an_object_that_circles_one_way_leaves_only_the_rotations():
    clockwise = ({1: 1}, {3: 1}, {0: 1}, {2: 1})
    square = replace(on_grid(2, 3, "0.6", "0.6"), motion=clockwise)
    assert len(symmetries(arrays_of(square))) == 4


def test_the_constraint_models_agree_with_exhaustive_search_up_to_rounding():
    with own_process() as pool:

        @settings(max_examples=60)
        @given(searches(), st.sampled_from(["cp:solve_by_sum", "cp:solve_by_max"]))
        def agrees_and_proves_nothing(search, function):
            outcome, walks, bounds = pool.submit(run_solver, function, search).result()
            assert (outcome.status, bounds) == ("solved", [])
            assert optimum(search) - value_of(search, walks[-1]) < 1e-5

        agrees_and_proves_nothing()


@settings(max_examples=60)
@given(searches())
def test_total_detection_is_best_for_an_object_that_stays_in_a_known_cell(search):
    cells = range(len(search.cells))
    prior = tuple(1 if cell == 1 else 0 for cell in cells)
    still = replace(search, prior=prior, motion=tuple({cell: 1} for cell in cells))
    outcome, walks, _ = run_solver("total_detection:solve", still)
    assert outcome.status == "solved"
    assert value_of(still, walks[-1]) == optimum(still)


def test_total_detection_heads_for_where_the_object_will_be():
    """The object is to the right, but is blown to the far left at once."""
    windy = Search(
        cells=("a", "b", "c", "d", "e"),
        neighbours=((1,), (0, 2), (1, 3), (2, 4), (3,)),
        start=2,
        steps=2,
        prior=(0, 0, 0, 0, 1),
        pod=(1, 1, 1, 1, 1),
        motion=({0: 1},) * 5,
    )
    _, walks, _ = run_solver("total_detection:solve", windy)
    assert walks == [(1, 0)]


@pytest.mark.parametrize("planner", ["total-detection", "cp-sum", "cp-max"])
def test_each_heuristic_reaches_the_optimum_of_a_small_grid_and_claims_no_proof(planner):
    result = solve(Encoding(on_grid(3, 4, "0.6", "0.6")).task(), planner=planner)
    assert (result.status, result.planner) == ("solved", planner)
    assert result.value == Fraction("0.533696")


def test_enhsp_reaches_the_optimum_of_a_small_grid_and_claims_no_proof():
    search = on_grid(3, 2, "0.6", "0.6")
    result = solve(Encoding(search).task(), planner="enhsp", time_limit=100)
    assert (result.status, result.value) == ("solved", optimum(search))
