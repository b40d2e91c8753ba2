"""Milestones: operations that take no time, which some published instances have.

A milestone keeps no machine busy, so it can always happen as soon as its job is ready. It is taken
out before solving and put back afterwards. In PDDL, a step of no duration would escape its
conditions over all.
"""

from dataclasses import replace

from museplan.families.shops.model import Operation, Placement, Schedule, Shop


def is_milestone(operation: Operation) -> bool:
    return operation.least_time == 0


def without_milestones(shop: Shop) -> Shop:
    """Return the shop with only the operations that take time."""
    jobs = []
    for job in shop.jobs:
        operations = tuple(each for each in job.operations if not is_milestone(each))
        jobs.append(job._replace(operations=operations))
    return replace(shop, jobs=tuple(jobs))


def with_milestones(shop: Shop, schedule: Schedule) -> Schedule:
    """Return the shop's schedule, given one of `without_milestones(shop)`."""
    whole = {}
    next_index = 0
    for job, chain in zip(shop.jobs, shop.chains, strict=True):
        ready = job.release
        for index, operation in zip(chain, job.operations, strict=True):
            if is_milestone(operation):
                whole[index] = Placement(operation.modes[0], ready)
                continue
            if next_index in schedule:
                whole[index] = schedule[next_index]
                ready = whole[index].end
            next_index += 1
    return whole
