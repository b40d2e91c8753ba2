from dataclasses import replace
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from museplan import parse_task, solve, validate
from museplan.api.solving import load_task
from museplan.families.trips import check
from museplan.families.trips.enumeration import all_routes
from museplan.families.trips.generator import random_trip
from museplan.families.trips.model import Appointment, Span
from museplan.families.trips.pddl import Encoding
from museplan.families.trips.recognition import match
from museplan.families.trips.weights import lexicographic_weights
from museplan.pddl import domain_text, problem_text
from tests.support import own_process
from tests.trips.small import SWITCHES, best_value, chains, outcome, small_trip, solutions

trips = st.builds(small_trip, st.integers(0, 10**6), st.sets(st.sampled_from(SWITCHES)))
EXAMPLE = match(load_task("trip/example")).trip


def agrees(trip, status, routes, bounds):
    best = best_value(trip)
    assert status == ("unsolvable" if best is None else "optimal")
    assert not any(any(check.faults(trip, route)) for route in routes)
    assert min((check.value(trip, route) for route in routes), default=None) == best
    assert best is None or all(bound <= best for bound in bounds)


@settings(max_examples=600)
@given(trips)
def test_exact_agrees_with_exhaustive_search_and_its_bounds_are_true(trip):
    agrees(trip, *outcome("exact", trip))


@settings(max_examples=300)
@given(trips, st.sampled_from(["mip", "ip"]))
def test_the_integer_programs_agree_with_exhaustive_search(trip, name):
    agrees(trip, *outcome(name, trip))


def test_the_constraint_model_agrees_with_exhaustive_search():
    with own_process() as pool:

        @settings(max_examples=150)
        @given(trips)
        def each(trip):
            agrees(trip, *pool.submit(outcome, "cp", trip).result())

        each()


@pytest.mark.parametrize("switch", ["connection", "stays", "appointments", "once"])
def test_fast_downward_agrees_with_exhaustive_search_where_a_demand_matters(switch):
    pairs = ((small_trip(seed, [switch]), small_trip(seed, [])) for seed in range(1000))
    trip = next(a for a, b in pairs if best_value(a) not in (None, best_value(b)))
    result = solve(Encoding(trip).task(), planner="fast-downward", mode="optimal")
    assert (result.status, result.value) == ("optimal", best_value(trip))


def test_enhsp_proves_the_example():
    result = solve("trip/example", planner="enhsp", mode="optimal")
    assert (result.status, result.value) == ("optimal", 215)


@settings(max_examples=80)
@given(trips)
def test_the_domain_and_the_independent_check_accept_the_same_routes_at_the_same_value(trip):
    encoding = Encoding(trip)
    task = encoding.task()
    for route in [r for r in chains(trip) if trip.flights[r[-1]].target == "h"][:25]:
        expected = None if any(check.faults(trip, route)) else check.value(trip, route)
        assert validate(task, encoding.plan(route)).value == expected
    assert sorted(all_routes(trip)) == sorted(solutions(trip))


@settings(max_examples=30)
@given(trips)
def test_a_written_trip_is_recognised(trip):
    task = Encoding(trip).task()
    found = match(parse_task(domain_text(task), problem_text(task)))
    assert best_value(found.trip) == best_value(trip)


def test_a_changed_action_is_no_trip():
    task = load_task("trip/example")
    domain = domain_text(task).replace("(increase (flights) 1)", "(increase (spent) 1)")
    assert match(parse_task(domain, problem_text(task))) is None


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.permutations(["price", "connections", "flying", "stays"]))
def test_a_ranking_is_lexicographic(seed, order):
    trip = small_trip(seed, ["wishes"])
    trip = replace(trip, weights=lexicographic_weights(trip, order))
    by_value = sorted(solutions(trip), key=lambda route: check.value(trip, route))
    ranks = [[getattr(check.criteria(trip, route), name) for name in order] for route in by_value]
    assert ranks == sorted(ranks)


@pytest.mark.parametrize("seed", range(3))
def test_exact_and_mip_agree_on_trips_too_large_to_enumerate(seed):
    trip = random_trip(Random(seed), airports=12, destinations=8, days=14, flights=400)
    exact, mip = (outcome(name, trip)[1][-1] for name in ("exact", "mip"))
    assert check.value(trip, exact) == check.value(trip, mip)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"deadline": 2}, "no flights from oslo reach lyon within 2 days"),
        ({"deadline": 4}, "no flights get back to oslo"),
        ({"stays": {"rome": 4}}, "stay at rome for 4 days in a row"),
        ({"total_stays": {"rome": Span(0, 0)}}, "spend at most 0 days at rome"),
        ({"appointments": (Appointment("lyon", 1, 1),)}, "be at lyon on day 1"),
    ],
)
def test_an_impossible_trip_says_why(change, reason):
    result = solve(Encoding(replace(EXAMPLE, **change)).task())
    assert result.status == "unsolvable"
    assert reason in result.message
