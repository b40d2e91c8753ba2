import json
import os
import subprocess
from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from museplan import solve, validate
from museplan.families.museum.infeasibility import infeasibility
from museplan.families.museum.instance import Instance, Solution
from museplan.families.museum.recognition import match
from museplan.families.museum.solvers import local_search, mip
from museplan.families.museum.solvers.exact import search as exact
from museplan.families.museum.solvers.incumbent import Incumbent
from museplan.museum import Visit, Work, floor_plan, random_visit, visit_task
from tests.museum.visits import DETOUR, best_utility, small_visit
from tests.support import COMMAND, case, working_in

seeds = st.integers(0, 10**6)


class NoHeuristic:
    def cycle(self, *_):
        pass


def unaided(send, instance, *_):
    """Branch and cut alone. With local search it would seldom have to find a tour itself."""
    exact.to_the_end(Incumbent(instance, send), NoHeuristic())


def outcome(solver, visit, seed=0):
    """The validated value of the solver's best tour, and all its bounds."""
    task, sent = visit_task(visit), []
    instance = Instance.of(visit)
    solver(sent.append, instance, seed, False)
    tours = [instance.tour(message) for message in sent if isinstance(message, Solution)]
    verdicts = [validate(task, match(task).plan(tour)) for tour in tours]
    assert all(verdict.valid for verdict in verdicts)
    return verdicts[-1].value, [instance.utility(m) for m in sent if isinstance(m, int)]


def agrees(solver, visit):
    if not infeasibility(visit):
        value, bounds = outcome(solver, visit)
        assert value == best_utility(visit)
        assert all(bound >= value for bound in bounds)


@settings(max_examples=500)
@given(seeds, st.sampled_from([exact.solve, unaided]))
def test_exact_agrees_with_exhaustive_search_and_its_bounds_are_true(seed, solver):
    agrees(solver, small_visit(seed, most_rooms=8, most_works=14))


@settings(max_examples=150)
@given(seeds, st.sampled_from([mip.solve, local_search.solve]))
def test_the_other_solvers_agree_with_exhaustive_search(seed, solver):
    agrees(solver, small_visit(seed))


@settings(max_examples=100)
@given(seeds, st.sampled_from([exact.solve, unaided]))
def test_six_decimals_are_still_exact(seed, solver):
    visit, random = small_visit(seed), Random(seed)

    def blurred(number):
        return number + Fraction(random.randrange(10**5), 10**6)

    works = tuple(w._replace(time=blurred(w.time), utility=blurred(w.utility)) for w in visit.works)
    agrees(
        solver, replace(visit, works=works, arcs={arc: blurred(t) for arc, t in visit.arcs.items()})
    )


@pytest.mark.parametrize("seed", range(4))
def test_exact_and_mip_agree_on_museums_too_large_to_enumerate(seed):
    profile = ("unif", "fibo", "luby")[seed % 3]
    visit = random_visit(
        floor_plan(22, works=90, exits=2, seed=seed), 45, profile=profile, rhythm=1 + seed % 2
    )
    assert (
        outcome(unaided, visit)[0] == outcome(exact.solve, visit)[0] == outcome(mip.solve, visit)[0]
    )


def test_a_one_way_door_is_used_as_often_as_needed():
    arcs = {
        ("a", "b"): 1,
        **{("b", f"c{i}"): 1 for i in range(4)},
        **{(f"c{i}", "a"): 1 for i in range(4)},
    }
    visit = Visit.between(["a"], ["a"], arcs, [Work(f"w{i}", f"c{i}", 1, 0) for i in range(4)], 12)
    assert outcome(unaided, visit)[0] == 4


@pytest.mark.parametrize("planner", ["exact", "mip"])
def test_too_many_required_rooms_for_the_budget_are_proven_unsolvable(planner):
    arcs = {arc: 1 for i in range(14) for arc in (("hall", f"r{i}"), (f"r{i}", "hall"))}
    works = [Work(f"w{i}", f"r{i}", 1, 0, required=True) for i in range(14)]
    visit = Visit.between(["hall"], ["hall"], arcs, works, 27)
    assert not infeasibility(visit)
    assert solve(visit_task(visit), planner=planner).status == "unsolvable"


def test_auto_proves_a_museum_with_exact_and_shows_the_bound():
    shown = []
    result = solve(visit_task(random_visit(floor_plan(53), 60)), on_progress=shown.append)
    assert (result.status, result.planner, result.bound) == ("optimal", "exact", result.value)
    assert any(progress.bound and progress.bound > progress.value for progress in shown)


def test_local_search_repeats_itself_for_a_seed_and_claims_no_proof():
    task = visit_task(random_visit(floor_plan(20), 60))
    one, other = (solve(task, planner="local-search", seed=7) for _ in range(2))
    assert (one.status, one.plan) == ("solved", other.plan)


def test_numbers_with_too_many_digits_give_a_tour_but_no_proof():
    works = tuple(work._replace(time=1 / 3) for work in DETOUR.works)
    result = solve(visit_task(replace(DETOUR, works=works)), planner="exact")
    assert (result.status, result.value, result.bound) == ("solved", 10, None)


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
