"""How often the paper's unsound move bound K2 loses utility on its grid.

    python benchmarks/move_bounds.py benchmarks/results/paper-exact

An optimal tour of at most K2 moves shows that nothing is lost. Where the stored tour is longer,
`mip` finds the best tour within K2 moves.
"""

import sys
from pathlib import Path

from museplan.api.generation import tasks_of
from museplan.bench.store import Store
from museplan.families.museum.instance import Instance, Solution
from museplan.families.museum.recognition import match
from museplan.families.museum.solvers import mip
from museplan.families.museum.solvers.boolean.complete_walks import k2
from museplan.runtime.run import Run
from museplan.runtime.settings import Settings

optima = {r.instance: r for r in Store(Path(sys.argv[1])).records() if r.status == "optimal"}
bounds, longest, losses = {}, {}, 0
for task in tasks_of("paper"):
    museum, record = task.name.partition("-")[0], optima[f"paper/{task.name}"]
    if museum not in bounds:
        with Run(task, Settings(time_limit=600)) as run:
            bounds[museum], outcome = k2(run, match(task).visit)
        assert outcome.status.is_proof
    moves = sum(step.startswith("(move ") for step in record.plan)
    longest[museum] = max(moves, longest.get(museum, 0))
    if moves > bounds[museum]:
        instance, sent = Instance.of(match(task).visit), []
        assert mip.solve(sent.append, instance, 0, False, bounds[museum]).status.is_proof
        best = max(instance.points(each.items) for each in sent if isinstance(each, Solution))
        losses += instance.utility(best) < record.value
print(f"K2: {bounds}. Most moves of an optimal tour: {longest}.")
print(f"K2 loses utility on {losses} of {len(optima)} instances.")
