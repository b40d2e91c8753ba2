"""A visit as a task of the museum domain."""

import re
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from museplan.base.errors import InputError
from museplan.base.numbers import Number, exact
from museplan.families.museum.visit import Visit
from museplan.pddl import Step, Task
from museplan.pddl.formula import Atom, Not, all_of
from museplan.pddl.library import template

MOVE, LOOK = Step("move", ("?from", "?to")), Step("look-artwork", ("?work", "?room"))


def visit_task(visit: Visit, name: str = "visit") -> Task:
    """The visit in numeric PDDL 2.1. Rooms and works need distinct PDDL names, such as `r12`."""
    rooms, works = visit.rooms, visit.works
    _check_names((*rooms, *(work.name for work in works)))
    seen = [Not(Atom("unseen", (work.name,))) for work in works if work.required]
    return replace(
        template("museum", "toy"),
        name=name,
        objects={**dict.fromkeys(rooms, ("room",)), **{work.name: ("artwork",) for work in works}},
        facts={
            "visitor-at": {(visit.start,)},
            "connected": set(visit.arcs),
            "inroom": {(work.name, work.room) for work in works},
            "unseen": {(work.name,) for work in works},
        },
        values={
            "total-utility": {(): 0},
            "remaining-time": {(): _number(visit.budget)},
            "time-move": {arc: _number(time) for arc, time in visit.arcs.items()},
            "utility": {(work.name,): _number(work.utility) for work in works},
            "time-look": {(work.name,): _number(work.time) for work in works},
        },
        goal=all_of([Atom("visitor-at", (visit.end,)), *seen]),
    )


def _number(value: Number | float) -> Number:
    """A script may well pass 0.1, and means a tenth by it."""
    return exact(Fraction(repr(value))) if isinstance(value, float) else value


def _check_names(names: Iterable[str]) -> None:
    seen = set()
    for name in names:
        if not re.fullmatch(r"[a-z][a-z0-9_-]*", name):
            raise InputError(f"'{name}' is no PDDL name: use a-z first, then a-z, 0-9, '-' or '_'")
        if name in seen:
            raise InputError(f"the name '{name}' is used twice")
        seen.add(name)
