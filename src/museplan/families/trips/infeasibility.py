"""Says why a trip is impossible, in the traveller's terms.

There are two kinds of reason. A destination may be out of reach, which `infeasibility` finds
without a search. Or some constraints conflict, which `solvers.conflict` finds after a solver has
proven the trip impossible.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

from museplan.base.numbers import Number, brief
from museplan.families.trips.clock import Clock
from museplan.families.trips.model import Appointment, Span, Trip
from museplan.families.trips.reachability import boardable_flights, usable_flights

_MOST_AIRPORTS_NAMED = 12


class Kind(Enum):
    VISIT = auto()
    APPOINTMENT = auto()
    UNBROKEN_STAY = auto()
    TOTAL_STAY = auto()
    NO_REPEAT = auto()


_STAYS = (Kind.UNBROKEN_STAY, Kind.TOTAL_STAY)


class Constraint(NamedTuple):
    """Something that the traveller asked for, and could give up."""

    kind: Kind
    airport: str = ""
    number: int = 0
    """For an appointment, its index in `Trip.appointments`."""


def infeasibility(trip: Trip, clock: Clock) -> str:
    """Return why the flights cannot serve some destination even on its own, or "".

    A reason is a proof: every flight of a solution is usable, and one lands at each destination.
    """
    within = f"within {clock.length_text(trip.deadline)}"
    unreached = _destinations_missed_by(trip, boardable_flights(trip))
    if unreached:
        return f"no flights from {trip.home} reach {_listed(unreached)} {within}"

    usable = usable_flights(trip)
    if not usable:
        return f"no flights get back to {trip.home} {within}"
    dead_ends = _destinations_missed_by(trip, usable)
    if dead_ends:
        return f"no flights get back from {_listed(dead_ends)} to {trip.home} {within}"
    return ""


def constraints_of(trip: Trip) -> list[Constraint]:
    """Return the trip's constraints, starting with those that a traveller would give up last."""
    constraints = []
    for airport in trip.destinations:
        constraints.append(Constraint(Kind.VISIT, airport))
    for index, appointment in enumerate(trip.appointments):
        constraints.append(Constraint(Kind.APPOINTMENT, appointment.airport, index))
    for airport in trip.stays:
        constraints.append(Constraint(Kind.UNBROKEN_STAY, airport))
    for airport in trip.total_stays:
        constraints.append(Constraint(Kind.TOTAL_STAY, airport))
    if trip.only_once:
        constraints.append(Constraint(Kind.NO_REPEAT))
    return constraints


def with_only(trip: Trip, constraints: list[Constraint]) -> Trip:
    """Return the trip with no constraints but these, and with no preferred stays."""
    visits = []
    appointments = []
    stays = {}
    total_stays = {}
    only_once: frozenset[str] = frozenset()
    for kind, airport, number in constraints:
        match kind:
            case Kind.VISIT:
                visits.append(airport)
            case Kind.APPOINTMENT:
                appointments.append(trip.appointments[number])
            case Kind.UNBROKEN_STAY:
                stays[airport] = trip.stays[airport]
            case Kind.TOTAL_STAY:
                total_stays[airport] = trip.total_stays[airport]
            case Kind.NO_REPEAT:
                only_once = trip.only_once

    # Only destinations have stays, so an airport that keeps its stay remains one.
    destinations = dict.fromkeys([*visits, *stays, *total_stays])
    return replace(
        trip,
        destinations=tuple(destinations),
        stays=stays,
        total_stays=total_stays,
        preferred_stays={},
        appointments=tuple(appointments),
        only_once=only_once,
    )


def conflict_text(trip: Trip, clock: Clock, conflict: list[Constraint]) -> str:
    """Return a sentence that says that no trip can meet all these constraints."""
    visits = []
    phrases = []
    for constraint in conflict:
        if constraint.kind is Kind.VISIT:
            visits.append(constraint.airport)
        else:
            phrases.append(_phrase(trip, clock, constraint))
    if visits:
        phrases.insert(0, f"visit {_listed(visits)}")
    demands = " and also ".join(phrases)
    stays = [each.airport for each in conflict if each.kind in _STAYS]
    hint = exact_stay_hint(trip, clock, stays)
    return f"no trip of {clock.length_text(trip.deadline)} can {demands}{hint}"


def exact_stay_hint(trip: Trip, clock: Clock, airports: Iterable[str]) -> str:
    """Return advice to append if a stay at one of these airports has one exact length, or ""."""
    for airport in airports:
        span = trip.total_stays.get(airport, Span())
        least = max(span.least, trip.stays.get(airport, 0))
        if least == 0 or least != span.most:
            continue
        days = clock.in_days(least)
        fewer = days - 1 if days > 1 else 0
        limits = f"{airport}={brief(fewer)}..{brief(days + 1)}"
        if airport in trip.nights:
            return f"; one number means exactly so many: try a range, as in {limits}nights"
        nights = f"{airport}={max(round(days), 1)}nights"
        return (
            "; one number means exactly that long: "
            f"try nights, as in {nights}, or a range, as in {limits}"
        )
    return ""


def _destinations_missed_by(trip: Trip, flights: list[int]) -> list[str]:
    served = {trip.flights[index].target for index in flights}
    return [airport for airport in trip.destinations if airport not in served]


def _phrase(trip: Trip, clock: Clock, constraint: Constraint) -> str:
    airport = constraint.airport
    stay_text = clock.nights_text if airport in trip.nights else clock.length_text
    if constraint.kind is Kind.APPOINTMENT:
        period = _period_text(trip.appointments[constraint.number], clock)
        return f"be at {airport} {period}"
    if constraint.kind is Kind.UNBROKEN_STAY:
        length = stay_text(trip.stays[airport])
        return f"stay at {airport} for {length} in a row"
    if constraint.kind is Kind.TOTAL_STAY:
        limits = _limits_text(trip.total_stays[airport], stay_text)
        return f"spend {limits} at {airport}"
    return "land nowhere twice"


def _period_text(appointment: Appointment, clock: Clock) -> str:
    starts = clock.moment_text(appointment.starts, appointment.airport)
    if appointment.starts == appointment.ends:
        return f"on {starts}"
    ends = clock.moment_text(appointment.ends, appointment.airport)
    return f"from {starts} to {ends}"


def _limits_text(span: Span, stay_text: Callable[[Number], str]) -> str:
    limits = []
    if span.least:
        limits.append(f"at least {stay_text(span.least)}")
    if span.most is not None:
        limits.append(f"at most {stay_text(span.most)}")
    return " and ".join(limits)


def _listed(airports: list[str]) -> str:
    text = ", ".join(airports[:_MOST_AIRPORTS_NAMED])
    unnamed = len(airports) - _MOST_AIRPORTS_NAMED
    if unnamed > 0:
        text += f" and {unnamed} more"
    return text
