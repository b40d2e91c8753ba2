"""The personalised museum visit: the walk and the works that give most utility in a time budget."""

from museplan.families.museum.generator.floor_plan import FloorPlan, floor_plan
from museplan.families.museum.generator.visitors import random_visit
from museplan.families.museum.pddl import visit_task
from museplan.families.museum.visit import Visit, Work

__all__ = ["FloorPlan", "Visit", "Work", "floor_plan", "random_visit", "visit_task"]
