"""Turns what the traveller typed into a trip."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

from museplan.base.errors import InputError
from museplan.base.numbers import Number, exact, parse_number
from museplan.base.spelling import name_key
from museplan.families.trips.model import Appointment, Span, Trip
from museplan.families.trips.times import is_date, parse_length, parse_moment
from museplan.families.trips.timetable import MAX_DAYS, Timetable
from museplan.families.trips.weights import weights_for


@dataclass(frozen=True)
class Wishes:
    """Each field is a flag of `museplan trip`."""

    home: str
    visit: Sequence[str]
    days: str
    be_at: Sequence[str] = ()
    stay: Sequence[str] = ()
    split_stay: Sequence[str] = ()
    wish_stay: Sequence[str] = ()
    connection: Sequence[str] = ()
    no_repeat: bool = False
    rank: str = ""
    weight: Sequence[str] = ()


def trip_of(timetable: Timetable, wishes: Wishes) -> Trip:
    reader = _Reader(timetable)
    with _flag("--home", wishes.home):
        home = timetable.airport(wishes.home)
    with _flag("--visit", ",".join(wishes.visit)):
        places = tuple(place for place in reader.airports(wishes.visit) if place != home)
        if not places:
            raise InputError("name a destination other than home")
    with _flag("--days", wishes.days):
        deadline = reader.length(wishes.days)
    unbroken = reader.spans("--stay", wishes.stay, places)
    totals = reader.spans("--split-stay", wishes.split_stay, places)
    for place, span in unbroken.items():
        if span.most is not None:
            least, most = totals.get(place, Span())
            totals[place] = Span(least, span.most if most is None else min(most, span.most))
    trip = Trip(
        home,
        places,
        deadline,
        timetable.flights,
        connection=reader.connections(wishes.connection),
        stays={place: span.least for place, span in unbroken.items() if span.least},
        totals=totals,
        wishes=reader.spans("--wish-stay", wishes.wish_stay, places),
        appointments=tuple(map(reader.appointment, wishes.be_at)),
        once=frozenset(timetable.airports.values() if wishes.no_repeat else ()),
    )
    return replace(trip, weights=weights_for(trip, timetable.clock, wishes.rank, wishes.weight))


@contextmanager
def _flag(name: str, text: str) -> Iterator[None]:
    try:
        yield
    except (ValueError, OverflowError) as error:
        raise InputError(f"{name} {text[:100]}: {error}") from None


@dataclass(frozen=True)
class _Reader:
    timetable: Timetable

    def airports(self, texts: Sequence[str]) -> list[str]:
        known, found = self.timetable.airports, list[str]()
        for text in texts:
            if text.strip().lower() == "all" and (text.strip() == "all" or "all" not in known):
                found += known.values()
            else:
                names = [text] if name_key(text) in known else text.split(",")
                found += [self.timetable.airport(name) for name in names if name.strip()]
        return list(dict.fromkeys(found))

    def length(self, text: str, needs_unit: bool = False) -> Number:
        """A plain number counts days."""
        days = parse_number(text.strip().lower())
        if days and needs_unit:
            raise InputError("give a unit, as in 45min or 2h")
        days = parse_length(text) if days is None else days
        if days is None or not 0 <= days <= MAX_DAYS:
            raise InputError(f"expected 0 to {MAX_DAYS:,} days, as in 3, 1.5 or 36h, not '{text}'")
        return exact(days * self.timetable.clock.day)

    def spans(self, flag: str, texts: Sequence[str], places: Sequence[str]) -> dict[str, Span]:
        spans: dict[str, Span] = {}
        for text in sorted(texts, key=lambda text: "=" in text):
            with _flag(flag, text):
                named, _, limits = text.rpartition("=")
                low, dots, high = limits.partition("..")
                if not (low + high).strip():
                    raise InputError("give the days as 2..4, 2.., ..4 or 3")
                least = self.length(low) if low.strip() else 0
                most = least if not dots else self.length(high) if high.strip() else None
                if most is not None and most < least:
                    raise InputError("the least is more than the most")
                for place in self.airports([named]) if named else places:
                    if place not in places:
                        raise InputError(f"{place} is no destination; add it to --visit")
                    spans[place] = Span(least, most)
        return {place: span for place, span in spans.items() if span != Span()}

    def connections(self, texts: Sequence[str]) -> dict[str, Number]:
        times: dict[str, Number] = {}
        for text in sorted(texts, key=lambda text: "=" in text):
            with _flag("--connection", text):
                named, _, length = text.rpartition("=")
                time = self.length(length, needs_unit=bool(self.timetable.clock.origin))
                times |= dict.fromkeys(self.airports([named or "all"]), time)
        return times

    def appointment(self, text: str) -> Appointment:
        with _flag("--be-at", text):
            named, at, when = text.rpartition("@")
            if not at:
                raise InputError("give it as AIRPORT@DAY")
            place, (first, _, last) = self.timetable.airport(named), when.partition("..")
            if re.fullmatch(r"\s*\d\d?:\d\d\s*", last):
                last = re.sub(r"\d\d?:\d\d(:\d\d)?", last.strip(), first, count=1)
            starts, ends = self._period(first, place)[0], self._period(last or first, place)[1]
            if ends < starts:
                raise InputError("it ends before it starts")
            return Appointment(place, starts, ends)

    def _period(self, text: str, place: str) -> tuple[Number, Number]:
        """A date without a time is the whole of that day."""
        clock = self.timetable.clock
        if not is_date(text):
            return self.length(text), self.length(text)
        if not clock.origin:
            raise InputError("the timetable has day numbers, not dates")
        moment = parse_moment(text)
        if moment.zone or (moment.when.tzinfo and len(clock.offsets) < 2):
            raise InputError("give the local time, without a zone")
        time = clock.time(moment.when, place)
        if time < 0:
            raise InputError(f"that is before the trip starts, on {clock.moment(0, place)}")
        return time, time if moment.has_time else time + clock.day
