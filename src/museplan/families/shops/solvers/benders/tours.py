"""The order of one machine's jobs with the least setups: an asymmetric travelling salesman's path.

With a dummy job that needs no setups, the path becomes a tour. The assignment problem is solved
again and again, each time with a row against each subtour of its last solution.
"""

from typing import Any

from museplan.backends.highs import Program
from museplan.families.shops.model import Shop
from museplan.families.shops.solvers.benders.loop import GaveUpError
from museplan.families.shops.solvers.mip.sequences import DUMMY, add_arcs, real_arcs
from museplan.runtime.result import Status


def best_order(shop: Shop, machine: int, jobs: list[int], seed: int) -> list[int]:
    """Return the jobs in an order that is proven best. Raises GaveUpError."""
    if len(jobs) == 1 or not shop.machines[machine].setups:
        return jobs
    forbidden: list[list[int]] = []
    while True:
        successors = _cheapest_successors(shop, machine, jobs, forbidden, seed)
        from_dummy, *subtours = _cycles(successors)
        if not subtours:
            return from_dummy[1:]
        forbidden += subtours


def nearest_first(shop: Shop, machine: int, jobs: list[int]) -> list[int]:
    """Return the jobs in the order that always takes the shortest setup next."""
    order = jobs[:1]
    left = jobs[1:]
    while left:
        order.append(min(left, key=lambda job: shop.setup(machine, order[-1], job)))
        left.remove(order[-1])
    return order


def _cheapest_successors(
    shop: Shop, machine: int, jobs: list[int], forbidden: list[list[int]], seed: int
) -> dict[int, int]:
    program = Program(seed)
    chosen = dict(zip(jobs, program.columns([1] * len(jobs)), strict=True))
    for column in chosen.values():
        program.fix(column, 1)
    arcs = add_arcs(program, chosen, whole=True)
    setups = {column: shop.setup(machine, *pair) for pair, column in real_arcs(arcs).items()}
    program.set_costs(setups)
    for subtour in forbidden:
        inside = [arcs[one, other] for one in subtour for other in subtour if one != other]
        program.row(dict.fromkeys(inside, 1), high=len(subtour) - 1)

    successors: dict[int, int] = {}

    def take(values: Any) -> int:
        taken = {pair: column for pair, column in arcs.items() if round(values[column])}
        successors.update(taken.keys())
        return sum(setups.get(column, 0) for column in taken.values())

    outcome = program.solve(take, lambda _: None)
    if outcome.status is not Status.OPTIMAL:
        raise GaveUpError(outcome.message)
    return successors


def _cycles(successors: dict[int, int]) -> list[list[int]]:
    """Return the cycles, of which the first starts with the dummy."""
    left = dict(successors)
    cycles = []
    while left:
        node = DUMMY if DUMMY in left else next(iter(left))
        cycle = []
        while node in left:
            cycle.append(node)
            node = left.pop(node)
        cycles.append(cycle)
    return cycles
