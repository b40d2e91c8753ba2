"""A first schedule in one pass, by a priority rule.

Jobs wait in a queue by the time at which they are ready. The next one puts its next operation at
the end of the machine that would finish it first. If that misses a deadline, the jobs queue by
their deadlines instead. Nothing is ever undone, so even that may miss one.
"""

import heapq
from collections.abc import Callable, Iterable

from museplan.families.shops.model import Mode, Objective, Placement, Schedule, Shop


class _Machines:
    """What has been put on the machines so far."""

    def __init__(self, shop: Shop) -> None:
        self._shop = shop
        self._last: dict[int, int] = {}
        self._running: list[list[Placement]] = [[] for _ in shop.machines]
        """Those that are under way when the machine's last operation starts, and that one last."""

    def earliest(self, operation: int, mode: Mode, ready: int) -> Placement:
        """Return the first placement that starts no earlier than the machine's last one."""
        running = self._running[mode.machine]
        if not running:
            return Placement(mode, ready)
        start = max(ready, running[-1].start)
        spare = self._shop.machines[mode.machine].capacity - mode.demand
        load = sum(each.mode.demand for each in running)
        for other in sorted(running, key=lambda each: each.end):
            if load <= spare:
                break
            load -= other.mode.demand
            setup = self._shop.setup(mode.machine, self._last[mode.machine], operation)
            start = max(start, other.end + setup)
        return Placement(mode, start)

    def add(self, operation: int, placement: Placement) -> None:
        machine = placement.mode.machine
        still_running = [each for each in self._running[machine] if each.end > placement.start]
        self._running[machine] = [*still_running, placement]
        self._last[machine] = operation


def first_schedule(shop: Shop) -> Schedule:
    """Return a schedule of a shop without rules, which keeps all constraints but the deadlines."""
    by_readiness = _dispatch(shop, lambda job, ready: ready)
    if keeps_deadlines(shop, by_readiness):
        return by_readiness

    def deadline(job: int, ready: int) -> float:
        given = shop.jobs[job].deadline
        return float("inf") if given is None else given

    return _dispatch(shop, deadline)


def keeps_deadlines(shop: Shop, schedule: Schedule) -> bool:
    for job, chain in zip(shop.jobs, shop.chains, strict=True):
        if job.deadline is not None and schedule[chain[-1]].end > job.deadline:
            return False
    return True


def _dispatch(shop: Shop, priority: Callable[[int, int], float]) -> Schedule:
    """`priority(job, ready)` is lowest for the job that goes next. Ties go to the readier one."""
    queue = []
    for number, job in enumerate(shop.jobs):
        queue.append((priority(number, job.release), job.release, shop.chains[number].start))
    heapq.heapify(queue)

    machines = _Machines(shop)
    schedule = {}
    while queue:
        _, ready, operation = heapq.heappop(queue)
        number = shop.job_of[operation]
        options = [machines.earliest(operation, m, ready) for m in shop.operations[operation].modes]
        placement = _best_of(shop, options, shop.jobs[number].deadline)
        machines.add(operation, placement)
        schedule[operation] = placement
        if operation + 1 in shop.chains[number]:
            heapq.heappush(queue, (priority(number, placement.end), placement.end, operation + 1))
    return schedule


def _best_of(shop: Shop, options: list[Placement], deadline: int | None) -> Placement:
    if shop.objective is Objective.COST:
        in_time = [each for each in options if deadline is None or each.end <= deadline]
        if in_time:
            return min(in_time, key=lambda each: (each.mode.cost, each.end))
    return min(options, key=lambda each: each.end)


def in_order(shop: Shop, modes: Iterable[tuple[int, Mode]]) -> Schedule:
    """Return the earliest schedule in which the machines take the operations in this order.

    Each operation comes with its mode, and after those before it in its job.
    """
    machines = _Machines(shop)
    ready = [job.release for job in shop.jobs]
    schedule = {}
    for operation, mode in modes:
        job = shop.job_of[operation]
        schedule[operation] = machines.earliest(operation, mode, ready[job])
        machines.add(operation, schedule[operation])
        ready[job] = schedule[operation].end
    return schedule
