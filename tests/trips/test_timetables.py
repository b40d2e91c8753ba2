import json
from datetime import datetime, timedelta

import pytest
from openpyxl import Workbook

from museplan import InputError, generate, solve
from museplan.families.trips.query import Query, build_trip
from museplan.families.trips.timetable import read_timetable
from tests.support import museplan

HEADER = "id,from,to,departs,duration,price\n"


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "t.csv").write_text(text, encoding=encoding)
    return read_timetable(tmp_path / "t.csv")


def numbers(timetable):
    return [flight[3:] for flight in timetable.flights]


@pytest.mark.parametrize(
    "row",
    [
        "2027-03-14 09:30,2:30,12.5",
        "2027-03-14T09:30:00Z,PT2H30M,EUR 12.50",
        '14.03.2027 09:30,2h30,"12,50 €"',
        "3/14/2027 9:30 AM,150 min,$12.50",
        "Sun 14 Mar 2027 09:30,2.5 h,12.5",
    ],
)
def test_dates_lengths_and_prices_as_people_write_them(row, tmp_path):
    assert numbers(read(tmp_path, f"{HEADER}f,A,B,{row}")) == [(570, 720, 12.5)]


def test_a_workbook_with_real_dates_and_a_title(tmp_path):
    book = Workbook()
    book.active.append(["Spring fares"])
    book.active.append(HEADER.upper().strip().split(","))
    book.active.append(["f", "A", "B", datetime(2027, 3, 14, 9, 30), timedelta(hours=2.5), 12.5])
    book.save(tmp_path / "t.xlsx")
    assert numbers(read_timetable(tmp_path / "t.xlsx")) == [(570, 720, 12.5)]


def test_offsets_give_true_flying_times(tmp_path):
    text = "id,from,to,departs,arrives,price\nf,A,B,2027-03-14 09:30+01:00,2027-03-14 09:00-05:00,1"
    timetable = read(tmp_path, text)
    (flight,) = timetable.flights
    assert flight.arrives - flight.departs == 330
    assert timetable.clock.moment_text(flight.arrives, "B").endswith("09:00")


@pytest.mark.parametrize(
    ("rows", "line", "cause"),
    [
        ("f,A,B,01/02/2027 09:30,2:30,1", 2, "ambiguous"),
        ("f,A,B,13/02/2027 09:30,2:30,1\ng,B,A,02/14/2027 09:30,2:30,1", 3, "another order"),
        ("f,A,B,2027-03-14 09:30Z,2:30,1\ng,B,A,2027-03-15 09:30,2:30,1", 3, "mixed time zones"),
        (
            "f,A,B,2027-03-14 09:30 CET,2:30,1\ng,B,A,2027-03-15 09:30 IST,2:30,1",
            3,
            "several time zones",
        ),
        ("f,A,B,2027-02-30 09:30,2:30,1", 2, "not in the calendar"),
        ("f,A,B,2027-03-14 09:30,2,1", 2, "needs a unit"),
        ("f,A,B,1,1,$5\ng,B,A,2,1,€5", 3, "an earlier one in"),
        ("f,A,B,46447.5,1,5", 2, "number for a date"),
        ("f,A,B,1,1,-5", 2, "negative"),
        ("f,A,B,1,0,5", 2, "must land after"),
    ],
)
def test_a_doubtful_row_is_named_and_never_guessed(rows, line, cause, tmp_path):
    with pytest.raises(InputError, match=f"t.csv:{line}: .*{cause}"):
        read(tmp_path, HEADER + rows)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ({"visit": ["Rone"]}, "did you mean 'Rome'"),
        ({"stay": ["Rome=3..2"]}, "least is more"),
        ({"stay": ["Riga=1"]}, "no destination"),
        ({"connection": ["45"]}, "give a unit"),
        ({"be_at": ["Rome@2026-01-01"]}, "before the trip starts"),
        ({"rank": "prize"}, "did you mean 'price'"),
    ],
)
def test_a_wrong_flag_says_why(flags, cause):
    query = Query(**{"home": "oslo", "visit": ["rome"], "days": "8", **flags})
    with pytest.raises(InputError, match=cause):
        build_trip(read_timetable("invented"), query)


def test_the_command_keeps_odd_ids_as_text_and_lists_all_trips(tmp_path):
    read(
        tmp_path,
        f'{HEADER}a (1),Malmö,"x; (y)",0,1,5\n=b,"x; (y)",Malmö,1,1,7\nc,"x; (y)",Malmö,2,1,6',
    )
    flags = [
        "--home",
        "malmö",
        "--visit",
        "all",
        "--days",
        3,
        "--all",
        "--export",
        tmp_path / "out",
    ]
    result = json.loads(
        museplan("trip", tmp_path / "t.csv", *flags, "--planner", "mip", "--json").stdout
    )
    assert (result["status"], result["flights"]) == ("optimal", ["a (1)", "c"])
    assert [each["value"] for each in result["all"]] == [11, 12]
    assert solve(tmp_path / "out", planner="exhaustive").value == 11


def test_the_recipe_repeats_itself_and_its_planted_trips_have_solutions(tmp_path):
    recipe = tmp_path / "r.yaml"
    recipe.write_text(
        "family: trip\nsizes: {s: {airports: 6, destinations: [2, 4], days: 8, flights: 15, count: 2}}"
    )
    one, other = (generate(recipe, tmp_path / name) for name in "ab")
    assert [file.read_text() for file in one] == [file.read_text() for file in other]
    assert solve(one[1], planner="exhaustive").status == "optimal"
