"""The planner `patterns`. Its work is done in a worker, by `solver.py`."""

from museplan.planners.grounded import GroundPlanner


class Patterns(GroundPlanner):
    name = "patterns"
    abilities = "numeric tasks whose plans repeat actions many times; no proofs"
    proves = False
    solver = "museplan.planners.patterns.solver:solve"
