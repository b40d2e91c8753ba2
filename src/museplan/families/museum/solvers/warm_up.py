"""A tiny solve that makes numba compile every kernel."""

import numpy as np

from museplan.families.museum.instance import Instance
from museplan.families.museum.solvers.exact.doors import Doors
from museplan.families.museum.solvers.exact.search import solve
from museplan.families.museum.solvers.passages import plain_passages
from museplan.families.museum.visit import Visit, Work


def warm_up() -> None:
    """Call every kernel once, which compiles it or loads it from the cache."""
    visit = Visit.between(
        entrances=["hall"],
        exits=["hall"],
        arcs={("hall", "gallery"): 1, ("gallery", "hall"): 1},
        works=[Work("one", "hall", 2, 1), Work("other", "gallery", 3, 2)],
        budget=4,
    )
    instance = Instance.of(visit)
    solve(lambda _: None, instance, seed=0, first_only=False)

    # So easy a solve may end before it looks for a cut.
    doors = Doors(instance, plain_passages(instance.arcs))
    no_passes = np.zeros(len(doors))
    doors.connectivity_cuts(no_passes, np.zeros(doors.room_count))
    doors.unbalanced_sets(no_passes)
