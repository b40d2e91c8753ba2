"""Compares the validator with VAL on temporal plans and on mutations of them.

    python -m benchmarks.temporal_validation [--plans FOLDER] [--mutations N] TASK_FOLDER...
    python -m benchmarks.temporal_validation --random TASKS

A task's folder holds domain.pddl and problem.pddl. Its plans are the files in the folder `--plans`
that match `--pattern`, or else the one that `solve` finds. With `--random`, the tasks and plans are
drawn from seeds, and VAL reads the tasks as museplan writes them.

It prints each unexplained disagreement, and then the counts. It exits with 1 if there was one.
"""

import argparse
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import NamedTuple

from museplan import Task, read_plan, read_task, solve, validate, write_task
from museplan.pddl import Plan, plan_text
from tests.temporal.random_tasks import mutated, plans_and_mutations, random_task
from tests.temporal.val import ask_val, compare

TIME_LIMIT = 5


class Case(NamedTuple):
    name: str
    task: Task
    files: tuple[Path, Path]
    plans: list[Plan]


def cases_in_folders(options: argparse.Namespace) -> Iterator[Case]:
    for folder in options.folders:
        files = folder / "domain.pddl", folder / "problem.pddl"
        task = read_task(*files)
        originals = plans_for(task, folder.name, options)
        random = Random(folder.name)
        plans = list(originals)
        for _ in range(options.mutations if originals else 0):
            plans.append(mutated(random.choice(originals), random, task.tolerance))
        yield Case(folder.name, task, files, plans)


def plans_for(task: Task, name: str, options: argparse.Namespace) -> list[Plan]:
    if options.plans is None:
        found = [solve(task, time_limit=TIME_LIMIT).plan]
    else:
        patterns = [pattern.format(name) for pattern in options.pattern]
        files = [file for pattern in patterns for file in sorted(options.plans.glob(pattern))]
        found = [read_plan(file, timed=True) for file in files]
    return [plan for plan in found if plan]


def random_cases(count: int, scratch: Path) -> Iterator[Case]:
    files = scratch / "domain.pddl", scratch / "problem.pddl"
    for seed in range(count):
        task = random_task(seed)
        write_task(task, *files)
        yield Case(f"seed {seed}", task, files, plans_and_mutations(task, Random(seed)))


def judge(case: Case, scratch: Path) -> Iterator[str]:
    """Yield how the comparison of each different plan ends."""
    for plan in filter(None, dict.fromkeys(case.plans)):
        verdict = validate(case.task, plan)
        opinion = ask_val(*case.files, plan, scratch)
        outcome = compare(case.task, plan, opinion)
        if outcome == "unexplained":
            print(f"{case.name}: {verdict}, but VAL has {opinion}\n{plan_text(plan)}", flush=True)
        if outcome == "agreed":
            outcome += ", valid" if verdict.valid else ", invalid"
        yield outcome


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folders", nargs="*", type=Path)
    parser.add_argument("--plans", type=Path, help="a folder of plan files")
    parser.add_argument(
        "--pattern", nargs="+", default=["{}.plan*"], help="their names; {} is the task's folder"
    )
    parser.add_argument("--mutations", type=int, default=200, help="for each task in a folder")
    parser.add_argument("--random", type=int, default=0, help="the number of random tasks")
    return parser.parse_args()


def main() -> int:
    options = read_options()
    counts: Counter[str] = Counter()
    with TemporaryDirectory() as name:
        scratch = Path(name)
        for cases in cases_in_folders(options), random_cases(options.random, scratch):
            for case in cases:
                counts.update(judge(case, scratch))
    print(f"{counts.total():6} plans")
    for outcome, count in counts.most_common():
        print(f"{count:6} {outcome}")
    return 1 if counts["unexplained"] else 0


if __name__ == "__main__":
    sys.exit(main())
