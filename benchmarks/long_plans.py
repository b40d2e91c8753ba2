"""Relaxes plans of a given length: random walks in a task, with where they end as the goal.

python benchmarks/long_plans.py STEPS MODE DOMAIN PROBLEM [DOMAIN PROBLEM...]
"""

import sys
from dataclasses import replace
from random import Random

from museplan import read_task, relax
from museplan.pddl.formula import Atom, all_of
from museplan.pddl.state import State
from museplan.planners.exhaustive import successors

if __name__ == "__main__":
    steps, mode, *files = sys.argv[1:]
    for domain, problem in zip(files[::2], files[1::2], strict=True):
        task, plan, random = read_task(domain, problem), [], Random(0)
        state = State.initial(task)
        while len(plan) < int(steps) and (options := list(successors(state))):
            step, state = random.choice(options)
            plan.append(step)
        facts = sorted((name, a) for name in task.changed_predicates for a in state.facts[name])
        task = replace(task, goal=all_of(Atom(*fact) for fact in facts))
        quick = relax(task, tuple(plan), planner="relaxer")
        least = relax(task, tuple(plan), mode=mode, time_limit=10)
        print(
            f"{task.domain_name}: {len(plan)} steps, Relaxer {quick.orderings}; {least.status}, "
            f"{len(least.places)} steps, {least.orderings} orderings in {least.seconds:.1f} s"
        )
