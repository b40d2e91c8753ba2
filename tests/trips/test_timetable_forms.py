"""Timetables as travellers make them: their headers, dates, time zones and airports."""

from datetime import date, datetime, time

import pytest
from openpyxl import Workbook

from museplan import InputError
from museplan.families.trips.timetable import read_timetable
from museplan.families.trips.views import price_text
from museplan.trips import plan_trip


@pytest.fixture
def file(tmp_path):
    return tmp_path / "t.csv"


@pytest.fixture
def read(file):
    """Read flights from A to B, given the headers and the cells of their times."""

    def read(header, *rows):
        lines = [f"f{number};A;B;5;{row}" for number, row in enumerate(rows)]
        file.write_text("\n".join([f"id;from;to;price;{header}", *lines]), encoding="utf-8")
        return read_timetable(file)

    return read


def departures(timetable):
    clock = timetable.clock
    return [clock.moment_text(flight.departs, "A")[4:] for flight in timetable.flights]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("date;departs;arrives", "2027-03-14;22:30;01:00"),
        ("date;departs;arrives", "14.03.2027;22.30;01.00"),
        ("date;departs;arrives", "14MAR27;2230;0100"),
        ("Date;Departure;Arrival", "3/14/27;10:30 p.m.;1 AM +1"),
        ("Date;Dep;Arr", "Sun, March 14th, 2027;22h30;01:00 (+1 day)"),
        ("Date;Time;Duration (min)", "14. März 2027;22:30 Uhr;150"),
        ("Flight date;Departs (local);Duration [h]", "14-Mar-27;22:30;2,5"),
        ("departs;time;duration", "14 mars 2027;22:30;2:30"),
        ("date;departs;arrives;duration", "2027-03-14;22:30;01:00;2:30"),
        ("dep_date;dep_time;arr_date;arr_time", "2027-03-14;22:30;2027-03-15;01:00"),
        ("DepartureDate;DepartureTime;ArrivalTime", "2027/03/14;22:30;01:00⁺¹"),
        ("departs;arrives", "2027-03-14 22:30;01:00+1"),
        ("Day;departs;duration", "14/3/27;22:30;2:30"),
        ("Departure date;Arrival date", "2027-03-14 22:30;2027-03-15 01:00"),
        ("departs;duration;date;arrival", "2027-03-14 22:30;2:30;2026-12-01;late"),
        ("departs;arrives", "2027-03-14 22:30 Europe/Oslo;2027-03-14 20:00 america/new_york"),
        ("departs;arrives", "2027-03-14T22:30+01:00[Europe/Oslo];2027-03-14 24:00Z"),
        ("departs;arrives", "2027-03-14 22:30 CET;2027-03-15 09:00 (JST)"),
        ("departs;arrives", "2027-03-14 22:30 IST;2027-03-15 01:00 IST"),
        ("date;departs;arrives", "2027-03-14;22:30 UTC+1;19:00 GMT-5"),
        ("date;departs;arrives;time zone", "2027-03-14;22:30;01:00;Europe/Oslo"),
        ("date;departs;from tz;arrives;to tz", "2027-03-14;22:30;Europe/Oslo;09:00;Asia/Tokyo"),
        ("Departs (UTC+1);Arrives (UTC)", "2027-03-14 22:30;2027-03-15 00:00"),
    ],
)
def test_one_flight_in_many_forms(read, header, row):
    timetable = read(header, row)
    assert departures(timetable) == ["2027-03-14 22:30"]
    assert timetable.flights[0].duration == 150


@pytest.mark.parametrize(
    "dates",
    [
        ("4/3/27", "16/3/27"),
        ("3/4/27", "3/16/27"),
        ("04/03/27", "16/03/27"),
        ("27/03/04", "27/03/16"),
        ("04.03.27", "16.03.27"),
        ("03.04.2027", "03.16.2027"),
    ],
)
def test_all_dates_decide_their_order_together(read, dates):
    timetable = read("departs;duration", *(f"{day} 9:30;1h" for day in dates))
    assert departures(timetable) == ["2027-03-04 09:30", "2027-03-16 09:30"]


@pytest.mark.parametrize(
    ("header", "rows", "cause"),
    [
        ("departs;duration", ["3/4/27 9:30;1h"], "write it as 2027-03-04 or 2027-04-03"),
        ("departs;duration", ["14/03/27 9:30;1h"], "write it as 2014-03-27 or 2027-03-14"),
        ("departs;duration", ["2027-03-14 13:30 AM;1h"], "not in the morning"),
        ("departs;duration", ["2027-03-14 9:30;1,250 min"], "needs a unit"),
        ("departs;duration", ["about 0.5;1"], "must be a number"),
        ("departs;arrival date", ["2027-03-14 9:30;2027-03-15"], "'duration' is empty"),
        ("departs;duration", ["9:30;1h"], "no date; add a column 'date'"),
        ("departs;duration", ["2027-03-28 02:30 Europe/Oslo;1h"], "does not exist"),
        ("departs;duration", ["2027-10-31 02:30 Europe/Oslo;1h"], r"twice.*\+02:00 or \+01:00"),
        ("departs;duration", ["2027-03-14 09:30 Europe/Olso;1h"], "no known time zone"),
        ("departs;arrives", ["2027-03-14 09:30 CET;2027-03-14 13:00 CST"], "several time zones"),
        ("departs;arrives", ["2027-03-14 09:30 Europe/Oslo;2027-03-14 13:00"], "mixed time zones"),
        ("date;departs;arrives", ["2027-03-14;10:00;09:55"], "day of the arrival"),
        ("date;departs;arrives", ["soon;10:00;11:00"], "'soon' in 'date' is no date"),
        ("date;departs;arrives", ["2027-03-14;10:00+1;11:00+1"], "no time of departure"),
        (
            "date;departs;arrives;zone",
            ["2027-03-14;10:00;13:00;Europe/Oslo", "2027-03-15;10:00;13:00;Asia/Tokyo"],
            "holds for the arrival too",
        ),
    ],
)
def test_a_time_that_stays_in_doubt_is_refused(read, header, rows, cause):
    with pytest.raises(InputError, match=f"t.csv:2: .*{cause}"):
        read(header, *rows)


@pytest.mark.parametrize(
    ("row", "minutes"),
    [
        ("2027-03-27;23:00 Europe/Oslo;04:00 Europe/Rome", 240),  # The clocks go forward.
        ("2027-03-28;23:00 Europe/Oslo;02:30 Europe/Rome", 210),  # 02:30 exists on the next day.
        ("2027-10-31;02:30+02:00 Europe/Oslo;04:00 Europe/Rome", 150),
        ("2027-03-20;00:30 Asia/Tokyo;18:30 America/Los_Angeles", 600),  # On the day before.
        ("2027-03-20;10:00;11:00+1", 1500),
    ],
)
def test_a_flight_takes_the_time_that_really_passes(read, row, minutes):
    assert read("date;departs;arrives", row).flights[0].duration == minutes


@pytest.mark.parametrize(
    ("header", "row", "warning"),
    [
        ("date;departs;arrives", "2027-03-14;22:30;01:00", "1 flight to land on another day"),
        ("date;departs;duration", "2027-03-14;3;1", "ignoring the column 'date'"),
        ("departs;duration;Zone", "2027-03-14 22:30;1h;Schengen", "ignoring the column 'Zone'"),
    ],
)
def test_a_guess_has_a_warning(read, header, row, warning):
    (given,) = read(header, row).warnings
    assert "t.csv:2: " in given and warning in given


@pytest.mark.parametrize(
    ("city", "winter", "summer", "arrives"),
    [
        ("FCO", " Europe/Oslo", " Europe/Rome", "12:00"),
        ("Rome", "+01:00", "+02:00", "12:00"),
        ("FCO", "+01:00", "+02:00", "13:00+02:00"),  # Its offset in winter is unknown.
    ],
)
def test_an_arrival_before_the_clocks_change_is_shown_truly(file, city, winter, summer, arrives):
    there = f"f,Oslo,{city},2027-03-27 09:30{winter},2:30,1"
    back = f"g,{city},Oslo,2027-03-29 09:30{summer},2:30,1"
    file.write_text(f"id,from,to,departs,duration,price\n{there}\n{back}")
    timetable = read_timetable(file)
    shown = timetable.clock.moment_text(timetable.flights[0].arrives, city)
    assert shown == f"Sat 2027-03-27 {arrives}"


def test_a_workbook_with_cells_for_dates_and_times(tmp_path):
    book = Workbook()
    book.active.append(["Flight No.", "Origin", "Destination", "Date", "Dep.", "Arr.", "Fare"])
    book.active.append(["f", "A", "B", date(2027, 3, 14), time(9, 30), time(12), 5])
    book.active.append(["g", "B", "A", datetime(2027, 3, 15), time(0, 30), time(3), 5])
    book.save(tmp_path / "t.xlsx")
    flights = read_timetable(tmp_path / "t.xlsx").flights
    assert [flight[3:] for flight in flights] == [(570, 720, 5), (1470, 1620, 5)]


@pytest.mark.parametrize("header", ["Price (EUR)", "price_eur", "Fare in €", "Price [euros]"])
def test_the_currency_of_the_header_is_shown_with_each_price(file, header):
    file.write_text(f"id;from;to;departs;duration;{header}\nf;A;B;0;1;1.250\ng;B;A;2;1;80", "utf-8")
    itinerary = plan_trip(file, home="A", visit="B", days=3, planner="exhaustive", list_all=True)
    assert itinerary.to_json().items() >= {"price": 1330, "currency": "EUR"}.items()
    assert all(text in itinerary.text for text in ("1250 EUR", "Price 1330 EUR", "1330 EUR  f, g"))


@pytest.mark.parametrize(("currency", "text"), [("", "90"), ("EUR", "90 EUR"), ("$", "$90")])
def test_a_price_is_shown_with_its_currency(currency, text):
    assert price_text(90, currency) == text


def airports_of(file, *names):
    """Read a flight to the first name, and one from each of the others."""
    first, *others = names
    rows = [f"f,Home,{first},0,1,1", *(f"g{name},{name},Home,2,1,1" for name in others)]
    file.write_text("\n".join(["id,from,to,departs,duration,price", *rows]), encoding="utf-8")
    return read_timetable(file).airports


@pytest.mark.parametrize(
    "names",
    [
        ("Zurich", "Zuerich", "Zürich"),
        ("Malmö", "MALMO"),
        ("Tromsø", "Tromso", "Tromsoe"),
        ("Łódź", "Lodz"),
        ("İstanbul", "Istanbul"),
        ("São Paulo", "Sao-Paulo"),
        ("St. John's", "St John’s"),
    ],
)
def test_spellings_of_one_airport_are_joined_with_a_warning(file, names):
    airports = airports_of(file, *names)
    assert airports.names == ("Home", names[0])
    assert {airports.named(name) for name in names} == {names[0]}
    assert f"taking '{names[1]}' for the airport '{names[0]}'" in airports.warnings[0]


@pytest.mark.parametrize("names", [("Milan", "Milano"), ("Frankfurt", "Frankfrut")])
def test_a_near_miss_is_pointed_out_and_not_joined(file, names):
    airports = airports_of(file, *names)
    assert airports.names == ("Home", *names)
    (warning,) = airports.warnings
    assert f"t.csv:3: no flight lands at '{names[1]}'; if it is '{names[0]}'" in warning


@pytest.mark.parametrize("names", [("LGW", "LHW"), ("Gate 1", "Gate 2"), ("カス", "ガス")])
def test_other_airports_stay_apart(file, names):
    airports = airports_of(file, *names)
    assert (airports.names, airports.warnings) == (("Home", *names), ())


def test_a_column_of_currencies_is_known_under_any_header(read):
    with pytest.raises(InputError, match=":3: this price is in EUR, but an earlier one in NOK"):
        read("departs;duration;Währung", "0;1;NOK", "1;1;EUR")
    assert read("departs;duration;airline", "0;1;SAS", "1;1;KLM").currency == ""
