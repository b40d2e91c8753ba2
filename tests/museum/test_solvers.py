"""`exact`, `mip`, `local-search` and `greedy`, against exhaustive search."""

import json
import os
import subprocess
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import count, islice
from random import Random
from typing import NamedTuple

import numpy as np
import pytest

from museplan import solve, validate
from museplan.backends.highs import Program
from museplan.backends.lp import Lp, NumericalError, Row
from museplan.families.museum.infeasibility import infeasibility
from museplan.families.museum.instance import Instance, Solution
from museplan.families.museum.recognition import match
from museplan.families.museum.solvers import greedy, local_search, mip
from museplan.families.museum.solvers.exact import search as exact
from museplan.families.museum.solvers.exact.fixing import fix_by_reduced_costs
from museplan.families.museum.solvers.exact.relaxation import Relaxation
from museplan.families.museum.solvers.incumbent import Incumbent
from museplan.families.museum.solvers.passages import plain_passages
from museplan.museum import Visit, Work, floor_plan, random_visit, visit_task
from museplan.runtime.result import Outcome, Status
from tests.museum.visits import DETOUR, best_utility, small_visit
from tests.support import COMMAND, case, working_in

DECOY = Visit.between(
    ["hall"],
    ["hall"],
    {
        ("hall", "far"): Fraction("1.1"),
        ("far", "hall"): Fraction("1.1"),
        ("hall", "near"): 0,
        ("near", "hall"): 0,
    },
    [
        Work("decoy", "far", Fraction("2.5"), Fraction("0.8")),
        Work("left", "near", Fraction("1.5"), Fraction("1.3")),
        Work("right", "near", Fraction("1.5"), Fraction("1.7")),
        Work("glance", "near", Fraction("0.25"), 0),
    ],
    3,
)
"""The best tour sees all of `near`, worth 3.25. One that sees the best work is worth 2.75."""


class NoHeuristic:
    def cycle(self, *_):
        pass


def unaided(send, instance, *_):
    """Branch and cut alone. With local search it would seldom have to find a tour itself."""
    exact.branch_and_cut(Incumbent(instance, send), NoHeuristic())
    return Outcome(Status.OPTIMAL)


PROVERS = {"exact": exact.solve, "unaided": unaided, "mip": mip.solve}


class Answer(NamedTuple):
    status: Status
    value: Fraction | None
    bounds: list[Fraction]


def answer(solver, visit):
    """Run a solver in this process. The value is the validator's, for the last tour."""
    instance = Instance.of(visit)
    sent = []
    outcome = solver(sent.append, instance, 0, False)

    task = visit_task(visit)
    found = match(task)
    value = None
    bounds = []
    for message in sent:
        if isinstance(message, Solution):
            verdict = validate(task, found.plan(instance.tour(message)))
            assert verdict.valid, verdict.reason
            value = verdict.value
        else:
            bounds.append(instance.utility(message))
    return Answer(outcome.status, value, bounds)


@cache
def solvable(how_many):
    """Return random visits with their optima. In each, the best tour has to leave something out."""

    def draw():
        for seed in count():
            visit = small_visit(seed, most_rooms=8, most_works=14)
            best = best_utility(visit)
            if best and best < sum(work.utility for work in visit.works):
                yield visit, best

    return list(islice(draw(), how_many))


def blurred(visit, seed, decimals):
    """Add random decimals to the times and utilities. A time of zero stays."""
    random = Random(seed)

    def blur(number):
        noise = Fraction(random.randrange(10 ** (decimals - 1)), 10**decimals)
        return number + noise if number else 0

    works = [w._replace(time=blur(w.time), utility=blur(w.utility)) for w in visit.works]
    arcs = {arc: blur(time) for arc, time in visit.arcs.items()}
    return replace(visit, works=tuple(works), arcs=arcs, budget=visit.budget + 1)


# Each solver, in this process.


def test_the_random_visits_have_the_awkward_features():
    instances = [Instance.of(visit) for visit, _ in solvable(60)]
    features = {
        "a free door": lambda i: any(t == 0 and min(arc) > 1 for arc, t in i.arcs.items()),
        "a one-way door": lambda i: any(min(a, b) > 1 and (b, a) not in i.arcs for a, b in i.arcs),
        "an instant work": lambda i: any(item.time == 0 for item in i.items),
        "decimal utilities": lambda i: i.utility_unit < 1,
        "a required work": lambda i: bool(i.stops),
    }
    for name, has_it in features.items():
        assert sum(map(has_it, instances)) >= 4, name


@pytest.mark.parametrize(("name", "how_many"), [("exact", 60), ("unaided", 200), ("mip", 60)])
def test_the_optimum_is_proven_and_every_bound_is_true(name, how_many):
    for visit, best in solvable(how_many):
        status, value, bounds = answer(PROVERS[name], visit)
        assert (status, value) == ("optimal", best), visit
        assert all(bound >= best for bound in bounds), visit


@pytest.mark.parametrize("name", PROVERS)
def test_six_decimals_give_no_false_proof(name):
    for seed, (plain, _) in enumerate(solvable(60)[:30]):
        visit = blurred(plain, seed, decimals=6)
        best = best_utility(visit)
        status, value, bounds = answer(PROVERS[name], visit)
        assert all(bound >= best for bound in bounds), visit
        # With so fine a tick, `mip` may end on a solution that holds only within the tolerances.
        if (name, status) != ("mip", "solved"):
            assert (status, value) == ("optimal", best), visit


def test_exact_proves_the_optimum_with_utilities_of_twelve_digits():
    for seed, (plain, _) in enumerate(solvable(60)):
        random = Random(seed)
        works = [
            work._replace(utility=work.utility * 10**11 + random.randrange(1000))
            for work in plain.works
        ]
        visit = replace(plain, works=tuple(works))
        assert answer(exact.solve, visit)[:2] == ("optimal", best_utility(visit)), visit


def test_local_search_nearly_always_finds_the_optimum_and_claims_nothing():
    shares = []
    for visit, best in solvable(60):
        status, value, bounds = answer(local_search.solve, visit)
        assert (status, bounds) == ("solved", []), visit
        shares.append(value / best)
    assert shares.count(1) >= 57
    assert min(shares) > 0.85


def test_greedy_gives_a_good_tour_and_claims_nothing():
    shares = []
    for visit, best in solvable(60):
        status, value, bounds = answer(greedy.solve, visit)
        if status == "unsupported":  # It tries only one order of the required works.
            assert sum(work.required for work in visit.works) > 1
            continue
        assert (status, bounds) == ("solved", [])
        shares.append(value / best)
    assert max(shares) == 1
    assert sum(shares) > 0.85 * 60


@pytest.mark.parametrize("seed", range(3))
def test_exact_and_mip_agree_on_museums_too_large_to_enumerate(seed):
    museum = floor_plan(22, works=90, exits=2, seed=seed)
    profile = ("unif", "fibo", "luby")[seed]
    visit = random_visit(museum, 45, profile=profile, rhythm=1 + seed % 2)
    answers = [answer(solver, visit) for solver in PROVERS.values()]
    assert {(status, value) for status, value, _ in answers} == {("optimal", answers[0].value)}


@pytest.mark.parametrize("name", PROVERS)
def test_a_one_way_door_is_used_as_often_as_needed(name):
    cabinets = [f"c{number}" for number in range(4)]
    arcs = {("a", "b"): 1}
    for cabinet in cabinets:
        arcs["b", cabinet] = 1
        arcs[cabinet, "a"] = 1
    works = [Work(f"in-{cabinet}", cabinet, 1, 0) for cabinet in cabinets]
    visit = Visit.between(["a"], ["a"], arcs, works, 12)
    assert answer(PROVERS[name], visit).value == 4


@pytest.mark.parametrize(
    ("solver", "status"),
    [
        (exact.solve, "unsolvable"),
        (mip.solve, "unsolvable"),
        (local_search.solve, "unsupported"),
        (greedy.solve, "unsupported"),
    ],
    ids=["exact", "mip", "local-search", "greedy"],
)
def test_only_a_prover_calls_too_many_required_rooms_unsolvable(solver, status):
    rooms = [f"r{number}" for number in range(14)]
    arcs = {("hall", room): 1 for room in rooms} | {(room, "hall"): 1 for room in rooms}
    works = [Work(f"in-{room}", room, 1, 0, required=True) for room in rooms]
    visit = Visit.between(["hall"], ["hall"], arcs, works, 27)
    assert not infeasibility(visit)  # The quick check tries only some of so many stops.
    assert answer(solver, visit)[:2] == (status, None)


def test_local_search_repeats_itself_for_a_seed():
    instance = Instance.of(random_visit(floor_plan(20), 60))
    one, other = [], []
    local_search.solve(one.append, instance, 7, False)
    local_search.solve(other.append, instance, 7, False)
    assert one == other != []


# What stands between HiGHS and a proof.


def test_an_optimum_of_highs_that_is_worth_less_in_exact_numbers_is_no_proof():
    program = Program(seed=0, maximise=True)
    program.columns([1], costs=[5])
    outcome = program.solve(take=lambda _: 4, bound=lambda _: None)
    assert outcome.status == "solved"


def test_a_row_that_highs_refuses_does_not_leave_another_program_to_be_solved():
    program = Program(seed=0, maximise=True)
    (column,) = program.columns([1], costs=[1])
    program.row({column: 10**16}, high=1)
    outcome = program.solve(take=lambda values: round(values[column]), bound=lambda _: None)
    assert outcome.status == "unsupported"


def test_an_infeasible_linear_program_is_proven_so():
    lp = Lp(np.ones(2), offset=0, low=np.zeros(2), high=np.ones(2))
    lp.add_rows([Row([0, 1], [1, 1], low=3, high=np.inf)])
    assert lp.solve(cutoff=0) is None


def test_a_feasible_linear_program_is_not_taken_for_infeasible():
    # HiGHS drops so small a coefficient, which leaves the row 0 >= 0.5.
    lp = Lp(np.ones(1), offset=0, low=np.zeros(1), high=np.array([1e10]))
    lp.add_rows([Row([0], [1e-10], low=0.5, high=np.inf)])
    with pytest.raises(NumericalError, match="no exact proof"):
        lp.solve(cutoff=0)


def test_rounding_noise_in_a_reduced_cost_fixes_no_column():
    instance = Instance.of(DETOUR)
    incumbent = Incumbent(instance, send=lambda _: None)
    relaxation = Relaxation(incumbent, plain_passages(instance.arcs), np.arange(2))
    ranges = relaxation.ranges.copy()
    optimum = relaxation.solve(ranges, cutoff=0)

    noise = np.full(len(ranges.low), -1e-15)
    fix_by_reduced_costs(relaxation, replace(optimum, bound=2.0, reduced_costs=noise), 2, ranges)
    assert ranges.high.tolist() == relaxation.ranges.high.tolist()


# Each planner, through the pipeline.


@pytest.mark.parametrize(
    ("planner", "status", "value", "bound"),
    [
        ("exact", "optimal", 3.25, 3.25),
        ("mip", "optimal", 3.25, 3.25),
        ("local-search", "solved", 3.25, None),
        ("greedy", "solved", 2.75, None),
    ],
)
def test_each_planner_on_decimals_and_zero_times(planner, status, value, bound):
    result = solve(visit_task(DECOY), planner=planner)
    assert (result.status, result.value, result.bound) == (status, value, bound)


def test_auto_proves_a_museum_with_exact_and_shows_the_bound():
    shown = []
    result = solve(visit_task(random_visit(floor_plan(53), 60)), on_progress=shown.append)
    assert (result.status, result.planner, result.bound) == ("optimal", "exact", result.value)
    assert any(progress.bound and progress.bound > progress.value for progress in shown)


def test_numbers_with_too_many_digits_give_a_tour_but_no_proof():
    works = tuple(work._replace(time=1 / 3) for work in DETOUR.works)
    result = solve(visit_task(replace(DETOUR, works=works)), planner="exact")
    assert (result.status, result.value, result.bound) == ("solved", 10, None)


def test_a_huge_budget_is_no_reason_to_round():
    assert not Instance.of(replace(DETOUR, budget=10**30)).rounded


def test_another_domain_is_unsupported():
    assert solve(case("maximize"), planner="exact").status == "unsupported"


def test_a_first_run_does_not_wait_for_the_compiler_or_import_unified_planning(tmp_path):
    command = [COMMAND[0], "-X", "importtime", *COMMAND[1:], "solve", "museum", "--json"]
    environment = {**os.environ, "XDG_CACHE_HOME": str(tmp_path)}
    done = subprocess.run(command, capture_output=True, text=True, env=environment)
    still_compiling = not list(tmp_path.glob("museplan/*/ready"))
    for process in working_in(tmp_path):
        process.kill()
    assert json.loads(done.stdout).items() >= {"status": "optimal", "value": 16}.items()
    assert still_compiling
    assert "unified_planning" not in done.stderr
