"""The personalised museum visit: the walk and the works that give most utility in a time budget.

Describe a visit with `Visit` and `Work`, or draw one with `floor_plan` and `random_visit`. Then
`visit_task` makes a task of it, for `museplan.solve`.
"""

import warnings
from dataclasses import replace

from museplan.api.pseudo_boolean import MoveBounds, OpbSize, move_bounds, write_opb
from museplan.families.museum import pddl
from museplan.families.museum.generator.floor_plan import FloorPlan, floor_plan
from museplan.families.museum.generator.visitors import random_visit
from museplan.families.museum.misspellings import misspellings
from museplan.families.museum.visit import Visit, Work
from museplan.pddl import Task

__all__ = [
    "FloorPlan",
    "MoveBounds",
    "OpbSize",
    "Visit",
    "Work",
    "floor_plan",
    "move_bounds",
    "random_visit",
    "visit_task",
    "write_opb",
]


def visit_task(visit: Visit, name: str = "visit") -> Task:
    """Return the visit as a numeric PDDL 2.1 task with that name.

    Rooms and works need distinct PDDL names, such as `r12`; any others raise InputError.

    A work, start, end, entrance or exit in a room that has no door is probably misspelt. Each
    gives a Python warning that names the nearest known room. The task keeps the same texts in its
    `warnings`, and so does the result of solving it.
    """
    task = pddl.visit_task(visit, name)
    messages = misspellings(visit)
    for message in messages:
        warnings.warn(message, stacklevel=2)
    return replace(task, warnings=(*task.warnings, *messages))
