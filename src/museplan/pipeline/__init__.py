"""Joins the stages of a solve. It is handed the families and their solvers, and imports none."""

from museplan.moved import forward

# Release 0.1.0 documented these two here.
__getattr__ = forward(__name__, "museplan", ["solve", "relax"])
