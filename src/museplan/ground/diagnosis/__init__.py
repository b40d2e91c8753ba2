"""Finds out why a task has no plan."""

from museplan.ground.diagnosis.causes import why_never_applicable, why_no_plan

__all__ = ["why_never_applicable", "why_no_plan"]
