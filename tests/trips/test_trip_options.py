"""Each option of a trip changes the answer as it should, from the command and from Python.

The trips go from Oslo to Rome and Lyon on examples/timetables/invented.csv, where day 0 is
1 March 2027. The prices in the comments can be added up from its 17 rows.
"""

import json
from datetime import date, datetime, timedelta, timezone
from fractions import Fraction

import pytest

from museplan import InputError, solve
from museplan.trips import Flight, plan_trip
from tests.support import museplan

TRIP = {"home": "oslo", "visit": ["rome", "lyon"], "days": 8}
CHEAPEST = 237.5  # 39 + 58.5 to Rome by Riga, 44 to Lyon on Tuesday, and 96 home.
LYON_ON_THURSDAY = 262.5  # That flight costs 69.
DIRECT_TO_ROME = 282  # That flight costs 142, and is 1.5 hours shorter.


def plan(**options):
    # `exhaustive` starts quickest, and reads only the PDDL task.
    return plan_trip("invented", **{**TRIP, "planner": "exhaustive", **options})


@pytest.mark.parametrize(
    ("flags", "value", "price"),
    [
        ("--stay rome=2..", LYON_ON_THURSDAY, LYON_ON_THURSDAY),
        ("--be-at lyon@2027-03-02", 332, 332),  # Only Monday's flight is there in time.
        ("--weight flying=40", DIRECT_TO_ROME + 40 * 7.25, DIRECT_TO_ROME),
    ],
)
def test_a_flag_of_the_command_changes_the_answer(flags, value, price):
    trip = "invented --home oslo --visit rome,lyon --days 8"
    words = f"trip {trip} {flags} --planner exhaustive --json"
    answer = json.loads(museplan(*words.split()).stdout)
    assert (answer["status"], answer["value"], answer["price"]) == ("optimal", value, price)


@pytest.mark.parametrize(
    ("options", "price"),
    [
        ({"stay": {"lyon": (None, 2)}}, 279.5),  # On to Porto, and home by Riga.
        ({"stay": (timedelta(hours=36), None)}, LYON_ON_THURSDAY),
        ({"split_stay": {"rome": (4, None)}}, 377.5),  # Rome, Lyon, and Rome again.
        ({"be_at": {"rome": date(2027, 3, 3)}}, LYON_ON_THURSDAY),
        ({"be_at": {"porto": [4, (4.5, 5.5)]}}, 279.5),
        ({"connection": timedelta(hours=1)}, 253),  # The later flight from Riga costs 74.
        ({"visit": "rome,lyon,porto", "no_repeat": True}, 302.5),  # Not twice by Riga.
        ({"wish_stay": {"rome": (3, None)}}, LYON_ON_THURSDAY),
        ({"rank": ["connections"]}, DIRECT_TO_ROME),
    ],
)
def test_a_keyword_of_plan_trip_changes_the_answer(options, price):
    answer = plan(**options).to_json()
    assert (answer["status"], answer["price"]) == ("optimal", price)


def test_weights_price_each_connection_and_each_missed_day():
    # The cheapest trip has one connection, and its 30.25 hours in Rome are half a day too few.
    itinerary = plan(wish_stay={"rome": "42.25h.."}, weight={"stays": 10, "connections": 0.1})
    assert itinerary.result.value == Fraction("242.6")


def test_an_itinerary_has_the_flights_as_the_timetable_gives_them():
    itinerary = plan()
    assert (itinerary.result.status, itinerary.result.value) == ("optimal", CHEAPEST)
    assert [flight.id for flight in itinerary.flights] == ["XA103", "XB210", "XC330", "XD446"]
    departs = datetime(2027, 3, 1, 9, 10)
    arrives = datetime(2027, 3, 1, 12, 5)
    assert itinerary.flights[1] == Flight("XB210", "Riga", "Rome", departs, arrives, 58.5)
    assert itinerary.text.endswith("Price 237.5, 1 connection, 8 h 45 min in the air.\n")


@pytest.mark.parametrize(
    ("there", "back", "arrives"),
    [
        ("0.5,1.25", "2,3", Fraction(5, 4)),
        (
            "2027-03-14 09:30Z,2027-03-14 09:00-05:00",
            "2027-03-15 09:00-05:00,2027-03-15 20:00Z",
            datetime(2027, 3, 14, 9, tzinfo=timezone(timedelta(hours=-5))),
        ),
    ],
)
def test_times_are_of_the_timetables_kind(there, back, arrives, tmp_path):
    table = tmp_path / "flights.csv"
    table.write_text(f"id,from,to,departs,arrives,price\nf,A,B,{there},1\ng,B,A,{back},1")
    itinerary = plan_trip(table, home="A", visit="B", days=3, planner="exhaustive")
    assert str(itinerary.flights[0].arrives) == str(arrives)


def test_a_later_start_leaves_out_the_earlier_flights_and_makes_the_trip_impossible():
    itinerary = plan(start=date(2027, 3, 2))
    assert itinerary.result.status == "unsolvable"
    assert "no flights from Oslo reach Rome, Lyon" in itinerary.result.message
    assert (itinerary.flights, itinerary.text, itinerary.to_json()["flights"]) == ((), "", None)


def test_plan_trip_lists_all_trips_and_exports_the_task(tmp_path):
    listed = plan(list_all=True, export=tmp_path).to_json()["all"]
    assert [each["value"] for each in listed[:3]] == [CHEAPEST, 253, LYON_ON_THURSDAY]
    assert solve(tmp_path, planner="exhaustive").value == CHEAPEST


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"home": "Olso"}, "did you mean 'Oslo'"),
        ({"days": -1}, "expected 0 to"),
        ({"days": float("nan")}, "expected 0 to"),
        ({"stay": [2, 4]}, "give a range as a tuple"),
        ({"stay": timedelta(hours=-1)}, "expected 0 to"),
        ({"connection": 45}, "give a unit"),
        ({"weight": {"flying": -1}}, "at least 0"),
        ({"rank": "flying", "weight": {"flying": 1}}, "not both"),
    ],
)
def test_a_wrong_keyword_is_an_input_error(options, cause):
    with pytest.raises(InputError, match=cause):
        plan(**options)
