"""Writes a visit as a task of the museum domain. `recognition` goes the other way."""

import re
from dataclasses import replace
from fractions import Fraction

from museplan.base.errors import InputError
from museplan.base.numbers import Number, exact
from museplan.families.museum.visit import Visit
from museplan.pddl import Step, Task
from museplan.pddl.formula import Args, Atom, Condition, Not, all_of
from museplan.pddl.library import template

# The domain's two actions, as `recognition.Match` wants them.
MOVE = Step("move", ("?from", "?to"))
LOOK = Step("look-artwork", ("?work", "?room"))

_PDDL_NAME = re.compile(r"[a-z][a-z0-9_-]*")


def visit_task(visit: Visit, name: str = "visit") -> Task:
    """Return the visit as a numeric PDDL 2.1 task.

    Raises InputError unless the rooms and works have distinct PDDL names, such as `r12`. It gives
    no warning about a room without arcs, since a real tour's closed rooms have none.
    """
    rooms = visit.rooms
    works = [work.name for work in visit.works]
    _check_names([*rooms, *works])

    objects = dict.fromkeys(rooms, ("room",)) | dict.fromkeys(works, ("artwork",))
    return replace(
        template("museum", "toy"),  # Only its domain and its metric remain.
        name=name,
        objects=objects,
        facts=_facts(visit),
        values=_values(visit),
        goal=_goal(visit),
    )


def _facts(visit: Visit) -> dict[str, set[Args]]:
    return {
        "visitor-at": {(visit.start,)},
        "connected": set(visit.arcs),
        "inroom": {(work.name, work.room) for work in visit.works},
        "unseen": {(work.name,) for work in visit.works},
    }


def _values(visit: Visit) -> dict[str, dict[Args, Number]]:
    return {
        "total-utility": {(): 0},
        "remaining-time": {(): _exact_number(visit.budget)},
        "time-move": {arc: _exact_number(time) for arc, time in visit.arcs.items()},
        "utility": {(work.name,): _exact_number(work.utility) for work in visit.works},
        "time-look": {(work.name,): _exact_number(work.time) for work in visit.works},
    }


def _goal(visit: Visit) -> Condition:
    parts: list[Condition] = [Atom("visitor-at", (visit.end,))]
    for work in visit.works:
        if work.required:
            parts.append(Not(Atom("unseen", (work.name,))))
    return all_of(parts)


def _exact_number(value: Number | float) -> Number:
    if not isinstance(value, float):
        return value
    # A script that passes 0.1 means a tenth, and not the nearest binary fraction.
    return exact(Fraction(str(value)))


def _check_names(names: list[str]) -> None:
    used = set()
    for name in names:
        if not _PDDL_NAME.fullmatch(name):
            raise InputError(f"'{name}' is no PDDL name: use a-z first, then a-z, 0-9, '-' or '_'")
        if name in used:
            raise InputError(f"the name '{name}' is used twice")
        used.add(name)
