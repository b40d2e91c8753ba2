"""The pseudo-Boolean planners, and what their answers may claim."""

import time
from dataclasses import replace
from fractions import Fraction
from itertools import count, islice

import pytest

from museplan import InputError, solve, validate
from museplan.families.museum.infeasibility import infeasibility
from museplan.families.museum.instance import Instance, Solution
from museplan.families.museum.recognition import match
from museplan.families.museum.solvers import greedy
from museplan.families.museum.solvers.boolean import opb_solvers, worker
from museplan.families.museum.solvers.boolean.model import Model
from museplan.families.museum.solvers.boolean.move_bounds import k1
from museplan.museum import Visit, Work, visit_task
from tests.museum.visits import DETOUR, best_utility, small_visit
from tests.support import own_process, planners

every_planner = pytest.mark.parametrize(
    "planner", planners("clasp", "pb-highs", "pb-cp-sat", "sat4j", "pmv")
)

FREE_DOORS = Visit.between(
    ["hall"],
    ["hall"],
    {("hall", "side"): 0, ("side", "hall"): 0},
    [Work("w", "side", 7, 1)],
    5,
)
"""The best tour makes four free moves through four rooms, so it is no simple path."""


def one_room(budget, *works):
    """A knapsack problem. Each work is a pair of a utility and a time."""
    named = [Work(f"w{number}", "hall", *work) for number, work in enumerate(works)]
    return Visit({}, tuple(named), budget, "hall", "hall")


def rewarding_visits(how_many, **sizes):
    """Random visits whose best tour is worth something."""
    visits = (small_visit(seed, **sizes) for seed in count())
    rewarding = (visit for visit in visits if not infeasibility(visit) and best_utility(visit))
    return list(islice(rewarding, how_many))


def value_of(visit, instance, solution):
    task = visit_task(visit)
    return validate(task, match(task).plan(instance.tour(solution))).value


def answers_under_k1(planner, visits, folder):
    """Return each visit's status, last value and bounds, from one process for them all."""
    answers = []
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        for visit in visits:
            instance = Instance.of(visit)
            sent = []
            deadline = time.time() + 150
            outcome = worker.solve(sent.append, instance, planner, k1(instance), 0, deadline)
            tours = [message for message in sent if isinstance(message, Solution)]
            bounds = [instance.utility(message) for message in sent if isinstance(message, int)]
            answers.append((outcome.status, value_of(visit, instance, tours[-1]), bounds))
    return answers


@every_planner
def test_a_detour_through_free_doors_is_found_and_proven(planner):
    result = solve(visit_task(FREE_DOORS), planner=planner)
    assert (result.status, result.value, result.horizon) == ("optimal", 7, None)


@every_planner
def test_random_visits_get_their_optimum_and_true_bounds(planner, tmp_path):
    # The libraries need no process for each visit, so they can take many more.
    how_many = {"pb-highs": 60, "pb-cp-sat": 60, "clasp": 10}.get(planner, 3)
    visits = [DETOUR, *rewarding_visits(how_many, most_rooms=4, most_works=6)]
    with own_process() as process:
        answers = process.submit(answers_under_k1, planner, visits, tmp_path).result()

    for visit, (status, value, bounds) in zip(visits, answers, strict=True):
        assert (status, value) == ("optimal", best_utility(visit))
        assert all(bound >= value for bound in bounds)


def test_works_in_the_start_and_the_end_room_are_seen():
    works = (Work("first", "a", 1, 1), Work("last", "b", 2, 1))
    visit = Visit({("a", "b"): 1}, works, 3, "a", "b")
    assert solve(visit_task(visit), planner="clasp", options="moves=1").value == 3


def test_a_required_work_is_seen_though_it_costs_the_better_one():
    works = (Work("duty", "a", 1, 1, required=True), Work("joy", "b", 9, 1))
    result = solve(visit_task(replace(DETOUR, works=works, budget=4)), planner="clasp")
    assert (result.status, result.value) == ("optimal", 1)


def test_the_optimum_under_k2_is_only_the_best_within_that_horizon():
    result = solve(visit_task(DETOUR), planner="pb-highs", options="moves=k2")
    assert (result.status, result.value, result.bound) == ("solved", 5, None)
    assert result.to_json()["horizon"] == 5
    assert result.message == "best among tours of at most 5 moves; a longer tour may be better"


def test_a_number_of_moves_below_k1_proves_no_optimum():
    result = solve(visit_task(FREE_DOORS), planner="clasp", options="moves=3")
    assert (result.status, result.value, result.horizon) == ("solved", 0, 3)


def test_too_few_moves_are_no_proof_that_there_is_no_tour():
    result = solve("museum/toy", planner="clasp", options="moves=2")
    assert (result.status, result.horizon) == ("unsupported", None)


def test_rounded_numbers_prove_nothing_even_within_the_horizon():
    tiny = Fraction(1, 10**20)
    works = (Work("wa", "a", 1 + tiny, 1), Work("wb", "b", 1, 1))
    result = solve(visit_task(replace(DETOUR, works=works)), planner="sat4j", options="moves=4")
    assert (result.status, result.horizon) == ("solved", None)
    assert "rounded" in result.message


def test_an_unknown_option_is_refused():
    with pytest.raises(InputError, match="expected moves=k1"):
        solve("museum/toy", planner="clasp", options="moves=k3")


@pytest.mark.parametrize(
    ("planner", "visit"),
    [
        ("clasp", one_room(1, (3 * 10**9, 1), (1, 1))),
        ("pmv", one_room(3 * 10**9, (2, 3 * 10**9), (1, 1))),
        # The two times fit 32 bits, even added up. clasp overflows later, and finds no solution.
        ("clasp", one_room(10**9 + 1, (1, 10**9), (2, 10**9 + 1))),
    ],
)
def test_numbers_beyond_32_bits_are_unsupported_by_clasp(planner, visit):
    result = solve(visit_task(visit), planner=planner)
    assert result.status == "unsupported"
    assert "clasp counts only to 2,147,483,647" in result.message


def test_clasp_proves_an_optimum_beyond_32_bits_if_each_utility_fits():
    visit = one_room(2, (2 * 10**9, 1), (2 * 10**9 + 1, 1), (2 * 10**9 - 1, 1))
    result = solve(visit_task(visit), planner="clasp")
    assert (result.status, result.value) == ("optimal", 4 * 10**9 + 1)


def test_a_solver_that_gives_up_by_itself_has_not_timed_out(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    model = Model(variable_count=1)
    model.at_least_one([5])  # clasp refuses a variable that the header does not declare.
    assert opb_solvers.clasp(model, print, seed=0, seconds=100) == "error"


def test_a_solver_that_is_stopped_has_timed_out(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # Refuting 20 pigeons in 19 holes takes clasp far longer than any test.
    model = Model()
    pigeons = [model.new_variables(19) for _ in range(20)]
    for holes in pigeons:
        model.at_least_one(holes)
    for occupants in zip(*pigeons, strict=True):
        model.exactly_one(occupants)
    assert opb_solvers.clasp(model, print, seed=0, seconds=0.05) == "timeout"


@pytest.mark.parametrize("planner", planners("pb-highs", "pb-cp-sat"))
def test_times_of_nine_digits_get_a_tour_but_no_proof(planner):
    # CP-SAT calls a tour of 11 optimal here, and the best is 14.
    works = (
        Work("w0", "r0", 4, 600_000_003),
        Work("w1", "r0", 3, 600_000_001),
        Work("w2", "r1", 3, 300_000_003),
        Work("w3", "r1", 4, 600_000_003),
        Work("w4", "r0", 4, 300_000_000),
        Work("w5", "r0", 3, 900_000_002),
    )
    arcs = {("r0", "r1"): 600_000_001, ("r1", "r0"): 600_000_000}
    visit = Visit.between(["r0"], ["r0"], arcs, works, 2_700_000_001)
    result = solve(visit_task(visit), planner=planner)
    assert (result.status, result.bound) == ("solved", None)
    assert result.message.endswith(f"the numbers have too many digits for {planner}")


def test_utilities_of_eleven_digits_get_no_bound_from_highs():
    result = solve(visit_task(one_room(1, (10**10, 1), (10**10 + 1, 1))), planner="pb-highs")
    assert (result.status, result.bound) == ("solved", None)


def test_greedy_gives_valid_tours():
    for visit in rewarding_visits(100):
        if any(work.required for work in visit.works):
            continue  # Greedy may find no order for these.
        instance = Instance.of(visit)
        sent = []
        greedy.solve(sent.append, instance, 0, False)
        assert 0 < value_of(visit, instance, sent[-1]) <= best_utility(visit)
