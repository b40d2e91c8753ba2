"""The problem families: kinds of task that have their own files, views and faster solvers."""

from museplan.families.registry import FAMILIES, recognise

__all__ = ["FAMILIES", "recognise"]
