"""Good solutions that differ from one another, and new starting points between them.

Good schedules lie close together, so a search that starts between two often finds a third. This is
the idea of path relinking, as in Peng, Lü and Cheng (2015).
"""

import numpy as np

from museplan.families.shops.model import Shop
from museplan.families.shops.solvers.arrays import ints
from museplan.families.shops.solvers.tabu.walker import Solution, Walker
from museplan.runtime.jit import Ints

_CLOSE = 0.2
"""Two solutions count as one if their distance is below this share of the operations."""
_SHARES = (0.35, 0.65)
"""The range of the first parent's share in a child."""
_SCALE = 1000
"""Mixed start times are kept to a thousandth of a tick."""


class Population:
    def __init__(self, shop: Shop, walker: Walker, seed: int) -> None:
        self.members: list[Solution] = []
        self._walker = walker
        self._random = np.random.default_rng(seed)
        self._job_of = ints(shop.job_of)

    def random_solution(self) -> Solution:
        """Return a solution with random modes, in which the jobs take random turns."""
        first = self._walker.arrays.first
        modes = self._random.integers(first[:-1], first[1:])
        turns = self._random.permutation(self._job_of)
        # The operations are numbered job by job, so the k-th turn of a job is its k-th operation.
        return self._walker.solution(modes, np.argsort(turns, kind="stable"))

    def child(self) -> Solution:
        """Return a solution between two members.

        Its operations go by a weighted mean of their starts in the parents. So it keeps every order
        on which the parents agree, and that of each job.
        """
        one, other = self._random.choice(len(self.members), 2, replace=False)
        mother, father = self.members[one], self.members[other]
        share = self._random.uniform(*_SHARES)
        is_mothers = self._random.random(len(mother.modes)) < share
        modes = np.where(is_mothers, mother.modes, father.modes)
        weight = round(share * _SCALE)
        return self._walker.solution(
            modes, weight * mother.starts + (_SCALE - weight) * father.starts
        )

    def admit(self, newcomer: Solution, size: int) -> bool:
        """Let a solution compete with a close member, or if there are `size` with the worst.

        Return whether the population has gained by it.
        """
        distances = [self._distance(newcomer, member) for member in self.members]
        if distances and min(distances) < _CLOSE * len(newcomer.modes):
            rival = distances.index(min(distances))
        elif len(self.members) < size:
            self.members.append(newcomer)
            return True
        else:
            rival = max(range(len(self.members)), key=lambda index: self.members[index].length)

        gain = self.members[rival].length - newcomer.length
        if gain >= 0:
            self.members[rival] = newcomer
        return gain > 0

    def measure_again(self) -> None:
        """Bring the members' lengths up to date, after the walker's aim has changed."""
        self.members = [self._walker.solution(each.modes, each.starts) for each in self.members]

    def _distance(self, one: Solution, other: Solution) -> int:
        """Count the operations with different modes, and how far the others' places differ."""
        is_shared = one.modes == other.modes
        machines = self._walker.arrays.machine[one.modes[is_shared]]
        places = _places(machines, one.starts[is_shared])
        other_places = _places(machines, other.starts[is_shared])
        return int((~is_shared).sum() + np.abs(places - other_places).sum() // 2)


def _places(machines: Ints, starts: Ints) -> Ints:
    """Return each operation's place in a list that is sorted by machine, and then by start."""
    return np.argsort(np.lexsort((starts, machines)))
