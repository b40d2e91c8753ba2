"""One tabu search at a time, on arrays that serve for all of them."""

from typing import NamedTuple

import numpy as np

from museplan.families.shops.model import Schedule, Shop
from museplan.families.shops.solvers.arrays import ModeArrays, ints
from museplan.families.shops.solvers.tabu.kernels import memory as places
from museplan.families.shops.solvers.tabu.kernels.graph import NONE, Graph, Problem, load
from museplan.families.shops.solvers.tabu.kernels.memory import Memory
from museplan.families.shops.solvers.tabu.kernels.search import search
from museplan.runtime.jit import Ints

_MOST_ARC_BITS = 22


class Solution(NamedTuple):
    """A schedule that may miss deadlines, as arrays by operation."""

    length: int
    """Its longest path. Without deadlines that is its makespan; see `Walker.aim_at`."""
    modes: Ints
    starts: Ints


class Walker:
    """For a shop of unary machines, without rules."""

    def __init__(self, shop: Shop, seed: int) -> None:
        self.arrays = ModeArrays.of(shop)
        self._shop = shop
        self._problem = _problem_of(shop, self.arrays)
        self._graph = _empty_graph(shop)
        self._spare_graph = _empty_graph(shop)
        self._memory = _empty_memory(len(shop.operations), len(self.arrays.modes))
        self._memory.counters[places.RANDOM] = 1 + seed % (places.MODULUS - 1)

    @property
    def steps(self) -> int:
        """The steps of all searches so far."""
        return int(self._memory.counters[places.STEP])

    @property
    def best_length(self) -> int:
        return int(self._memory.counters[places.BEST_MAKESPAN])

    def aim_at(self, makespan: int) -> None:
        """Let a length of at most `makespan` mean that all deadlines are kept, too.

        For that, a job that is due so much earlier gets a delivery time of that much. The lengths
        of earlier solutions no longer hold, and a search must be started again.
        """
        for job, chain in zip(self._shop.jobs, self._shop.chains, strict=True):
            if job.deadline is not None:
                self._problem.delivery[chain[-1]] = max(makespan - job.deadline, 0)

    def solution(self, modes: Ints, priorities: Ints) -> Solution:
        """Return the earliest schedule in which each machine works by rising priority.

        The priorities must not fall within a job.
        """
        return self._in_order(modes, np.argsort(priorities, kind="stable"))

    def schedule(self, solution: Solution) -> Schedule:
        return self.arrays.schedule(solution.modes, solution.starts)

    def start(self, solution: Solution, tenure: int, work_weight: int) -> None:
        """Begin a new search."""
        self._memory = memory = self._memory._replace(tenure=tenure, work_weight=work_weight)
        memory.best_modes[:] = solution.modes
        memory.best_order[:] = np.argsort(solution.starts, kind="stable")
        length = load(self._problem, self._graph, memory.best_modes, memory.best_order)
        memory.counters[places.BEST_MAKESPAN] = length
        memory.counters[places.LAST_GAIN] = memory.counters[places.STEP]

    def walk(self, steps: int, patience: int, target: int) -> bool:
        """Go on for up to so many steps, and return whether the search is over."""
        return search(self._problem, self._graph, self._memory, steps, patience, target)

    def best(self) -> Solution:
        """Return the best solution of the present search."""
        return self._in_order(self._memory.best_modes.copy(), self._memory.best_order)

    def _in_order(self, modes: Ints, order: Ints) -> Solution:
        length = load(self._problem, self._spare_graph, modes, order)
        return Solution(int(length), modes, self._spare_graph.head[:-1].copy())


def _filled(size: int, value: int = 0) -> Ints:
    return np.full(size, value, np.int64)


def _problem_of(shop: Shop, arrays: ModeArrays) -> Problem:
    size = len(shop.operations) + 1
    job_previous = _filled(size, NONE)
    job_next = _filled(size, NONE)
    for before, after in shop.precedences:
        job_next[before] = after
        job_previous[after] = before
    return Problem(
        job_previous,
        job_next,
        release=ints([shop.jobs[job].release for job in shop.job_of]),
        delivery=_filled(size),
        job_ends=ints([chain[-1] for chain in shop.chains]),
        first_mode=arrays.first,
        mode_machine=arrays.machine,
        mode_time=arrays.time,
        setup_row=arrays.setup_row,
        setup_column=arrays.setup_column,
        setups=arrays.setups,
        has_setups=shop.has_setups,
    )


def _empty_graph(shop: Shop) -> Graph:
    size = len(shop.operations) + 1
    return Graph(
        mode=_filled(size, NONE),
        time=_filled(size),
        machine_previous=_filled(size, NONE),
        machine_next=_filled(size, NONE),
        machine_first=_filled(len(shop.machines), NONE),
        order=_filled(size - 1),
        position=_filled(size),
        head=_filled(size),
        tail=_filled(size),
        marked=np.zeros(size, np.bool_),
        waiting=_filled(size),
    )


def _empty_memory(operation_count: int, mode_count: int) -> Memory:
    arc_bits = min((operation_count**2).bit_length(), _MOST_ARC_BITS)
    return Memory(
        counters=_filled(places.COUNTERS),
        arc_expiry=_filled(2**arc_bits),
        mode_expiry=_filled(mode_count),
        tenure=1,
        work_weight=0,
        best_modes=_filled(operation_count),
        best_order=_filled(operation_count),
        allowed=_filled(places.MOVE_FIELDS),
        forbidden=_filled(places.MOVE_FIELDS),
        path=_filled(operation_count),
    )
