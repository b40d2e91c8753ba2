"""A tiny solve that makes numba compile every kernel."""

import numpy as np

from museplan.families.museum.instance import Instance
from museplan.families.museum.solvers.exact.doors import Doors
from museplan.families.museum.solvers.exact.search import solve
from museplan.families.museum.solvers.network import plain_paths
from museplan.families.museum.visit import Visit, Work


def warm_up() -> None:
    works = [Work("one", "hall", 2, 1), Work("other", "gallery", 3, 2)]
    visit = Visit.between(
        ["hall"], ["hall"], {("hall", "gallery"): 1, ("gallery", "hall"): 1}, works, 4
    )
    instance = Instance.of(visit)
    solve(lambda _: None, instance, 0, first_only=False)
    doors = Doors(instance, plain_paths(instance.arcs))
    list(doors.cuts(np.zeros(len(doors)), np.zeros(doors.rooms)))
    list(doors.unbalanced(np.zeros(len(doors))))
