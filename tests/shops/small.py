"""Small random shops, and their optima by trying everything."""

from itertools import permutations, product
from random import Random

from museplan.families.shops import check
from museplan.families.shops.model import Job, Machine, Mode, Objective, Operation, Placement, Shop
from museplan.families.shops.rules import Rule, Template

FEATURES = ("chains", "setups", "capacities", "releases", "deadlines", "cost")


def small_shop(seed, always=(), never=()):
    """Three to six operations. Each feature that is not asked for or ruled out has even odds."""
    random = Random(seed)
    has = {each for each in FEATURES if random.random() < 0.5 or each in always} - set(never)
    machines = [random_machine(random, number, has) for number in range(random.randint(1, 3))]
    lengths = random.choice([(2, 2), (2, 2, 1), (3, 2), (2, 2, 2)])
    if "chains" not in has:
        lengths = [1] * random.randint(3, 5)

    jobs = []
    for number, length in enumerate(lengths):
        operations = tuple(random_operation(random, place, machines) for place in range(length))
        release = random.randint(0, 6) if "releases" in has else 0
        deadline = None
        if "deadlines" in has and random.random() < 0.7:
            deadline = release + sum(each.least_time for each in operations) + random.randint(0, 5)
        jobs.append(Job(f"j{number}", operations, release, deadline))
    objective = Objective.COST if "cost" in has else Objective.MAKESPAN
    return Shop(tuple(jobs), tuple(machines), objective, families=("a", "b", "c"))


def random_machine(random, number, has):
    if "capacities" in has and random.random() < 0.6:
        return Machine(f"m{number}", capacity=random.randint(2, 4))
    # Such setups often break the triangle inequality.
    times = {pair: random.choice([0, 1, 2, 9]) for pair in product(range(3), repeat=2)}
    setups = {pair: time for pair, time in times.items() if time and "setups" in has}
    return Machine(f"m{number}", setups=setups)


def random_operation(random, place, machines):
    chosen = random.sample(range(len(machines)), random.randint(1, min(len(machines), 2)))
    modes = []
    for machine in sorted(chosen):
        demand = random.randint(1, machines[machine].capacity)
        modes.append(Mode(machine, random.randint(1, 6), demand, random.randint(0, 9)))
    return Operation(f"o{place}", tuple(modes), family=random.randrange(3))


def optimum(shop):
    """The best value, or None. Tries every mode, and every order in which operations can start."""
    if shop.rules:
        return min(map(shop.value, obedient_schedules(shop)), default=None)
    orders = set(permutations(shop.job_of))
    values = []
    for modes in product(*(operation.modes for operation in shop.operations)):
        for order in orders:
            schedule = earliest(shop, modes, order)
            if schedule:
                values.append(shop.value(schedule))
    return min(values, default=None)


def earliest(shop, modes, order):
    """Start the jobs' next operations in this order, each as soon as it fits. None if too late."""
    schedule = {}
    on_machine = [[] for _ in shop.machines]
    ready = [job.release for job in shop.jobs]
    waiting = [list(chain) for chain in shop.chains]
    now = 0
    for job in order:
        operation = waiting[job].pop(0)
        mode = modes[operation]
        machine = shop.machines[mode.machine]
        earlier = on_machine[mode.machine]
        now = max(now, ready[job])
        if machine.setups and earlier:
            setup = shop.setup(mode.machine, earlier[-1], operation)
            now = max(now, schedule[earlier[-1]].end + setup)
        spare = machine.capacity - mode.demand
        while sum(modes[each].demand for each in earlier if schedule[each].end > now) > spare:
            now += 1
        schedule[operation] = Placement(mode, now)
        earlier.append(operation)
        ready[job] = now + mode.time
        if shop.jobs[job].deadline is not None and ready[job] > shop.jobs[job].deadline:
            return None
    return schedule


def activities(times, most_runs, rules, resources=None):
    """Activities a, b and so on. By default each has a resource of its own."""
    resources = resources or range(len(times))
    jobs = []
    for name, time, most, resource in zip("abc", times, most_runs, resources, strict=False):
        runs = [Operation(str(run + 1), (Mode(resource, time),)) for run in range(most)]
        jobs.append(Job(name, tuple(runs)))
    machines = tuple(Machine(f"r{number}") for number in range(max(resources) + 1))
    return Shop(tuple(jobs), machines, rules=tuple(rules))


def small_activities(seed):
    """Two activities of up to two runs, under two or three random rules."""
    random = Random(seed)
    rules = [Rule(Template.EXISTENCE, random.randrange(2), runs=random.randint(1, 2))]
    for template in random.sample(list(Template), random.randint(1, 2)):
        first, second = random.sample(range(2), 2)
        if template.counts_runs:
            rules.append(Rule(template, first, runs=random.randint(1, 2)))
        else:
            rules.append(Rule(template, first, second))
    times = [random.randint(1, 2), 1]
    return activities(times, [2, 2], rules, resources=[0, random.randrange(2)])


def all_runs(shop, end):
    """Yield every way to put some runs of each activity before `end`, one after another."""

    def placements(mode, most, ready):
        yield ()
        for start in range(ready, end - mode.time + 1) if most else ():
            for later in placements(mode, most - 1, start + mode.time):
                yield (Placement(mode, start), *later)

    options = [
        list(placements(job.operations[0].modes[0], len(job.operations), 0)) for job in shop.jobs
    ]
    for choice in product(*options):
        pairs = zip(shop.chains, choice, strict=True)
        yield {run: each for chain, own in pairs for run, each in zip(chain, own, strict=False)}


def obedient_schedules(shop):
    end = sum(operation.least_time for operation in shop.operations) + 2
    return [each for each in all_runs(shop, end) if not any(check.faults(shop, each))]
