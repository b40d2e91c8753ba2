"""The Relaxer and the three MaxSAT variants, on Fast Downward's first plans for STRIPS tasks.

python benchmarks/relaxing.py FOLDER... [--time-limit SECONDS]

Prints a row for each task, and then the means. A star marks a size that is not proven least.
"""

import argparse
import sys
from contextlib import suppress
from pathlib import Path
from statistics import fmean, median

from museplan import InputError, Relaxation, Status, Task, read_task, relax, solve
from museplan.pddl.formula import TRUE, Atom, Not, conjuncts
from museplan.pddl.library import domain_of, problems_in

VARIANTS = {
    "Relaxer": {"planner": "relaxer"},
    "Deorder": {"mode": "deorder"},
    "Reorder": {"mode": "reorder"},
    "Least commitment": {"mode": "least-commitment"},
}


def is_strips(task: Task) -> bool:
    """Negative preconditions and action costs are allowed."""
    parts = (part for condition in task.conditions() for part in conjuncts(condition))
    effects = (effect for action in task.actions for effect in action.effects)
    return (
        not (task.strata or task.preferences)
        and all(isinstance(part.part if isinstance(part, Not) else part, Atom) for part in parts)
        and all(effect.condition == TRUE and not effect.variables for effect in effects)
    )


def compare(problem: Path, time_limit: float) -> list[Relaxation]:
    task = read_task(domain_of(problem), problem)
    if not is_strips(task):
        raise InputError("not STRIPS")
    first = solve(task, planner="fast-downward", mode="satisficing", shorten=False)
    if first.plan is None:
        raise InputError(first.message)
    return [relax(task, first.plan, time_limit=time_limit, **how) for how in VARIANTS.values()]


def cell(relaxed: Relaxation) -> str:
    if relaxed.plan is None:
        return relaxed.status
    star = "*" * (relaxed.status is not Status.OPTIMAL)
    return f"{len(relaxed.plan)} / {relaxed.orderings}{star} / {relaxed.seconds:.1f} s"


def summary(rows: list[list[Relaxation]]) -> None:
    print(f"\n| {len(rows)} plans | Actions | Orderings | Below the Relaxer | Proven | Median s |")
    print("|---|---|---|---|---|---|")
    for name, column in zip(VARIANTS, zip(*rows, strict=True), strict=True):
        sizes = [(len(each.plan), each.orderings) for each in column]
        below = sum(
            size < (len(row[0].plan), row[0].orderings)
            for size, row in zip(sizes, rows, strict=True)
        )
        means = " | ".join(f"{fmean(each):.1f}" for each in zip(*sizes, strict=True))
        proven = sum(each.status is Status.OPTIMAL for each in column)
        print(
            f"| {name} | {means} | {below} | {proven} | {median(r.seconds for r in column):.2f} |"
        )


def problems_below(folder: Path) -> list[Path]:
    found = []
    for each in (folder, *sorted(filter(Path.is_dir, folder.rglob("*")))):
        with suppress(InputError):
            found += problems_in(each)
    return list(dict.fromkeys(found)) or problems_in(folder)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--time-limit", type=float, default=10)
    options, rows = parser.parse_args(), []
    print(f"| Task: actions / orderings / time | {' | '.join(VARIANTS)} |\n|---|---|---|---|---|")
    for problem in (problem for folder in options.folders for problem in problems_below(folder)):
        try:
            row = compare(problem, options.time_limit)
        except InputError as error:
            print(f"skipping {problem}: {error.cause}", file=sys.stderr)
            continue
        print(
            f"| {problem.parent.name}/{problem.stem} | {' | '.join(map(cell, row))} |", flush=True
        )
        rows += [row] * all(each.plan is not None for each in row)
    if rows:
        summary(rows)


if __name__ == "__main__":
    try:
        main()
    except InputError as error:
        sys.exit(f"error: {error}")
