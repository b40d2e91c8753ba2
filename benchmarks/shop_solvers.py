"""Runs `museplan schedule` beside PyJobShop, at equal time and cores.

    pip install pyjobshop
    python benchmarks/shop_solvers.py SECONDS CORES FILE...

PyJobShop runs twice: with its defaults, and with `linearization_level=0`. Its time does not count
its start-up or the building of its model, while ours counts all. It has no costs for modes, so a
shop with the cost as its objective is skipped. Each cell has the makespan, and then the bound or
the seconds that the proof took. The checker has accepted every schedule.
"""

import argparse
import json
import os
import subprocess
import sys
from itertools import permutations
from pathlib import Path
from typing import NamedTuple

import pyjobshop

from museplan.families.shops import check
from museplan.families.shops.files.formats import read_shop
from museplan.families.shops.milestones import without_milestones
from museplan.families.shops.model import Objective, Placement, Shop


class Run(NamedTuple):
    value: float
    bound: float
    seconds: float

    def __str__(self) -> str:
        if self.value == self.bound:
            return f"{self.value:g} in {self.seconds:.1f} s"
        return f"{self.value:g} ({self.bound:g})"


def run_museplan(file: Path, seconds: float, cores: int) -> Run:
    limits = ["--time-limit", str(seconds), "--jobs", str(cores)]
    command = [sys.executable, "-m", "museplan", "schedule", str(file), "--json", *limits]
    result = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    return Run(result["value"], result["bound"], result["seconds"])


def peers_model(shop: Shop) -> pyjobshop.Model:
    """Return a shop of unary machines as PyJobShop's own examples model it."""
    model = pyjobshop.Model()
    machines = [model.add_machine() for _ in shop.machines]
    tasks = []
    for job in shop.jobs:
        deadline = pyjobshop.MAX_VALUE if job.deadline is None else job.deadline
        own_job = model.add_job(release_date=job.release, deadline=deadline)
        for operation in job.operations:
            tasks.append(model.add_task(own_job))
            for mode in operation.modes:
                model.add_mode(tasks[-1], machines[mode.machine], mode.time)
    for before, after in shop.precedences:
        model.add_end_before_start(tasks[before], tasks[after])
    for number, candidates in enumerate(shop.candidates):
        for before, after in permutations(candidates, 2):
            if time := shop.setup(number, before, after):
                model.add_setup_time(machines[number], tasks[before], tasks[after], time)
    return model


def run_peer(shop: Shop, seconds: float, cores: int, **parameters: int) -> Run:
    model = peers_model(shop)
    result = model.solve(time_limit=seconds, display=False, num_workers=cores, **parameters)
    if result.best.tasks:
        modes = [mode for operation in shop.operations for mode in operation.modes]
        placements = [Placement(modes[task.mode], task.start) for task in result.best.tasks]
        assert not any(check.faults(shop, dict(enumerate(placements))))
    return Run(result.objective * shop.tick, result.lower_bound * shop.tick, result.runtime)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seconds", type=float)
    parser.add_argument("cores", type=int)
    parser.add_argument("files", type=Path, nargs="+")
    given = parser.parse_args()
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[: given.cores])

    print("| Shop | museplan | PyJobShop | With `linearization_level=0` |\n|---|---|---|---|")
    for file in given.files:
        shop = without_milestones(read_shop(file).shop)
        if shop.objective is not Objective.MAKESPAN or not shop.is_unary or shop.rules:
            continue
        runs = [
            run_museplan(file, given.seconds, given.cores),
            run_peer(shop, given.seconds, given.cores),
            run_peer(shop, given.seconds, given.cores, linearization_level=0),
        ]
        print(f"| {file.stem} | {' | '.join(map(str, runs))} |", flush=True)


if __name__ == "__main__":
    main()
