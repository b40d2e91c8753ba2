"""The trip family's solvers.

Each module `exact`, `mip`, `ip` and `cp` has a function `solve(send, scaled, seed, first_only)`. It
takes a scaled trip with at least one flight, passes each better route and each lower bound on the
cost to `send`, and returns an Outcome. With `first_only`, it may stop at its first route.
"""

from collections.abc import Callable

from museplan.families.trips.model import Route

Send = Callable[[Route | int], object]
"""Takes a route of the scaled trip, or a proven lower bound on the scaled cost."""
