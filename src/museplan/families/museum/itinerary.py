"""A plan of the museum domain, room by room."""

from museplan.base.numbers import Number, show
from museplan.base.terminal import columns
from museplan.families.museum.recognition import Match
from museplan.pddl import Plan


def itinerary(match: Match, plan: Plan) -> str:
    visit = match.visit
    works = {work.name: work for work in visit.works}
    rows = [("Time", "Room", "Utility", "Works")]
    clock: Number = 0
    walking: Number = 0
    previous = None
    for room, seen in match.stays(plan):
        step = 0 if previous is None else visit.arcs[previous, room]
        clock, walking, previous = clock + step, walking + step, room
        utility = show(sum(works[name].utility for name in seen)) if seen else ""
        rows.append((show(clock), room, utility, " ".join(seen)))
        clock += sum(works[name].time for name in seen)
    return (
        f"{columns(rows, right=[0, 2])}Walking {show(walking)}, looking {show(clock - walking)}, "
        f"{show(visit.budget - clock)} of {show(visit.budget)} to spare.\n"
    )
