"""Narrows an impossible trip down to a few constraints that are impossible together.

This is a deletion filter: each constraint in turn is dropped for good if the trip is still proven
impossible without it. So what remains is always a true conflict. It need not be a minimal one,
since a constraint also stays if a short search does not settle the question.
"""

from collections.abc import Callable
from dataclasses import replace

from museplan.families.trips.infeasibility import Constraint, constraints_of, with_only
from museplan.families.trips.model import Criteria
from museplan.families.trips.scaling import ScaledTrip
from museplan.families.trips.solvers import exact
from museplan.runtime.result import Outcome, Status

_MAX_BEAM_WIDTH = 4096


def find(send: Callable[[list[Constraint]], object], scaled: ScaledTrip) -> Outcome:
    """Send ever smaller conflicts of a trip that is known to be impossible."""
    # Costs do not matter here, and counting flights keeps them far from overflowing.
    trip = replace(scaled.trip, weights=Criteria(connections=1))
    conflict = constraints_of(trip)
    send(conflict)
    for candidate in reversed(conflict):
        rest = [constraint for constraint in conflict if constraint != candidate]
        relaxed = replace(scaled, trip=with_only(trip, rest))
        if rest and _is_proven_impossible(relaxed):
            conflict = rest
            send(conflict)
    return Outcome(Status.UNSOLVABLE)


def _is_proven_impossible(scaled: ScaledTrip) -> bool:
    outcome = exact.solve(
        lambda _: None,
        scaled,
        seed=0,
        first_only=True,
        max_width=_MAX_BEAM_WIDTH,
    )
    return outcome.status is Status.UNSOLVABLE
