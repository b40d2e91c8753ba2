"""The problem families. A new one is one folder and one line here."""

from museplan.family import Family, Recognised
from museplan.museum.family import Museums
from museplan.pddl import Task
from museplan.search.family import Searches
from museplan.trips.family import Trips

FAMILIES: tuple[Family, ...] = (Museums(), Trips(), Searches())


def recognise(task: Task) -> Recognised | None:
    """The task as the first family that knows it sees it."""
    if task.preferences:
        return None
    return next(filter(None, (family.recognise(task) for family in FAMILIES)), None)
