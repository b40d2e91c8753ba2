"""The planner `counts`, as the main process sees it."""

from museplan.planners.grounded import GroundPlanner


class Counts(GroundPlanner):
    name = "counts"
    abilities = "any task that can be grounded; best with constant effects; bounds, proves optima"
    solver = "museplan.planners.counts.search:solve"
