"""Reads the formats of published benchmarks: .jsp, .fjs and .cmin."""

from dataclasses import replace
from itertools import product
from pathlib import Path

from museplan.families.shops.files.numbers import Numbers
from museplan.families.shops.files.soundness import check_job, check_modes, check_size
from museplan.families.shops.model import (
    MAX_OPERATIONS,
    Job,
    Machine,
    Mode,
    Objective,
    Operation,
    Shop,
)


def read_jsp(path: Path) -> Shop:
    """Read a job shop: for each job, as many pairs `machine time` as there are machines."""
    numbers = Numbers(path)
    job_count, machine_count = _counts(numbers)
    numbers.skip_rest_of_line()
    check_size(job_count * machine_count, 0, numbers.place)

    has_line_for_each_job = numbers.lines_left == job_count
    jobs = []
    for number in range(job_count):
        operations = []
        with numbers.record(f"job {number}", has_line_for_each_job):
            for position in range(machine_count):
                machine = numbers.take("a machine", most=machine_count - 1)
                mode = Mode(machine, numbers.take("a time"))
                operations.append(Operation(str(position), (mode,)))
        jobs.append(Job(str(number), tuple(operations)))
        check_job(jobs[-1], numbers.place)
    numbers.finish("its last job")
    return Shop(tuple(jobs), tuple(Machine(str(number)) for number in range(machine_count)))


def read_fjs(path: Path) -> Shop:
    """Read a flexible job shop, which may be followed by a matrix of setups for each machine."""
    numbers = Numbers(path)
    job_count, machine_count = _counts(numbers)
    numbers.skip_rest_of_line()  # The mean number of machines for an operation.

    has_line_for_each_job = numbers.lines_left == job_count
    jobs = []
    operation_count = mode_count = 0
    for number in range(job_count):
        operations = []
        with numbers.record(f"job {number}", has_line_for_each_job):
            for position in range(numbers.take("the number of operations", least=1)):
                modes = _choices(numbers, machine_count)
                operations.append(Operation(str(position), modes))
                operation_count += 1
                mode_count += len(modes)
                check_size(operation_count, mode_count, numbers.place)
        jobs.append(Job(str(number), tuple(operations)))
        check_job(jobs[-1], numbers.place)

    machines = tuple(Machine(str(number + 1)) for number in range(machine_count))
    shop = Shop(tuple(jobs), machines)
    return shop if numbers.is_at_end else _with_setups(shop, numbers)


def read_cmin(path: Path) -> Shop:
    """Read one-operation jobs with windows, for resources with capacities, at the least cost."""
    numbers = Numbers(path)
    job_count, machine_count = _counts(numbers)
    check_size(job_count, job_count * machine_count, numbers.place)

    modes: list[list[Mode]] = [[] for _ in range(job_count)]
    for machine, job in product(range(machine_count), range(job_count)):
        time = numbers.take("a time", least=1)
        demand = numbers.take("a demand", least=1)
        modes[job].append(Mode(machine, time, demand, numbers.take("a cost")))
    capacities = [numbers.take("a capacity", least=1) for _ in range(machine_count)]

    usable = []
    for job, own in enumerate(modes):
        usable.append(tuple(mode for mode in own if mode.demand <= capacities[mode.machine]))
        if not usable[job]:
            numbers.fail(f"job {job} demands more than the capacity of every resource")

    jobs = []
    for job, fitting in enumerate(usable):
        release = numbers.take("a release")
        deadline = numbers.take("a deadline")
        jobs.append(Job(str(job), (Operation("0", fitting),), release, deadline))
    numbers.finish("its last deadline")
    machines = tuple(Machine(str(number), each) for number, each in enumerate(capacities))
    return Shop(tuple(jobs), machines, Objective.COST)


def _counts(numbers: Numbers) -> tuple[int, int]:
    jobs = numbers.take("the number of jobs", least=1, most=MAX_OPERATIONS)
    machines = numbers.take("the number of machines", least=1, most=MAX_OPERATIONS)
    return jobs, machines


def _choices(numbers: Numbers, machine_count: int) -> tuple[Mode, ...]:
    """Read one operation of a flexible job shop, whose machines count from 1."""
    times: dict[int, int] = {}
    for _ in range(numbers.take("the number of an operation's machines", least=1)):
        machine = numbers.take("a machine", least=1, most=machine_count)
        time = numbers.take("a time")
        if times.setdefault(machine, time) != time:
            numbers.fail(f"an operation has two times for machine {machine}")
    modes = tuple(Mode(machine - 1, time) for machine, time in times.items())
    check_modes(modes, numbers.place)
    return modes


def _with_setups(shop: Shop, numbers: Numbers) -> Shop:
    """Read the matrices. Each operation becomes a family of its own."""
    machines = []
    for number, machine in enumerate(shop.machines):
        machines.append(machine._replace(setups=_matrix(shop, number, numbers)))
    numbers.finish("its last matrix of setups")

    jobs = []
    families: list[str] = []
    for job in shop.jobs:
        operations = []
        for operation in job.operations:
            operations.append(operation._replace(family=len(families)))
            families.append(f"{job.name}-{operation.name}")
        jobs.append(job._replace(operations=tuple(operations)))
    return replace(shop, jobs=tuple(jobs), machines=tuple(machines), families=tuple(families))


def _matrix(shop: Shop, machine: int, numbers: Numbers) -> dict[tuple[int, int], int]:
    """Read one machine's setups, and keep those that can occur."""
    name = shop.machines[machine].name
    candidates = shop.candidates[machine]
    what = f"a setup time of machine {name} (numbers after the last job are setups)"
    setups = {}
    for before, after in product(range(len(shop.operations)), repeat=2):
        time = numbers.take(what)
        if time and before != after and before in candidates and after in candidates:
            setups[before, after] = time
    if setups and any(mode.time == 0 for mode in candidates.values()):
        numbers.fail(f"machine {name} has setups, so its operations must take time")
    return setups
