"""Turns what a traveller asks for, in the words of `museplan trip`, into a trip."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from museplan.base.errors import InputError
from museplan.base.numbers import Number, exact, parse_number
from museplan.families.trips.clock import Clock
from museplan.families.trips.model import Appointment, Nights, Span, Trip
from museplan.families.trips.time_columns import MAX_DAYS
from museplan.families.trips.times import is_date, parse_length, parse_moment
from museplan.families.trips.timetable import Timetable
from museplan.families.trips.weights import weights_for

_EVERY_AIRPORT = "all"
_LONGEST_QUOTATION = 100
"""How many characters of a wrong text an error repeats."""
_NIGHTS = re.compile(r"(?<![a-z])\s*(?:nights?|n)\b", re.IGNORECASE)
_BARE_TIME = re.compile(r"\d\d?:\d\d")
_TIME_IN_A_DATE = re.compile(r"\d\d?:\d\d(:\d\d)?")


@dataclass(frozen=True)
class Query:
    """Each field holds the text of the flag of that name, or a text for each use of the flag."""

    home: str
    visit: Sequence[str]
    days: str
    start: str = ""
    be_at: Sequence[str] = ()
    stay: Sequence[str] = ()
    split_stay: Sequence[str] = ()
    wish_stay: Sequence[str] = ()
    connection: Sequence[str] = ()
    no_repeat: bool = False
    rank: str = ""
    weight: Sequence[str] = ()


def build_trip(timetable: Timetable, query: Query) -> Trip:
    """Return the trip that a query asks for. Raises InputError with the flag that is wrong."""
    with _blaming("--home", query.home):
        home = timetable.airports.named(query.home)
    with _blaming("--visit", ",".join(query.visit)):
        destinations = _read_destinations(timetable, query.visit, home)
    with _blaming("--days", query.days):
        deadline = _read_length(timetable.clock, query.days)

    stay_reader = _StayReader(timetable, destinations)
    stays = stay_reader.read("--stay", query.stay)
    split_stays = stay_reader.read("--split-stay", query.split_stay)
    connection = _read_connections(timetable, query.connection)
    preferred_stays = stay_reader.read("--wish-stay", query.wish_stay)

    appointments = []
    for text in query.be_at:
        with _blaming("--be-at", text):
            appointments.append(_read_appointment(timetable, text))

    # The least of a --stay is for one unbroken stay, but its most is for all the time there.
    unbroken_stays = {airport: span.least for airport, span in stays.items() if span.least}
    total_stays = _with_upper_limits(split_stays, stays)
    only_once = timetable.airports.names if query.no_repeat else ()

    trip = Trip(
        home=home,
        destinations=destinations,
        deadline=deadline,
        flights=timetable.flights,
        connection=connection,
        stays=unbroken_stays,
        total_stays=total_stays,
        preferred_stays=preferred_stays,
        appointments=tuple(appointments),
        only_once=frozenset(only_once),
        nights=stay_reader.nights(deadline),
    )
    # The weights come last, because those of a ranking depend on all the rest.
    weights = weights_for(trip, timetable.clock, query.rank, query.weight)
    return replace(trip, weights=weights)


def read_first_day(text: str) -> datetime:
    """Return the date that `--start` gives. Raises InputError if it is none, or has a time."""
    try:
        moment = parse_moment(text)
    except ValueError as error:
        raise InputError(f"--start: {error}") from None
    if moment.has_time:
        raise InputError("--start: give a date without a time")
    return moment.when


@contextmanager
def _blaming(flag: str, text: str) -> Iterator[None]:
    """Report any error in reading a text as an InputError that quotes the flag and the text."""
    try:
        yield
    except (ValueError, OverflowError) as error:
        raise InputError(f"{flag} {text[:_LONGEST_QUOTATION]}: {error}") from None


# Airports.


def _read_destinations(timetable: Timetable, texts: Sequence[str], home: str) -> tuple[str, ...]:
    named = []
    for text in texts:
        named += _read_airports(timetable, text)
    destinations = tuple(airport for airport in dict.fromkeys(named) if airport != home)
    if not destinations:
        raise InputError("name a destination other than home")
    return destinations


def _read_airports(timetable: Timetable, text: str) -> list[str]:
    """Read `all`, one name, or names with commas between them."""
    if _means_every_airport(timetable, text.strip()):
        return list(timetable.airports.names)
    if timetable.airports.find(text):
        return [timetable.airports.named(text)]  # The comma in `Paris, Orly` is part of the name.
    return [timetable.airports.named(name) for name in text.split(",") if name.strip()]


def _means_every_airport(timetable: Timetable, word: str) -> bool:
    if timetable.airports.find(_EVERY_AIRPORT):
        # An airport has the code ALL, so only the lower-case word is the keyword.
        return word == _EVERY_AIRPORT
    return word.lower() == _EVERY_AIRPORT


def _general_first(texts: Sequence[str]) -> list[str]:
    """Put texts that name no airport first, so that those which name one override them."""
    return sorted(texts, key=lambda text: "=" in text)


# Lengths of time.


def _read_length(clock: Clock, text: str, needs_unit: bool = False) -> Number:
    """Return a length in the trip's unit of time. A plain number counts days."""
    days = parse_number(text.strip().lower())
    if days is None:
        days = parse_length(text)
    elif needs_unit and days != 0:
        raise InputError("give a unit, as in 45min or 2h")
    if days is None or not 0 <= days <= MAX_DAYS:
        raise InputError(f"expected 0 to {MAX_DAYS:,} days, as in 3, 1.5 or 36h, not '{text}'")
    return exact(days * clock.day)


def _read_span(clock: Clock, text: str) -> Span:
    """Read `2..4`, `2..`, `..4`, or `3` for exactly that length."""
    lower, dots, upper = text.partition("..")
    if not lower.strip() and not upper.strip():
        raise InputError("give the days as 2..4, 2.., ..4 or 3, or nights as in 2nights")
    least = _read_length(clock, lower) if lower.strip() else 0
    if not dots:
        return Span(least, least)
    if not upper.strip():
        return Span(least, None)
    most = _read_length(clock, upper)
    if most < least:
        raise InputError("the least is more than the most")
    return Span(least, most)


def _read_nights(clock: Clock, text: str) -> Span:
    """Read a span such as `2nights` or `2..3 nights`, in which a night is as long as a day."""
    counts = _NIGHTS.sub("", text)
    for count in counts.split(".."):
        if count.strip() and not count.strip().isdecimal():
            raise InputError("give whole nights, as in 2nights or 2..4nights")
    return _read_span(clock, counts)


class _StayReader:
    """Reads the flags for stays, which must agree on whether an airport counts nights."""

    def __init__(self, timetable: Timetable, destinations: Sequence[str]) -> None:
        self._timetable = timetable
        self._destinations = destinations
        self._counts_nights: dict[str, bool] = {}

    def read(self, flag: str, texts: Sequence[str]) -> dict[str, Span]:
        """Read texts such as `Rome=2..4`. One that names no airport is for every destination."""
        given: dict[str, tuple[Span, bool]] = {}
        for text in _general_first(texts):
            with _blaming(flag, text):
                names, _, limits = text.rpartition("=")
                in_nights = _NIGHTS.search(limits) is not None
                read_span = _read_nights if in_nights else _read_span
                span = read_span(self._timetable.clock, limits)
                given |= dict.fromkeys(self._airports(names), (span, in_nights))

        spans = {}
        for airport, (span, in_nights) in given.items():
            # `Rome=0..` limits nothing. It only exempts Rome from a general text.
            if span == Span():
                continue
            if self._counts_nights.setdefault(airport, in_nights) != in_nights:
                raise InputError(f"{flag}: give all the stays at {airport} in nights, or none")
            spans[airport] = span
        return spans

    def nights(self, deadline: Number) -> dict[str, Nights]:
        """Return the nights of each airport whose stays were given in them."""
        clock = self._timetable.clock
        nights = {}
        for airport, counts_nights in self._counts_nights.items():
            if counts_nights:
                nights[airport] = Nights(clock.midnights(airport, deadline), clock.day)
        return nights

    def _airports(self, names: str) -> Sequence[str]:
        airports = _read_airports(self._timetable, names) if names else self._destinations
        for airport in airports:
            if airport not in self._destinations:
                raise InputError(f"{airport} is no destination; add it to --visit")
        return airports


def _with_upper_limits(spans: dict[str, Span], limits: dict[str, Span]) -> dict[str, Span]:
    """Return the spans, tightened by the `most` of each of the limits."""
    tightened = dict(spans)
    for airport, limit in limits.items():
        if limit.most is None:
            continue
        span = tightened.get(airport, Span())
        if span.most is None or limit.most < span.most:
            tightened[airport] = Span(span.least, limit.most)
    return tightened


def _read_connections(timetable: Timetable, texts: Sequence[str]) -> dict[str, Number]:
    """Read texts such as `Rome=45min`. One that names no airport applies to all airports."""
    clock = timetable.clock
    # With dates, a plain 45 is far more likely to mean minutes than days.
    needs_unit = clock.origin is not None
    times = {}
    for text in _general_first(texts):
        with _blaming("--connection", text):
            names, _, length = text.rpartition("=")
            time = _read_length(clock, length, needs_unit)
            for airport in _read_airports(timetable, names or _EVERY_AIRPORT):
                times[airport] = time
    return times


# Appointments.


def _read_appointment(timetable: Timetable, text: str) -> Appointment:
    """Read `AIRPORT@WHEN` or `AIRPORT@FROM..TO`."""
    name, at_sign, when = text.rpartition("@")
    if not at_sign:
        raise InputError("give it as AIRPORT@DAY")
    airport = timetable.airports.named(name)

    first, _, last = when.partition("..")
    if not last:
        last = first
    elif _BARE_TIME.fullmatch(last.strip()):
        # In `2027-03-14 19:00..22:00`, the end has the date of the start.
        last = _TIME_IN_A_DATE.sub(last.strip(), first, count=1)

    starts, _ = _read_period(timetable.clock, first, airport)
    _, ends = _read_period(timetable.clock, last, airport)
    if ends < starts:
        raise InputError("it ends before it starts")
    return Appointment(airport, starts, ends)


def _read_period(clock: Clock, text: str, airport: str) -> tuple[Number, Number]:
    """Return when a day number or date starts and ends. Only a date without a time has a length."""
    if not is_date(text):
        time = _read_length(clock, text)
        return time, time
    if not clock.origin:
        raise InputError("the timetable has day numbers, not dates")

    moment = parse_moment(text)
    # An offset can only be compared with a timetable that has offsets too.
    has_stray_offset = moment.when.tzinfo is not None and not clock.offsets
    if moment.abbreviation or moment.zone or has_stray_offset:
        raise InputError("give the local time, without a zone")
    time = clock.time_of(moment.when, airport)
    if time < 0:
        raise InputError(f"that is before the trip starts, on {clock.moment_text(0, airport)}")
    if moment.has_time:
        return time, time
    # A day on which the clocks change is an hour longer or shorter.
    return time, clock.time_of(moment.when + timedelta(days=1), airport)
