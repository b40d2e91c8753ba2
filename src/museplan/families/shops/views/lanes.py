"""A schedule as the rows of a Gantt chart: one for each machine, or more where work overlaps."""

from itertools import pairwise
from string import ascii_uppercase
from typing import NamedTuple

from museplan.families.shops.model import Schedule, Shop, sequences


class Setup(NamedTuple):
    start: int
    end: int
    before: int
    after: int
    """The operations between which it lies."""


class Lane(NamedTuple):
    machine: int
    operations: list[int]
    setups: list[Setup]


def lanes_of(shop: Shop, schedule: Schedule) -> list[Lane]:
    """Return the lanes of all machines. Milestones take no time, and are left out."""
    by_machine = sequences({index: each for index, each in schedule.items() if each.mode.time})
    lanes = []
    for machine in range(len(shop.machines)):
        sequence = by_machine.get(machine, [])
        own: list[list[int]] = [[]]
        for operation in sequence:
            start = schedule[operation].start
            free = (lane for lane in own if not lane or schedule[lane[-1]].end <= start)
            lane = next(free, None)
            if lane is None:
                own.append([operation])
            else:
                lane.append(operation)
        lanes += [Lane(machine, lane, _setups(shop, schedule, machine, lane)) for lane in own]
    return lanes


def job_marks(shop: Shop) -> list[str]:
    """Return a short mark for each job: its number if all have one, and otherwise letters."""
    names = [job.name for job in shop.jobs]
    if all(name.isascii() and name.isdigit() for name in names):
        return names
    return [_letters(index) for index in range(len(names))]


def _letters(index: int) -> str:
    """Count as a spreadsheet counts its columns: A to Z, then AA."""
    lap, place = divmod(index, len(ascii_uppercase))
    return (_letters(lap - 1) if lap else "") + ascii_uppercase[place]


def _setups(shop: Shop, schedule: Schedule, machine: int, sequence: list[int]) -> list[Setup]:
    setups = []
    for before, after in pairwise(sequence):
        if time := shop.setup(machine, before, after):
            start = schedule[before].end
            setups.append(Setup(start, start + time, before, after))
    return setups
