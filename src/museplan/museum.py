"""The personalised museum visit: the walk and the works that give most utility in a time budget.

Describe a visit with `Visit` and `Work`, or draw one with `floor_plan` and `random_visit`. Then
`visit_task` makes a task of it, for `museplan.solve`.
"""

from museplan.api.pseudo_boolean import MoveBounds, OpbSize, move_bounds, write_opb
from museplan.families.museum.generator.floor_plan import FloorPlan, floor_plan
from museplan.families.museum.generator.visitors import random_visit
from museplan.families.museum.pddl import visit_task
from museplan.families.museum.visit import Visit, Work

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
