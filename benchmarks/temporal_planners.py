"""Compares planners on temporal tasks, and shows what the post-processor gains on their plans.

Each planner works alone and with no post-processing. Its plan is then given to `shorten`.

    python benchmarks/temporal_planners.py FOLDER... [--planners kairos lpg lns] [--seconds 10]

Each FOLDER holds a domain.pddl and a problem.pddl.
"""

import argparse
from collections import Counter
from pathlib import Path
from statistics import fmean

import museplan


def gain(task, plan, value):
    """Return what kind of gain the post-processor makes on a plan, and the new value."""
    new_value = museplan.validate(task, museplan.shorten(task, plan, time_limit=10)).value
    difference = abs(value - new_value)
    if difference == 0:
        return "none", new_value
    # LPG keeps dependent events up to five tolerances apart.
    only_gaps = difference <= 5 * task.tolerance * len(plan)
    return "only gaps" if only_gaps else "more", new_value


def compare(folders, planner, mode, seconds):
    kinds = Counter()
    shares = []
    for folder in folders:
        task = museplan.read_task(folder / "domain.pddl", folder / "problem.pddl")
        result = museplan.solve(task, planner=planner, mode=mode, time_limit=seconds, shorten=False)
        if result.plan is None:
            print(f"  {folder.name:24} {result.status}", flush=True)
            continue
        kind, value = gain(task, result.plan, result.value)
        kinds[kind] += 1
        if kind == "more":
            shares.append(abs(1 - value / result.value))
        print(f"  {folder.name:24} {float(result.value):12.4f} {float(value):12.4f}", flush=True)

    summary = f"{planner}, {mode}: {kinds.total()} plans; gains: {dict(kinds)}"
    print(summary + (f"; those beyond gaps average {fmean(shares):.1%}" if shares else ""))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--planners", nargs="+", default=["kairos", "lpg", "lns"])
    parser.add_argument("--seconds", type=float, default=10)
    options = parser.parse_args()
    for planner in options.planners:
        for mode in ("satisficing", "anytime"):
            compare(options.folders, planner, mode, options.seconds)


if __name__ == "__main__":
    main()
