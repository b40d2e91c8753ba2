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
from museplan.pddl.formula import TRUE, Atom, Condition, Not, conjuncts
from museplan.pddl.library import domain_of, problems_in

# The keywords of `relax` for each column.
VARIANTS = {
    "Relaxer": {"planner": "relaxer"},
    "Deorder": {"mode": "deorder"},
    "Reorder": {"mode": "reorder"},
    "Least commitment": {"mode": "least-commitment"},
}

Row = dict[str, Relaxation]
"""The result of each variant for one plan."""


def is_literal(condition: Condition) -> bool:
    if isinstance(condition, Not):
        condition = condition.part
    return isinstance(condition, Atom)


def is_strips(task: Task) -> bool:
    """Negative preconditions and action costs are allowed."""
    if task.strata or task.preferences:
        return False
    for condition in task.conditions():
        if not all(map(is_literal, conjuncts(condition))):
            return False
    effects = [effect for action in task.actions for effect in action.effects]
    return all(effect.condition == TRUE and not effect.variables for effect in effects)


def compare(problem: Path, time_limit: float) -> Row:
    """Relax one plan in each variant. Raises InputError if the task gives no plan to relax."""
    task = read_task(domain_of(problem), problem)
    if not is_strips(task):
        raise InputError("not STRIPS")
    # Shortening would remove the very steps that least commitment is there to drop.
    first = solve(task, planner="fast-downward", mode="satisficing", shorten=False)
    if first.plan is None:
        raise InputError(first.message)
    return {
        variant: relax(task, first.plan, time_limit=time_limit, **keywords)
        for variant, keywords in VARIANTS.items()
    }


def size(relaxed: Relaxation) -> tuple[int, int]:
    return len(relaxed.plan), relaxed.orderings


def cell(relaxed: Relaxation) -> str:
    if relaxed.plan is None:
        return relaxed.status
    star = "" if relaxed.status is Status.OPTIMAL else "*"
    return f"{len(relaxed.plan)} / {relaxed.orderings}{star} / {relaxed.seconds:.1f} s"


def print_cells(*cells: object) -> None:
    """Print one row of a Markdown table."""
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def print_heading(*titles: str) -> None:
    print_cells(*titles)
    print("|" + "---|" * len(titles))


def print_summary(rows: list[Row]) -> None:
    print()
    titles = ["Actions", "Orderings", "Below the Relaxer", "Proven", "Median s"]
    print_heading(f"{len(rows)} plans", *titles)
    for variant in VARIANTS:
        results = [row[variant] for row in rows]
        actions = fmean(len(result.plan) for result in results)
        orderings = fmean(result.orderings for result in results)
        below = sum(size(row[variant]) < size(row["Relaxer"]) for row in rows)
        proven = sum(result.status is Status.OPTIMAL for result in results)
        seconds = median(result.seconds for result in results)
        print_cells(variant, f"{actions:.1f}", f"{orderings:.1f}", below, proven, f"{seconds:.2f}")


def problems_below(folder: Path) -> list[Path]:
    """Raises InputError if there are none."""
    subfolders = sorted(path for path in folder.rglob("*") if path.is_dir())
    found = []
    for each in (folder, *subfolders):
        with suppress(InputError):  # A folder may hold only other folders.
            found += problems_in(each)
    if not found:
        return problems_in(folder)  # This says what is missing.
    return list(dict.fromkeys(found))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--time-limit", type=float, default=10)
    options = parser.parse_args()

    print_heading("Task: actions / orderings / time", *VARIANTS)
    complete_rows = []
    for folder in options.folders:
        for problem in problems_below(folder):
            try:
                row = compare(problem, options.time_limit)
            except InputError as error:
                print(f"skipping {problem}: {error.cause}", file=sys.stderr)
                continue
            print_cells(f"{problem.parent.name}/{problem.stem}", *map(cell, row.values()))
            if all(result.plan is not None for result in row.values()):
                complete_rows.append(row)
    if complete_rows:
        print_summary(complete_rows)


if __name__ == "__main__":
    try:
        main()
    except InputError as error:
        sys.exit(f"error: {error}")
