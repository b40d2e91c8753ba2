"""`museplan trip`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from museplan.api.solving import Request
from museplan.base.errors import InputError

Texts = list[str] | None

_HARD, _SOFT = "Demands", "Wishes"


def _option(panel: str, metavar: str, text: str) -> object:
    return Option(metavar=metavar, help=text, rich_help_panel=panel)


def trip(
    flights: Annotated[Path, Argument(help="A CSV or xlsx table; or a name in timetables/.")],
    home: Annotated[str, _option(_HARD, "AIRPORT", "Where the trip starts and ends.")],
    visit: Annotated[list[str], _option(_HARD, "B,C|all", "The destinations.")],
    days: Annotated[str, _option(_HARD, "N", "Be home again by the start of day N.")],
    start: Annotated[
        str | None, _option(_HARD, "DATE", "Day 0; by default the first flight's.")
    ] = None,
    be_at: Annotated[Texts, _option(_HARD, "B@DAY", "A day number, a date, or FROM..TO.")] = None,
    stay: Annotated[
        Texts, _option(_HARD, "B=2..4", "Days in a row; without B=, everywhere.")
    ] = None,
    split_stay: Annotated[Texts, _option(_HARD, "B=2..4", "Days over all stays there.")] = None,
    connection: Annotated[
        Texts, _option(_HARD, "B=45min", "Time to change; without B=, everywhere.")
    ] = None,
    no_repeat: Annotated[
        bool, Option("--no-repeat", help="Land nowhere twice.", rich_help_panel=_HARD)
    ] = False,
    wish_stay: Annotated[Texts, _option(_SOFT, "B=2..4", "As --split-stay, if possible.")] = None,
    rank: Annotated[
        str | None, _option(_SOFT, "A,B", "Of stays, connections, flying, price.")
    ] = None,
    weight: Annotated[
        Texts, _option(_SOFT, "A=N", "What a missed day, a connection or an hour's flying costs.")
    ] = None,
    list_all: Annotated[bool, Option("--all", help="List every solution of a small trip.")] = False,
) -> Request:
    """Plan the cheapest flights from home through all destinations and back."""
    from museplan.families.trips.request import TripRequest
    from museplan.families.trips.times import parse_moment
    from museplan.families.trips.timetable import read_timetable
    from museplan.families.trips.wishes import Wishes, trip_of

    try:
        first_day = parse_moment(start) if start else None
    except ValueError as error:
        raise InputError(f"--start: {error}") from None
    if first_day and first_day.has_time:
        raise InputError("--start: give a date without a time")
    timetable = read_timetable(flights, first_day.when if first_day else None)
    wishes = Wishes(
        home,
        visit,
        days,
        be_at=be_at or (),
        stay=stay or (),
        split_stay=split_stay or (),
        wish_stay=wish_stay or (),
        connection=connection or (),
        no_repeat=no_repeat,
        rank=rank or "",
        weight=weight or (),
    )
    return TripRequest(trip_of(timetable, wishes), timetable, list_all)
