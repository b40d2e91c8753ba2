"""Counts how often the unsound move bound K2 loses utility on the 960 instances of `paper`.

    python benchmarks/move_bounds.py benchmarks/results/paper-exact

The folder holds an optimal tour of each instance. One of at most K2 moves shows that nothing is
lost. Where the stored tour is longer, `mip` finds the best tour within K2 moves.
"""

import sys
from pathlib import Path

from museplan.api.generation import tasks_of
from museplan.base.numbers import Number
from museplan.bench.store import Store
from museplan.families.museum.instance import Instance, Solution
from museplan.families.museum.recognition import match
from museplan.families.museum.solvers import mip
from museplan.museum import move_bounds
from museplan.pddl import Task

K2_SECONDS = 600


def proven_k2(task: Task) -> int:
    bounds = move_bounds(task, time_limit=K2_SECONDS)
    assert bounds.proven
    return bounds.k2


def best_utility_within(task: Task, moves: int) -> Number:
    """Return the utility of the best tour of at most so many moves."""
    instance = Instance.of(match(task).visit)
    messages = []
    seed = 0
    first_only = False
    outcome = mip.solve(messages.append, instance, seed, first_only, moves)
    assert outcome.status.is_proof

    tours = [message for message in messages if isinstance(message, Solution)]
    return instance.utility(max(instance.points(tour.items) for tour in tours))


def main(results: Path) -> None:
    optima = {}
    for record in Store(results).records():
        if record.status == "optimal":
            optima[record.instance] = record

    k2_by_museum = {}
    most_moves_by_museum = {}
    losses = 0
    for task in tasks_of("paper"):
        museum = task.name.partition("-")[0]
        if museum not in k2_by_museum:  # K2 depends on the floor plan alone.
            k2_by_museum[museum] = proven_k2(task)
        k2 = k2_by_museum[museum]

        optimum = optima[f"paper/{task.name}"]
        moves = sum(step.startswith("(move ") for step in optimum.plan)
        most_moves_by_museum[museum] = max(moves, most_moves_by_museum.get(museum, 0))
        if moves > k2 and best_utility_within(task, k2) < optimum.value:
            losses += 1

    print(f"K2: {k2_by_museum}. Most moves of an optimal tour: {most_moves_by_museum}.")
    print(f"K2 loses utility on {losses} of {len(optima)} instances.")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
