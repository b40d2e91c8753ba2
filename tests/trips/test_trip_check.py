"""The independent check finds each kind of bad trip, without help from the PDDL validator."""

from dataclasses import replace

import pytest

from museplan.api.solving import TaskRequest, load_task, plan
from museplan.families.trips.model import Appointment, Span
from museplan.families.trips.pddl import Encoding
from museplan.families.trips.recognised import TripTask
from museplan.families.trips.recognition import match
from museplan.runtime.run import Run
from museplan.runtime.settings import Settings

EXAMPLE = match(load_task("trip/example")).trip
BEST = "f2 f3 f5 f7"
"""Oslo, Riga on days 1 to 2, Rome on days 3 to 4, Lyon on day 5, and Oslo on day 6."""


def objection(taken, value=215, **changes):
    """What the check says against taking these flights, on the example with these changes."""
    encoding = Encoding(replace(EXAMPLE, **changes))
    names = [flight.name for flight in encoding.trip.flights]
    route = tuple(map(names.index, taken.split()))
    return TripTask(encoding).independent_check(encoding.plan(route), value)


def test_a_trip_that_only_just_meets_every_demand_passes():
    demands = {
        "stays": {"rome": 1},
        "total_stays": {"rome": Span(1, 1)},
        "appointments": (Appointment("rome", 3, 4), Appointment("lyon", 5, 5)),
        "only_once": frozenset(EXAMPLE.airports),
    }
    assert objection(BEST, **demands) == ""


@pytest.mark.parametrize(
    ("flights", "changes", "fault"),
    [
        ("", {}, "it does not get home in time"),
        ("f2 f3 f5", {}, "it does not get home in time"),
        (BEST, {"deadline": 5}, "it does not get home in time"),
        ("f2 f5 f7", {}, "the flight f5 cannot be boarded"),
        ("f2 f3 f5 f6", {}, "the flight f6 cannot be boarded"),
        (BEST, {"connection": {"riga": 2}}, "the flight f3 cannot be boarded"),
        ("f1 f5 f7", {"destinations": ("riga",)}, "it misses riga"),
        (BEST, {"stays": {"rome": 2}}, "no stay at rome is long enough"),
        (BEST, {"total_stays": {"rome": Span(2)}}, "the time at rome is outside its limits"),
        (BEST, {"total_stays": {"rome": Span(0, 0)}}, "the time at rome is outside its limits"),
        (BEST, {"appointments": (Appointment("rome", 2, 4),)}, "it misses a date at rome"),
        (BEST, {"appointments": (Appointment("rome", 3, 5),)}, "it misses a date at rome"),
        (BEST, {"appointments": (Appointment("lyon", 3, 4),)}, "it misses a date at lyon"),
    ],
)
def test_a_broken_rule_is_named(flights, changes, fault):
    assert objection(flights, **changes) == fault


def test_a_second_landing_is_named():
    back_to_rome = EXAMPLE.flights[0]._replace(name="back", origin="lyon", departs=5, arrives=6)
    home = back_to_rome._replace(name="home", origin="rome", target="oslo", departs=6, arrives=7)
    changes = {
        "flights": (*EXAMPLE.flights, back_to_rome, home),
        "deadline": 7,
        "only_once": frozenset(["rome"]),
    }
    assert objection("f1 f5 back home", **changes) == "it lands at rome twice"


def test_a_wrong_value_is_corrected():
    assert objection(BEST, value=214) == "it costs 215"


def test_a_plan_that_is_valid_as_pddl_but_fails_the_check_is_not_returned():
    # As if the encoding had forgotten a demand: the task lacks the stay that the trip has.
    request = TaskRequest(load_task("trip/example"))
    request.recognised = TripTask(Encoding(replace(EXAMPLE, stays={"rome": 4})))
    with Run(request.task, request.settings(Settings())) as run:
        result = plan(run, "exhaustive", request)
    assert not result.status.has_plan
    assert "no stay at rome is long enough" in result.message
