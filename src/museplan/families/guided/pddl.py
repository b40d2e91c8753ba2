"""A guided museum as a task of the domain in domains/guided-museum/."""

from collections.abc import Mapping, Set
from dataclasses import replace

from museplan.base.numbers import Number
from museplan.families.guided.model import GuidedMuseum
from museplan.pddl import Task
from museplan.pddl.durative import TimedInitial
from museplan.pddl.formula import Args, Atom, Condition, Not, Type, all_of
from museplan.pddl.library import template


def task_of(museum: GuidedMuseum, name: str) -> Task:
    """Return the task of ending all the tours as early as possible."""
    return replace(
        template("guided-museum", "p1"),  # It gives the domain and the metric.
        name=name,
        objects=_objects(museum),
        facts=_facts(museum),
        values=_values(museum),
        timed_initials=_opening_hours(museum),
        goal=_goal(museum),
    )


def _objects(museum: GuidedMuseum) -> dict[str, Type]:
    names_by_type = {
        "guide": [group.guide for group in museum.groups],
        "group": [group.name for group in museum.groups],
        "room": list(museum.building.rooms),
        "work": [work.name for work in museum.works],
    }
    objects: dict[str, Type] = {}
    for type_, names in names_by_type.items():
        objects.update(dict.fromkeys(names, (type_,)))
    return objects


def _facts(museum: GuidedMuseum) -> Mapping[str, Set[Args]]:
    building = museum.building
    open_rooms = set(building.rooms)
    if museum.hours.opens > 0:
        open_rooms -= set(building.wing)

    return {
        "door": set(building.doors),
        "shaft": set(building.rides),
        "lift-at": {(building.entrance,)},
        "bench": {(room,) for room in building.landings},
        "open": {(room,) for room in open_rooms},
        "shown-in": {(work.name, work.room) for work in museum.works},
        "vacant": {(work.name,) for work in museum.works},
        "leads": {(group.guide, group.name) for group in museum.groups},
        "free": {(group.guide,) for group in museum.groups},
        "in": {(group.name, building.entrance) for group in museum.groups},
    }


def _values(museum: GuidedMuseum) -> Mapping[str, Mapping[Args, Number]]:
    stamina: dict[Args, Number] = {(group.name,): group.stamina for group in museum.groups}
    return {
        "walk-minutes": museum.building.doors,
        "lift-minutes": museum.building.rides,
        "talk-minutes": {(work.name,): work.talk_minutes for work in museum.works},
        "stamina": stamina,
        "energy": stamina,  # The groups arrive rested.
    }


def _opening_hours(museum: GuidedMuseum) -> tuple[TimedInitial, ...]:
    """Return the timed initial literals, in the order of their times."""
    hours = museum.hours
    wing_is_open = [Atom("open", (room,)) for room in museum.building.wing]

    literals = []
    if hours.opens > 0:  # Otherwise the initial state has these facts.
        literals += [TimedInitial(hours.opens, fact) for fact in wing_is_open]
    literals += [TimedInitial(hours.closes, Not(fact)) for fact in wing_is_open]
    literals += [TimedInitial(hours.reopens, fact) for fact in wing_is_open]
    return tuple(literals)


def _goal(museum: GuidedMuseum) -> Condition:
    parts = []
    for group in museum.groups:
        parts += [Atom("heard", (group.name, work.name)) for work in group.works]
        parts.append(Atom("in", (group.name, museum.building.entrance)))
    return all_of(parts)
