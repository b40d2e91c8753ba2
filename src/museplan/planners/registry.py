"""The planners for any domain. A new one is one file and one line here."""

from museplan.planners.enhsp import Enhsp
from museplan.planners.exhaustive import Exhaustive
from museplan.planners.fast_downward import FastDownward
from museplan.planners.lpg import Lpg
from museplan.planners.maxsat.planner import MaxSat
from museplan.planners.planner import Planner
from museplan.planners.symk import SymK

PLANNERS: tuple[Planner, ...] = (
    Enhsp(),
    FastDownward(),
    Lpg(),
    SymK(),
    MaxSat(),
    Exhaustive(),
)
