"""The paper's bounds on the number of moves of a tour.

K1 follows from the budget, and is sound. K2 is the number of moves of the shortest walk through
every room. It is not sound: that walk may use slow passages which a tour within the budget has to
go round, in more moves.
"""

import hashlib
import itertools
from collections.abc import Callable
from dataclasses import replace

from museplan.families.museum.instance import Instance, Item, Solution
from museplan.families.museum.solvers.boolean.encoding import complete_walk
from museplan.families.museum.solvers.boolean.programs import clasp
from museplan.families.museum.solvers.planners import EXACT, KERNELS
from museplan.families.museum.visit import Visit
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run
from museplan.runtime.worker import run_solver


def k1(instance: Instance) -> int:
    """Some best tour has at most so many moves."""
    rooms, times = len(instance.rooms), [time for time in instance.arcs.values() if time]
    paid = instance.budget // min(times) if times else 0
    free = [arc for arc, time in instance.arcs.items() if not time]
    entered, left = {head for _, head in instance.arcs}, {tail for tail, _ in instance.arcs}
    if all(tail not in entered or head not in left for tail, head in free):
        return min(paid + 2, rooms * rooms)  # Only the first and the last move can be free.
    return min(paid + (paid + 1) * min(len(free), rooms - 1), rooms * rooms)


def k2(run: Run, visit: Visit, by_encoding: bool = False) -> tuple[int | None, Outcome]:
    """The fewest moves found that pass every usable room. The outcome says if that is proven."""
    ample = (len(visit.rooms) + 1) ** 2
    plan = Instance.of(Visit(dict.fromkeys(visit.arcs, 1), (), ample, visit.start, visit.end))
    plan = replace(plan, stops=frozenset(range(len(plan.rooms))))
    known = KERNELS.directory / f"k2-{hashlib.sha256(repr(plan).encode()).hexdigest()[:24]}"
    if not by_encoding and known.exists() and (text := known.read_text()).endswith("\n"):
        return int(text), Outcome(Status.OPTIMAL)
    lengths: list[int] = []

    def receive(message: Solution | int) -> None:
        if isinstance(message, Solution):
            lengths.append(len(message.walk) - 1)

    if by_encoding:
        outcome = run_solver(run, f"{__name__}:shorten", (plan, run.settings.seed), lengths.append)
    else:
        # As a visit: every room is a stop, and each move that is saved buys a point at the start.
        budget = _longest_needed(plan)
        savings = tuple(Item(plan.start, 1, 1, "") for _ in range(budget))
        outcome = KERNELS.run(
            run,
            EXACT.function,
            (replace(plan, budget=budget, items=savings), run.settings.seed, False),
            receive,
        )
        if outcome.status is Status.OPTIMAL:
            known.write_text(f"{min(lengths)}\n")
    return min(lengths, default=None), outcome


def _longest_needed(plan: Instance) -> int:
    """A complete walk, if there is one, is at most one shortest path for each room."""
    rooms = range(len(plan.rooms))
    return sum(max(plan.graph.tree(room).distance.values()) for room in (plan.start, *rooms))


def shorten(send: Callable[[int], object], plan: Instance, seed: int) -> Outcome:
    """The paper's way: ask clasp for ever shorter complete walks, until there is none."""
    rooms, lengths = len(plan.rooms), list[int]()

    def found(true: set[int]) -> None:
        walk = [variable % rooms for variable in sorted(true)]
        lengths.append(sum(one != other for one, other in itertools.pairwise(walk)))
        send(lengths[-1])

    moves, most = 2 * rooms, _longest_needed(plan)
    while moves >= 0:
        status = clasp(complete_walk(plan, moves), found, seed)
        if not status.is_proof:
            return Outcome(status, "clasp ended without an answer")
        if status is Status.UNSOLVABLE and (lengths or moves >= most):
            break
        moves = lengths[-1] - 1 if lengths else min(2 * moves, most)
    return Outcome(Status.OPTIMAL if lengths else Status.UNSOLVABLE)
