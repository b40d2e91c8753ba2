"""Why a trip is impossible, in the traveller's terms."""

from dataclasses import replace
from typing import NamedTuple

from museplan.families.trips import reach
from museplan.families.trips.clock import Clock
from museplan.families.trips.model import Trip


class Demand(NamedTuple):
    """Something that the traveller asked for, and could give up."""

    kind: str
    """A field of `Trip`."""
    airport: str = ""
    number: int = 0


def infeasibility(trip: Trip, clock: Clock) -> str:
    """A destination that the flights cannot serve even on its own, or nothing."""
    limit = clock.length(trip.deadline)
    reached = {trip.flights[number].target for number in reach.boardable(trip)}
    if lost := [place for place in trip.destinations if place not in reached]:
        return f"no flights from {trip.home} reach {_some(lost)} within {limit}"
    served = {trip.flights[number].target for number in reach.usable(trip)}
    if not served:
        return f"no flights get back to {trip.home} within {limit}"
    if lost := [place for place in trip.destinations if place not in served]:
        return f"no flights get back from {_some(lost)} to {trip.home} within {limit}"
    return ""


def demands(trip: Trip) -> list[Demand]:
    """Those that a traveller would give up last come first."""
    return [
        *(Demand("destinations", place) for place in trip.destinations),
        *(Demand("appointments", date.airport, i) for i, date in enumerate(trip.appointments)),
        *(Demand("stays", place) for place in trip.stays),
        *(Demand("totals", place) for place in trip.totals),
        *[Demand("once")] * bool(trip.once),
    ]


def demanding(trip: Trip, kept: list[Demand]) -> Trip:
    """The trip with no wishes, and no other demands than these."""
    stays = {d.airport: trip.stays[d.airport] for d in kept if d.kind == "stays"}
    totals = {d.airport: trip.totals[d.airport] for d in kept if d.kind == "totals"}
    visits = [demand.airport for demand in kept if demand.kind == "destinations"]
    return replace(
        trip,
        destinations=tuple(dict.fromkeys((*visits, *stays, *totals))),
        stays=stays,
        totals=totals,
        wishes={},
        appointments=tuple(trip.appointments[d.number] for d in kept if d.kind == "appointments"),
        once=trip.once if Demand("once") in kept else frozenset(),
    )


def conflict_text(trip: Trip, clock: Clock, conflict: list[Demand]) -> str:
    visits = [demand.airport for demand in conflict if demand.kind == "destinations"]
    parts = [f"visit {_some(visits)}"] * bool(visits)
    parts += [_wording(trip, clock, d) for d in conflict if d.kind != "destinations"]
    return f"no trip of {clock.length(trip.deadline)} can {' and also '.join(parts)}"


def _wording(trip: Trip, clock: Clock, demand: Demand) -> str:
    place = demand.airport
    if demand.kind == "appointments":
        _, starts, ends = trip.appointments[demand.number]
        first, last = clock.moment(starts, place), clock.moment(ends, place)
        return f"be at {place} " + (f"on {first}" if starts == ends else f"from {first} to {last}")
    if demand.kind == "stays":
        return f"stay at {place} for {clock.length(trip.stays[place])} in a row"
    if demand.kind == "totals":
        least, most = trip.totals[place]
        limits = [f"at least {clock.length(least)}"] * bool(least)
        limits += [] if most is None else [f"at most {clock.length(most)}"]
        return f"spend {' and '.join(limits)} at {place}"
    return "land nowhere twice"


def _some(places: list[str]) -> str:
    return ", ".join(places[:12]) + f" and {len(places) - 12} more" * (len(places) > 12)
