"""Random shops like those of the four papers.

A recipe and a seed must always give the same files, so the order of the random draws is fixed.
"""

from dataclasses import replace
from itertools import permutations, product
from math import ceil
from random import Random

from museplan.families.shops.model import Job, Machine, Mode, Objective, Operation, Shop
from museplan.families.shops.rules import Rule, Template

Matrix = list[list[int]]

_SLACK = 1.1
"""The span of all windows, over the time that jobs on random resources would keep each busy."""


def parallel_machines(random: Random, jobs: int, machines: int, side: int) -> Shop:
    """Return Tran and Beck's unrelated machines with setups. Each job is one operation."""
    times = [[random.randint(1, 100) for _ in range(machines)] for _ in range(jobs)]
    all_jobs = []
    for job, own_times in enumerate(times):
        modes = tuple(Mode(machine, time) for machine, time in enumerate(own_times))
        all_jobs.append(Job(str(job), (Operation("0", modes, family=job),)))
    all_machines = []
    for machine in range(machines):
        setups = _as_setups(_closed(_two_way_distances(random, jobs, side)))
        all_machines.append(Machine(str(machine), setups=setups))
    return Shop(tuple(all_jobs), tuple(all_machines), families=_numbered(jobs))


def _two_way_distances(random: Random, jobs: int, side: int) -> Matrix:
    """Each job has two points. The first ones give the setups one way, the second the other."""
    matrix = [[0] * jobs for _ in range(jobs)]
    for is_upward in (True, False):
        points = [(random.randint(0, side), random.randint(0, side)) for _ in range(jobs)]
        for one, other in permutations(range(jobs), 2):
            if (one < other) == is_upward:
                (x, y), (other_x, other_y) = points[one], points[other]
                matrix[one][other] = abs(x - other_x) + abs(y - other_y)
    return matrix


def _closed(matrix: Matrix) -> Matrix:
    """Return the shortest paths, which obey the triangle inequality that the papers assume."""
    import numpy as np  # Other commands need not wait for it.

    distances = np.array(matrix)
    for via in range(len(matrix)):
        distances = np.minimum(distances, distances[:, [via]] + distances[[via], :])
    closed: Matrix = distances.tolist()
    return closed


def _as_setups(matrix: Matrix) -> dict[tuple[int, int], int]:
    pairs = product(range(len(matrix)), repeat=2)
    return {(before, after): time for before, after in pairs if (time := matrix[before][after])}


def job_shop(random: Random, jobs: int, machines: int) -> Shop:
    """Return a shop in which each job visits each machine once, for 5 to 99 ticks."""
    all_jobs = []
    for job in range(jobs):
        operations = []
        for position, machine in enumerate(random.sample(range(machines), machines)):
            operations.append(Operation(str(position), (Mode(machine, random.randint(5, 99)),)))
        all_jobs.append(Job(str(job), tuple(operations)))
    return Shop(tuple(all_jobs), tuple(map(Machine, _numbered(machines))))


def with_choices(random: Random, shop: Shop, per_cent: int, most: int) -> Shop:
    """Give some operations of a job shop further machines, which take the same time."""
    most = min(most, len(shop.machines))

    def widened(operation: Operation) -> Operation:
        if most < 2 or random.randrange(100) >= per_cent:
            return operation
        (own,) = operation.modes
        others = [machine for machine in range(len(shop.machines)) if machine != own.machine]
        machines = [own.machine, *random.sample(others, random.randint(1, most - 1))]
        return operation._replace(modes=tuple(Mode(each, own.time) for each in sorted(machines)))

    jobs = [job._replace(operations=tuple(map(widened, job.operations))) for job in shop.jobs]
    return replace(shop, jobs=tuple(jobs))


def with_setups(random: Random, shop: Shop, longest: int) -> Shop:
    """Give all machines of a job shop one matrix of setups between jobs, as Oddi and others do."""
    count = len(shop.jobs)
    if not longest:
        return shop
    matrix = [[0] * count for _ in range(count)]
    for before, after in permutations(range(count), 2):
        # Two times from the upper half are never shorter than one, as the paper assumes.
        matrix[before][after] = random.randint(ceil(longest / 2), longest)

    jobs = []
    for number, job in enumerate(shop.jobs):
        operations = tuple(operation._replace(family=number) for operation in job.operations)
        jobs.append(job._replace(operations=operations))
    machines = tuple(machine._replace(setups=_as_setups(matrix)) for machine in shop.machines)
    return replace(shop, jobs=tuple(jobs), machines=machines, families=_numbered(count))


def resources(random: Random, jobs: int, machines: int, capacity: int) -> Shop:
    """Return Heinz and Beck's jobs with windows, on resources of which the faster cost more."""
    all_modes = []
    for _ in range(jobs):
        demand = random.randint(1, capacity)
        modes = []
        for machine in range(machines):
            slowness = machines - machine
            time = random.randint(slowness, 10 * slowness)
            cost = random.randint(10 * (machine + 1), 20 * (machine + 1))
            modes.append(Mode(machine, time, demand, cost))
        all_modes.append(tuple(modes))

    # The slower resources alone cannot do all the work in this span, but all together mostly can.
    mean_area = sum(mode.time * mode.demand for modes in all_modes for mode in modes) / machines
    width = 10 * machines + 10
    span = max(ceil(mean_area / (machines * capacity) * _SLACK), width)
    all_jobs = []
    for job, own_modes in enumerate(all_modes):
        release = random.randint(0, span - width)
        all_jobs.append(Job(str(job), (Operation("0", own_modes),), release, release + width))
    all_machines = tuple(Machine(name, capacity) for name in _numbered(machines))
    return Shop(tuple(all_jobs), all_machines, Objective.COST)


def as_activities(random: Random, shop: Shop, arc: Template, runs: int, per_cent: int) -> Shop:
    """Turn a job shop into Barba and Del Valle's activities.

    Each operation becomes an activity, and each arc of a job a rule. So many per cent of the
    activities, rounded up, must run `runs` times. The others run at least once, and at most as
    often, since a rule may call for that.
    """
    count = len(shop.operations)
    repeated = set(random.sample(range(count), ceil(count * per_cent / 100)))
    activities = []
    rules = []
    for index, operation in enumerate(shop.operations):
        name = f"{shop.jobs[shop.job_of[index]].name}-{operation.name}"
        own_runs = tuple(Operation(str(run + 1), operation.modes) for run in range(runs))
        activities.append(Job(name, own_runs))
        rules.append(Rule(Template.EXISTENCE, index, runs=runs if index in repeated else 1))
    rules += [Rule(arc, before, after) for before, after in shop.precedences]
    return Shop(tuple(activities), shop.machines, rules=tuple(rules))


def _numbered(count: int) -> tuple[str, ...]:
    return tuple(str(number) for number in range(count))
