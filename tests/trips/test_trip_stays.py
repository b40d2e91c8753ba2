"""Stays in nights, the advice for an exact stay, and the warnings for stops of no length."""

import pytest

from museplan import InputError
from museplan.families.trips.infeasibility import Constraint, Kind, conflict_text
from museplan.families.trips.query import Query, build_trip
from museplan.families.trips.timetable import read_timetable
from museplan.trips import plan_trip

# Each way back is named after its nights in Tokyo. By the clocks of Oslo they would be others.
TOKYO = """id,from,to,departs,duration,price
out,Oslo,Tokyo,2027-03-14 02:00 Europe/Oslo,13h,100
one,Tokyo,Oslo,2027-03-15 23:59 Asia/Tokyo,13h,10
two,Tokyo,Oslo,2027-03-16 00:00 Asia/Tokyo,13h,30
late two,Tokyo,Oslo,2027-03-16 23:30 Asia/Tokyo,13h,25
three,Tokyo,Oslo,2027-03-17 00:30 Asia/Tokyo,13h,20
"""


@pytest.fixture
def plan(tmp_path):
    def plan(table=TOKYO, visit="Tokyo", **options):
        file = tmp_path / "flights.csv"
        file.write_text(table)
        return plan_trip(file, home="Oslo", visit=visit, days=5, planner="exhaustive", **options)

    return plan


@pytest.mark.parametrize(
    ("options", "back"),
    [
        ({"stay": "1 night"}, "one"),
        ({"stay": "Tokyo=2nights"}, "late two"),
        ({"stay": "2n.."}, "three"),
        ({"split_stay": {"Tokyo": "2..3 nights"}}, "three"),
        ({"wish_stay": "2 nights"}, "late two"),
    ],
)
def test_a_night_is_a_local_midnight(plan, options, back):
    itinerary = plan(**options)
    assert itinerary.result.status == "optimal"
    assert [flight.id for flight in itinerary.flights] == ["out", back]


def test_two_nights_may_be_little_more_than_a_day(plan):
    itinerary = plan(TOKYO.replace(",13h,30", ",13h,5"), stay="2nights")
    assert "stay 2 nights (1 d 1 h)" in itinerary.text


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"stay": "1.5nights"}, "whole nights"),
        ({"stay": "36h..2nights"}, "whole nights"),
        ({"stay": "2nights", "wish_stay": "2.."}, "in nights, or none"),
    ],
)
def test_nights_do_not_mix_with_lengths(plan, options, cause):
    with pytest.raises(InputError, match=cause):
        plan(**options)


@pytest.mark.parametrize(
    ("stay", "ending"),
    [
        ("Rome=2", "try nights, as in Rome=2nights, or a range, as in Rome=1..3"),
        ("Rome=2nights", "try a range, as in Rome=1..3nights"),
        ("Rome=2..3nights", "stay at Rome for 2 nights in a row"),
    ],
)
def test_only_an_exact_stay_that_fails_gets_advice(stay, ending):
    timetable = read_timetable("invented")
    trip = build_trip(timetable, Query("Oslo", ["Rome"], "8", stay=[stay]))
    conflict = [Constraint(Kind.UNBROKEN_STAY, "Rome")]
    assert conflict_text(trip, timetable.clock, conflict).endswith(ending)


@pytest.mark.parametrize(
    ("onward", "back", "warnings"),
    [
        (1.5, 3, []),
        (1, 3, ["the trip has no time to change planes at Riga"]),
        (1.5, 2.5, ["the trip leaves Rome the moment it arrives"]),
    ],
)
def test_a_stop_of_no_length_has_a_warning(plan, onward, back, warnings):
    rows = ["f,Oslo,Riga,0,1,1", f"g,Riga,Rome,{onward},1,1", f"h,Rome,Oslo,{back},1,1"]
    itinerary = plan("\n".join(["id,from,to,departs,duration,price", *rows]), visit="Rome")
    assert [warning.partition(";")[0] for warning in itinerary.result.warnings] == warnings
