"""A task is taken for a trip if it means one, however it is written, and only then."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from museplan import parse_task, solve
from museplan.families.trips.pddl import Encoding
from museplan.families.trips.recognition import match
from museplan.pddl import domain_text, problem_text
from tests.support import ROOT
from tests.trips.small import SWITCHES, best_value, small_trip

DOMAIN = (ROOT / "domains/trip/domain.pddl").read_text()
PROBLEM = (ROOT / "domains/trip/example.pddl").read_text()


def edited(old, new):
    """The example, with a text replaced in whichever of its files has it."""
    assert old in DOMAIN + PROBLEM
    return parse_task(DOMAIN.replace(old, new), PROBLEM.replace(old, new))


@settings(max_examples=30)
@given(st.builds(small_trip, st.integers(0, 10**6), st.sets(st.sampled_from(SWITCHES))))
def test_a_written_trip_is_recognised(trip):
    task = Encoding(trip).task()
    found = match(parse_task(domain_text(task), problem_text(task)))
    assert best_value(found.trip) == best_value(trip)


def test_a_renamed_variable_still_leaves_the_trip_to_exact():
    result = solve(edited("?to", "?destination"))
    assert (result.status, result.value, result.planner) == ("optimal", 215, "exact")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        pytest.param("(increase (flights) 1)", "(increase (spent) 1)", id="another effect"),
        pytest.param("(visited ?to)", "(visited ?from)", id="another variable"),
        pytest.param("(:goal (and", "(:goal (and (not (visited riga))", id="a further goal"),
        pytest.param("(= (landed) 0)", "(= (landed) 1)", id="a later start"),
        pytest.param("minimize", "maximize", id="the dearest trip"),
        pytest.param("(price f1) 120", "(price f1) -1", id="a negative price"),
        pytest.param("(arrives f1) 1", "(arrives f1) 0", id="a flight that takes no time"),
    ],
)
def test_a_task_that_the_solvers_would_misread_is_no_trip(old, new):
    assert match(edited(old, new)) is None
