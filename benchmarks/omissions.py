"""Deletes one fact or value from solvable tasks, and counts how often `solve` names it.

    python -m benchmarks.omissions DOMAIN:PROBLEM... [--each 3] [--seconds 20] [--seed 0] [-v]

A deletion counts if it leaves the task without a plan. It is *named* if the message has its
predicate or function, and *repaired* if the message proposes to add one of those.
"""

import argparse
import re
from collections import Counter
from random import Random

import museplan
from tests.diagnosis.support import deletions, names

MAX_DRAWS = 12
"""For each deletion that is wanted. Many leave the task solvable."""


def answer(damaged, seconds):
    """Return the status and the message that a user would get for the task's files."""
    try:
        task = museplan.parse_task(museplan.domain_text(damaged), museplan.problem_text(damaged))
    except museplan.InputError as error:
        return "input-error", error.cause, 0
    result = museplan.solve(task, mode="satisficing", time_limit=seconds)
    # A time-out has no cause, but it does have the warnings on holes in tables.
    said = "\n".join(result.warnings) if result.status == "timeout" else result.message
    return result.status, said, result.seconds


def measure(files, options):
    counts = Counter()
    task = museplan.read_task(*files.split(":"))
    plan = museplan.solve(task, mode="satisficing", time_limit=options.seconds).plan
    if plan is None:
        return counts
    draws = deletions(task, plan, Random(options.seed))
    for _, (name, args, damaged) in zip(range(MAX_DRAWS * options.each), draws, strict=False):
        status, message, seconds = answer(damaged, options.seconds)
        if status in ("solved", "optimal"):
            continue
        is_named = names(message, name)
        is_repaired = bool(re.search(rf"adding \((= \()?{re.escape(name)}[ )]", message))
        outcome = "without proof" if status in ("timeout", "unsupported") else "with proof or error"
        counts[outcome] += 1
        counts[f"named, {outcome}"] += is_named
        counts["repaired"] += is_repaired
        counts["deleted"] += 1
        if options.verbose and not is_repaired:
            print(f"({' '.join((name, *args))}): {status} in {seconds:.1f} s: {message}")
        if counts["deleted"] == options.each:
            break
    return counts


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tasks", nargs="+", metavar="DOMAIN:PROBLEM")
    parser.add_argument("--each", type=int, default=3, help="deletions for each task")
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("-v", "--verbose", action="store_true", help="show the misses")
    options = parser.parse_args()

    total = Counter()
    for files in options.tasks:
        counts = measure(files, options)
        print(files.split(":")[1], dict(counts), flush=True)
        total += counts
    print("all", dict(total))


if __name__ == "__main__":
    main()
