"""Checks a schedule against a shop, by the definitions alone. It knows no solver and no PDDL."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from museplan.base.numbers import brief
from museplan.families.shops.model import Placement, Schedule, Shop, sequences
from museplan.families.shops.rules import Rule, Template

Runs = Sequence[Placement]
"""The runs of one activity, in their order."""


def faults(shop: Shop, schedule: Schedule) -> Iterator[str]:
    """Yield each way in which the schedule breaks the shop's constraints."""
    for job in range(len(shop.jobs)):
        yield from _job_faults(shop, job, schedule)
    for machine, sequence in sequences(schedule).items():
        yield from _overloads(shop, machine, [schedule[operation] for operation in sequence])
        yield from _missing_setups(shop, machine, sequence, schedule)
    yield from _broken_rules(shop, schedule)


def runs_of(shop: Shop, schedule: Schedule) -> list[list[Placement]]:
    """Return the runs that each activity has in the schedule."""
    return [[schedule[run] for run in chain if run in schedule] for chain in shop.chains]


def _broken_rules(shop: Shop, schedule: Schedule) -> Iterator[str]:
    runs = runs_of(shop, schedule)
    for rule in shop.rules:
        if not all(holds(part, runs) for part in rule.parts):
            yield f"it breaks {rule.text([job.name for job in shop.jobs])}"


def _job_faults(shop: Shop, number: int, schedule: Schedule) -> Iterator[str]:
    job = shop.jobs[number]
    chain = shop.chains[number]
    done = [operation for operation in chain if operation in schedule]
    needed = chain[: len(done)] if shop.rules else chain
    if done != list(needed):
        yield f"it leaves out an operation of job {job.name}"

    ready = job.release
    for index in done:
        operation = shop.operations[index]
        placement = schedule[index]
        if placement.mode not in operation.modes:
            yield f"operation {operation.name} of job {job.name} has no such mode"
        if placement.start < ready:
            yield f"operation {operation.name} of job {job.name} starts too early"
        ready = placement.end
    if job.deadline is not None and ready > job.deadline:
        yield f"job {job.name} misses its deadline"


def _overloads(shop: Shop, number: int, placements: list[Placement]) -> Iterator[str]:
    machine = shop.machines[number]
    changes = []
    for placement in placements:
        changes.append((placement.start, placement.mode.demand))
        changes.append((placement.end, -placement.mode.demand))

    load = 0
    for time, change in sorted(changes):  # At one time, the ends come before the starts.
        load += change
        if load > machine.capacity:
            yield f"machine {machine.name} is overloaded at {brief(time * shop.tick)}"


def _missing_setups(
    shop: Shop, number: int, sequence: list[int], schedule: Schedule
) -> Iterator[str]:
    machine = shop.machines[number]
    if not machine.setups:
        return
    for before, after in pairwise(sequence):
        start = schedule[after].start
        if schedule[before].end + shop.setup(number, before, after) > start:
            yield f"machine {machine.name} is not yet set up at {brief(start * shop.tick)}"


def holds(rule: Rule, runs: Sequence[Runs]) -> bool:
    """Return whether the runs of all activities obey a rule with a basic template."""
    first = runs[rule.first]
    if rule.template is Template.EXISTENCE:
        return len(first) >= rule.runs
    if rule.template is Template.ABSENCE:
        return len(first) < rule.runs
    return _RELATIONS[rule.template](first, runs[rule.second])


def _responded_existence(first: Runs, second: Runs) -> bool:
    return bool(second) or not first


def _not_co_existence(first: Runs, second: Runs) -> bool:
    return not (first and second)


def _precedence(first: Runs, second: Runs) -> bool:
    return all(any(a.end <= b.start for a in first) for b in second)


def _response(first: Runs, second: Runs) -> bool:
    return all(any(a.end <= b.start for b in second) for a in first)


def _alternate_precedence(first: Runs, second: Runs) -> bool:
    return _precedence(first, second) and _separates(first, second)


def _alternate_response(first: Runs, second: Runs) -> bool:
    return _response(first, second) and _separates(second, first)


def _separates(dividers: Runs, runs: Runs) -> bool:
    """Whether a whole divider lies between each two of the runs."""
    for earlier, later in pairwise(runs):
        if not any(earlier.end <= each.start and each.end <= later.start for each in dividers):
            return False
    return True


def _chain_precedence(first: Runs, second: Runs) -> bool:
    return {b.start for b in second} <= {a.end for a in first}


def _chain_response(first: Runs, second: Runs) -> bool:
    return {a.end for a in first} <= {b.start for b in second}


def _not_succession(first: Runs, second: Runs) -> bool:
    return all(b.end <= a.start for a in first for b in second)


def _not_alternate_precedence(first: Runs, second: Runs) -> bool:
    if len(second) < 2:
        return True
    return all(a.end <= second[0].start or second[-1].end <= a.start for a in first)


def _not_chain_succession(first: Runs, second: Runs) -> bool:
    return {a.end for a in first}.isdisjoint(b.start for b in second)


_RELATIONS = {
    Template.RESPONDED_EXISTENCE: _responded_existence,
    Template.NOT_CO_EXISTENCE: _not_co_existence,
    Template.PRECEDENCE: _precedence,
    Template.RESPONSE: _response,
    Template.ALTERNATE_PRECEDENCE: _alternate_precedence,
    Template.ALTERNATE_RESPONSE: _alternate_response,
    Template.CHAIN_PRECEDENCE: _chain_precedence,
    Template.CHAIN_RESPONSE: _chain_response,
    Template.NOT_SUCCESSION: _not_succession,
    Template.NOT_ALTERNATE_PRECEDENCE: _not_alternate_precedence,
    Template.NOT_CHAIN_SUCCESSION: _not_chain_succession,
}
