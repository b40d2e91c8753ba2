"""The trip solvers find the optimum, and prove only what is true."""

from dataclasses import replace
from functools import cache
from itertools import islice
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from museplan import solve, validate
from museplan.api.solving import load_task
from museplan.families.trips import check
from museplan.families.trips.clock import Clock
from museplan.families.trips.enumeration import all_routes
from museplan.families.trips.generator import random_trip
from museplan.families.trips.infeasibility import conflict_text
from museplan.families.trips.model import Appointment, Span
from museplan.families.trips.pddl import Encoding
from museplan.families.trips.recognition import match
from museplan.families.trips.scaling import ScaledTrip
from museplan.families.trips.solvers import conflict, exact
from museplan.families.trips.weights import lexicographic_weights
from tests.support import own_process, planners
from tests.trips.small import (
    SWITCHES,
    best_value,
    chains,
    outcome,
    small_trip,
    solutions,
    trips_in_nights,
    trips_that_turn_on,
)

trips = st.builds(small_trip, st.integers(0, 10**6), st.sets(st.sampled_from(SWITCHES)))
EXAMPLE = match(load_task("trip/example")).trip


@cache
def decided_by(switch):
    return list(islice(trips_that_turn_on(switch), 3))


@cache
def decided_by_nights():
    return list(islice(trips_in_nights(), 15))


def sample(size):
    """Yield a few trips that each switch decides, and `size` solvable ones with mixed switches.

    Some impossible trips come between them.
    """
    for switch in SWITCHES:
        yield from decided_by(switch)
    yield from decided_by_nights()

    random = Random(0)
    while size > 0:
        trip = small_trip(random.random(), random.sample(SWITCHES, random.randint(1, 7)))
        if best_value(trip) is not None:
            size -= 1
            yield trip
        elif random.random() < 0.2:
            yield trip


def assert_right(trip, status, routes, bounds):
    best = best_value(trip)
    assert status == ("unsolvable" if best is None else "optimal")
    assert all(check.is_solution(trip, route) for route in routes)
    assert min((check.value(trip, route) for route in routes), default=None) == best
    assert best is None or all(bound <= best for bound in bounds)


def with_dear_flights(surcharge):
    """The example with a surcharge on its last flights. Its optimum is 215 plus that."""
    flights = []
    for flight in EXAMPLE.flights:
        if flight.target == EXAMPLE.home:
            flight = flight._replace(price=flight.price + surcharge)
        flights.append(flight)
    return Encoding(replace(EXAMPLE, flights=tuple(flights))).task()


@pytest.mark.parametrize(("name", "size"), [("exact", 300), ("mip", 80), ("ip", 80)])
def test_a_solver_agrees_with_exhaustive_search_and_its_bounds_are_true(name, size):
    for trip in sample(size):
        assert_right(trip, *outcome(name, trip))


def test_cp_agrees_with_exhaustive_search_and_its_bounds_are_true():
    with own_process() as pool:
        for trip in sample(60):
            assert_right(trip, *pool.submit(outcome, "cp", trip).result())


@pytest.mark.parametrize("planner", planners("mip", "ip", "cp", "symk", "enhsp"))
def test_a_planner_proves_the_example(planner):
    result = solve("trip/example", planner=planner, mode="optimal")
    assert (result.status, result.value) == ("optimal", 215)


@pytest.mark.parametrize("switch", ["connection", "stays", "appointments", "once"])
def test_fast_downward_agrees_with_exhaustive_search_where_a_demand_matters(switch):
    trip = decided_by(switch)[0]
    result = solve(Encoding(trip).task(), planner="fast-downward", mode="optimal")
    assert (result.status, result.value) == ("optimal", best_value(trip))


def test_exact_tells_costs_apart_in_their_fifteenth_digit():
    result = solve(with_dear_flights(10**14 + 1), planner="exact")
    assert (result.status, result.value) == ("optimal", 10**14 + 216)


def test_costs_beyond_the_tolerances_of_highs_give_a_trip_but_no_proof():
    result = solve(with_dear_flights(10**10 + 1), planner="mip")
    assert (result.status, result.bound) == ("solved", None)


def test_costs_that_could_overflow_are_refused():
    assert solve(with_dear_flights(2**60 + 1), planner="exact").status == "unsupported"


def test_exact_claims_no_proof_from_a_beam_that_dropped_labels():
    scaled = ScaledTrip.of(
        random_trip(Random(0), airports=12, destinations=11, days=14, flights=400)
    )
    ended = exact.solve(lambda _: None, scaled, seed=0, first_only=False, max_width=16)
    assert ended.status == "solved"


@settings(max_examples=80)
@given(trips)
def test_the_domain_and_the_independent_check_accept_the_same_routes_at_the_same_value(trip):
    encoding = Encoding(trip)
    task = encoding.task()
    for route in [r for r in chains(trip) if trip.flights[r[-1]].target == "h"][:25]:
        expected = None if any(check.faults(trip, route)) else check.value(trip, route)
        assert validate(task, encoding.plan(route)).value == expected
    assert sorted(all_routes(trip)) == sorted(solutions(trip))


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.permutations(["price", "connections", "flying", "stays"]))
def test_a_ranking_is_lexicographic(seed, order):
    trip = small_trip(seed, ["wishes"])
    trip = replace(trip, weights=lexicographic_weights(trip, order))
    by_value = sorted(solutions(trip), key=lambda route: check.value(trip, route))
    ranks = [[getattr(check.criteria(trip, route), name) for name in order] for route in by_value]
    assert ranks == sorted(ranks)


@pytest.mark.parametrize("seed", [1, 2])
def test_exact_and_mip_agree_on_trips_too_large_to_enumerate(seed):
    trip = random_trip(Random(seed), airports=12, destinations=8, days=14, flights=400)
    answers = set()
    for name in ("exact", "mip"):
        status, routes, _ = outcome(name, trip)
        assert status == "optimal"
        answers.add(check.value(trip, routes[-1]))
    assert len(answers) == 1


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"deadline": 2}, "no flights from oslo reach lyon within 2 days"),
        ({"deadline": 4}, "no flights get back to oslo"),
        ({"stays": {"rome": 4}}, "stay at rome for 4 days in a row"),
    ],
)
def test_an_impossible_trip_says_why(change, reason):
    result = solve(Encoding(replace(EXAMPLE, **change)).task())
    assert result.status == "unsolvable"
    assert reason in result.message


@pytest.mark.parametrize(
    ("change", "demand"),
    [
        ({"total_stays": {"rome": Span(0, 0)}}, "spend at most 0 days at rome"),
        ({"appointments": (Appointment("lyon", 1, 1),)}, "be at lyon on day 1"),
    ],
)
def test_a_conflict_leaves_out_the_demands_that_do_no_harm(change, demand):
    trip = replace(EXAMPLE, only_once=frozenset(["rome"]), **change)
    conflicts = []
    conflict.find(conflicts.append, ScaledTrip.of(trip))
    assert conflict_text(trip, Clock(), conflicts[-1]) == f"no trip of 6 days can {demand}"


def test_the_domain_for_nights_accepts_exactly_the_solutions_at_their_values():
    for trip in decided_by_nights()[:6]:
        encoding = Encoding(trip)
        task = encoding.task()
        for route in islice(chains(trip), 20):
            verdict = validate(task, encoding.plan(route))
            assert verdict.valid == check.is_solution(trip, route)
            assert not verdict.valid or verdict.value == check.value(trip, route)
        assert solve(task, planner="exhaustive").value == best_value(trip)
