"""Chooses where on a tour the visitor rests. The time was set aside before planning."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from museplan.base.numbers import Number
from museplan.families.museum.model import SECONDS_PER_MINUTE, Room
from museplan.families.museum.visitor.profile import Visitor

_RESTING_KINDS = frozenset(("cafe", "café", "cafeteria", "restaurant", "lounge", "garden"))
# A café on the way is worth resting so much earlier or later.
_WORTH_OF_A_CAFE = 20 * SECONDS_PER_MINUTE


class Opportunity(NamedTuple):
    """One entry into a room."""

    elapsed: Number
    """The seconds of walking and looking until the visitor leaves it."""
    room: Room
    is_stop: bool


def place_breaks(opportunities: Sequence[Opportunity], visitor: Visitor) -> list[Number]:
    """Return the seconds of rest at each opportunity, so that breaks divide the tour evenly."""
    suitable = [
        position
        for position, opportunity in enumerate(opportunities)
        if opportunity.is_stop or opportunity.room.kind in _RESTING_KINDS
    ]
    rests: list[Number] = [0] * len(opportunities)
    for number in range(1, visitor.breaks + 1):
        ideal = opportunities[-1].elapsed * Fraction(number, visitor.breaks + 1)
        drawbacks = {position: _drawback(opportunities[position], ideal) for position in suitable}
        chosen = min(drawbacks, key=drawbacks.__getitem__, default=0)
        rests[chosen] += SECONDS_PER_MINUTE * visitor.break_minutes
    return rests


def _drawback(opportunity: Opportunity, ideal: Fraction) -> Fraction:
    drawback = abs(ideal - opportunity.elapsed)
    if opportunity.room.kind in _RESTING_KINDS:
        drawback -= _WORTH_OF_A_CAFE
    return drawback
