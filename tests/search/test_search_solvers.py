from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from museplan import parse_task, solve, validate
from museplan.api.solving import load_task
from museplan.families.search import check
from museplan.families.search.arrays import arrays_of
from museplan.families.search.chances import CellTable
from museplan.families.search.graphs import grid
from museplan.families.search.pddl import Encoding
from museplan.families.search.recognition import match
from museplan.families.search.request import Flags, search_of
from museplan.families.search.solvers import exact
from museplan.families.search.solvers.symmetry import symmetries
from museplan.pddl import domain_text, problem_text
from tests.search.small import SWITCHES, best_value, outcome, small_search
from tests.support import own_process

searches = st.builds(small_search, st.integers(0, 10**6), st.sets(st.sampled_from(SWITCHES)))


def on_grid(size, steps, pod, stay):
    flags = Flags(steps, "0", [str(size * size // 2)], pod, stay)
    return search_of(grid(size, size), flags, CellTable())


def value_of(search, walk):
    assert not any(check.faults(search, walk))
    return check.value(search, walk)


@settings(max_examples=300)
@given(searches)
def test_exact_agrees_with_exhaustive_search_and_its_bounds_are_true(search):
    status, walk, bounds = outcome("exact:solve", search)
    value = value_of(search, walk)
    assert (status, float(value)) == ("optimal", pytest.approx(best_value(search), abs=1e-12))
    assert all(bound >= value for bound in bounds)


@pytest.mark.parametrize("seed", range(6))
def test_exact_agrees_on_longer_paths_even_if_its_memory_is_tiny(seed, monkeypatch):
    monkeypatch.setattr(exact, "_MEMORY_FLOATS", 2000 if seed % 2 else 10**6)
    search = replace(small_search(seed, ["prior"][: seed % 3]), steps=7)
    assert value_of(search, outcome("exact:solve", search)[1]) == pytest.approx(best_value(search))


def test_the_constraint_models_agree_with_exhaustive_search_up_to_rounding():
    with own_process() as pool:

        @settings(max_examples=60)
        @given(searches, st.sampled_from(["cp:by_sum", "cp:by_max"]))
        def each(search, function):
            status, walk, _ = pool.submit(outcome, function, search).result()
            best = pytest.approx(best_value(search), abs=1e-5)
            assert (status, float(value_of(search, walk))) == ("solved", best)

        each()


@settings(max_examples=100)
@given(searches)
def test_total_detection_is_valid_and_is_best_for_an_object_that_stays_in_a_known_cell(search):
    assert (
        value_of(search, outcome("total_detection:solve", search)[1]) <= best_value(search) + 1e-12
    )
    cells = range(len(search.cells))
    still = replace(
        search, prior=tuple(int(c == 1) for c in cells), motion=tuple({c: 1} for c in cells)
    )
    walk = outcome("total_detection:solve", still)[1]
    assert value_of(still, walk) == pytest.approx(best_value(still))


@settings(max_examples=60)
@given(searches)
def test_a_written_search_is_recognised_and_validates_to_the_value_of_the_independent_check(search):
    task = Encoding(search).task()
    read = parse_task(domain_text(task), problem_text(task))
    walk = outcome("total_detection:solve", search)[1]
    assert match(read).search == search
    assert validate(read, match(read).plan(walk)).value == check.value(search, walk)


@pytest.mark.parametrize(
    ("old", "new"),
    [("(total b) 4", "(total b) 3"), ("maximize", "minimize"), ("(found) 0", "(found) 1")],
)
def test_a_task_that_the_solvers_would_misread_is_no_search(old, new):
    task = load_task("search/corridor")
    assert match(task)
    assert match(parse_task(domain_text(task), problem_text(task).replace(old, new))) is None


def test_a_square_has_eight_symmetries_and_two_with_a_blind_corner():
    square = on_grid(5, 3, "0.6", "0.6")
    assert len(symmetries(arrays_of(square))) == 8
    assert len(symmetries(arrays_of(replace(square, pod=(0, *square.pod[1:]))))) == 2


def test_the_hardest_case_of_the_papers_table_3_is_proven():
    result = solve(Encoding(on_grid(11, 17, "0.9", "0.9")).task())
    assert (result.status, result.planner, round(float(result.value), 4)) == (
        "optimal",
        "exact",
        0.8194,
    )


def test_enhsp_reaches_the_optimum_of_a_small_grid_and_claims_no_proof():
    result = solve(Encoding(on_grid(3, 4, "0.6", "0.6")).task(), planner="enhsp", time_limit=100)
    assert (result.status, result.value) == ("solved", Fraction("0.533696"))
