"""Tran and Beck's cuts. Each says what follows from a machine's needing the time C for some jobs.

- c1: the makespan is at least C, unless one of the jobs is taken away.
- c2: each job that is taken away saves at most its *delta*. It could be put back at either end of
  the order, so delta is its time, and the lesser of its longest setups in and out. The paper's own
  delta is smaller, and cuts off optimal schedules.
- c3: as c2, and each job that is added takes at least its own time.

All three assume that a further job never shortens the setups: the triangle inequality. For a
machine that breaks it, the *exact* cut holds only while it has just the same jobs.
"""

from typing import NamedTuple

import numpy as np

from museplan.families.shops.model import Shop


class Cut(NamedTuple):
    """The makespan is at least the constant and the weights of the jobs that the machine has."""

    machine: int
    constant: int
    weights: dict[int, int]


def cut_for(kind: str, shop: Shop, machine: int, jobs: list[int], time: int) -> Cut:
    """Return a cut from the least time in which the machine can do the jobs."""
    if kind in ("c2", "c3"):
        weights = {job: _delta(shop, machine, job, jobs) for job in jobs}
    else:
        weights = dict.fromkeys(jobs, time)
    constant = time - sum(weights.values())

    for job, mode in shop.candidates[machine].items():
        if job not in jobs and kind == "c3":
            weights[job] = mode.time
        elif job not in jobs and kind == "exact":
            weights[job] = -time
    return Cut(machine, constant, weights)


def _delta(shop: Shop, machine: int, job: int, jobs: list[int]) -> int:
    others = [other for other in jobs if other != job]
    longest_in = max((shop.setup(machine, other, job) for other in others), default=0)
    longest_out = max((shop.setup(machine, job, other) for other in others), default=0)
    return shop.candidates[machine][job].time + min(longest_in, longest_out)


def obeys_triangle_inequality(shop: Shop, machine: int) -> bool:
    """Return whether no setup of the machine is longer than two by way of another job."""
    jobs = list(shop.candidates[machine])
    if not jobs or not shop.machines[machine].setups:
        return True
    setups = np.array([[shop.setup(machine, one, other) for other in jobs] for one in jobs])
    np.fill_diagonal(setups, 0)  # No job follows itself.
    return all((setups <= setups[:, [via]] + setups[[via], :]).all() for via in range(len(jobs)))
