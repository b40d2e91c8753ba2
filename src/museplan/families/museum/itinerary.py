"""Shows a plan of the museum domain room by room."""

from museplan.base.numbers import Number, show
from museplan.base.terminal import columns
from museplan.families.museum.recognition import Match
from museplan.pddl import Plan

_HEADER = ("Time", "Room", "Utility", "Works")
_NUMBER_COLUMNS = (0, 2)


def itinerary(match: Match, plan: Plan) -> str:
    """Return a table with a row for each room that a valid plan enters, and a line of totals."""
    visit = match.visit
    works_by_name = {work.name: work for work in visit.works}

    rows = [_HEADER]
    walking: Number = 0
    looking: Number = 0
    previous_room = None
    for room, names in match.stays(plan):
        if previous_room is not None:
            walking += visit.arcs[previous_room, room]
        previous_room = room
        arrival = walking + looking

        works = [works_by_name[name] for name in names]
        looking += sum(work.time for work in works)
        utility = show(sum(work.utility for work in works)) if works else ""
        rows.append((show(arrival), room, utility, " ".join(names)))

    spare = visit.budget - walking - looking
    totals = (
        f"Walking {show(walking)}, looking {show(looking)}, "
        f"{show(spare)} of {show(visit.budget)} to spare.\n"
    )
    return columns(rows, right=_NUMBER_COLUMNS) + totals
