"""The portfolio behind `auto`.

`schedule` chooses the members from a task's features, and `parallel` shares the cores among them.
A family's solvers, and a planner that the user names, run through `sequential` instead.
"""

from museplan.planners.portfolio.parallel import in_parallel
from museplan.planners.portfolio.schedule import Member, members_for, preference
from museplan.planners.portfolio.sequential import in_turn

__all__ = ["Member", "in_parallel", "in_turn", "members_for", "preference"]
