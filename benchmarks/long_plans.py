"""Measures `relax` on long plans: random walks in a task, with where they end as the goal.

    python benchmarks/long_plans.py STEPS MODE DOMAIN PROBLEM [DOMAIN PROBLEM...]

For each task it prints the orderings that the quick `relaxer` leaves, and what `relax` in the
given mode reaches within the time limit.
"""

import sys
from dataclasses import replace
from random import Random

from museplan import Task, read_task, relax
from museplan.pddl import Plan
from museplan.pddl.formula import Atom, all_of
from museplan.pddl.state import State
from museplan.planners.exhaustive import successors

TIME_LIMIT = 10


def random_walk(task: Task, length: int) -> tuple[Plan, State]:
    """Return so many random steps, or fewer at a dead end, and the state after them."""
    random = Random(0)
    state = State.initial(task)
    steps = []
    for _ in range(length):
        options = list(successors(state))
        if not options:
            break
        step, state = random.choice(options)
        steps.append(step)
    return tuple(steps), state


def with_goal(task: Task, state: State) -> Task:
    """Return the task whose goal is every fact of the state that actions can change."""
    atoms = []
    for name in sorted(task.changed_predicates):
        for args in sorted(state.facts[name]):
            atoms.append(Atom(name, args))
    return replace(task, goal=all_of(atoms))


def measure(task: Task, length: int, mode: str) -> str:
    """Return the line to print for one task."""
    plan, last_state = random_walk(task, length)
    task = with_goal(task, last_state)
    quick = relax(task, plan, planner="relaxer")
    least = relax(task, plan, mode=mode, time_limit=TIME_LIMIT)
    return (
        f"{task.domain_name}: {len(plan)} steps, Relaxer {quick.orderings}; {least.status}, "
        f"{len(least.places)} steps, {least.orderings} orderings in {least.seconds:.1f} s"
    )


def main() -> None:
    length, mode, *files = sys.argv[1:]
    domains = files[::2]
    problems = files[1::2]
    for domain, problem in zip(domains, problems, strict=True):
        print(measure(read_task(domain, problem), int(length), mode))


if __name__ == "__main__":
    main()
