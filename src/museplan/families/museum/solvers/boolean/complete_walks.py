"""The move bound K2: the fewest moves of a complete walk, which is one that passes every room.

Le Berre, Marquis and Roussel (2013) reason that no tour needs more moves than that. It is not so:
the complete walk may use slow passages, which a tour within the budget has to go round in more
moves. An optimum under K2 is therefore no proven optimum.

K2 depends on the floor plan alone. It is found in one of two ways: by the solver `exact`, or by
the authors' formulas (9) to (13) on clasp, which is far slower.
"""

import hashlib
from collections.abc import Callable, Set
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from museplan.families.museum.instance import Instance, Item, Solution
from museplan.families.museum.solvers.boolean.model import Model
from museplan.families.museum.solvers.boolean.opb_solvers import clasp
from museplan.families.museum.solvers.planners import EXACT, KERNELS
from museplan.families.museum.visit import Visit
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run
from museplan.runtime.worker import run_solver


def k2(run: Run, visit: Visit, by_encoding: bool = False) -> tuple[int | None, Outcome]:
    """Return the moves of the shortest complete walk that was found, or None, and the outcome.

    The outcome is OPTIMAL if no complete walk is shorter, and UNSOLVABLE if there is none. Rooms
    that lie on no walk from the start to the end do not count.
    """
    floor_plan = _floor_plan(visit)
    if not by_encoding:
        return _k2_by_exact_solver(run, floor_plan)

    lengths: list[int] = []
    solver = f"{__name__}:{descend_with_clasp.__name__}"
    outcome = run_solver(run, solver, (floor_plan, run.settings.seed), lengths.append)
    return min(lengths, default=None), outcome


def _floor_plan(visit: Visit) -> Instance:
    """Return an instance without items, in which each move takes 1 and each room is a stop."""
    unit_arcs = dict.fromkeys(visit.arcs, 1)
    ample_budget = (len(visit.rooms) + 1) ** 2  # No room is dropped for want of time.
    instance = Instance.of(Visit(unit_arcs, (), ample_budget, visit.start, visit.end))
    return replace(instance, stops=frozenset(range(len(instance.rooms))))


def _enough_moves(floor_plan: Instance) -> int:
    """Return a number of moves within which there is a complete walk, if there is one at all."""
    # Such a walk needs one shortest path onward from the start, and one from each room.
    moves = 0
    for room in (floor_plan.start, *range(len(floor_plan.rooms))):
        moves += max(floor_plan.graph.tree(room).distance.values())
    return moves


def _k2_by_exact_solver(run: Run, floor_plan: Instance) -> tuple[int | None, Outcome]:
    cache = _cache_file(floor_plan)
    if cache.exists():
        text = cache.read_text()
        if text.endswith("\n"):  # Otherwise another process is still writing it.
            return int(text), Outcome(Status.OPTIMAL)

    # Each move that a walk saves buys one item at the start, so the best tour is the shortest.
    budget = _enough_moves(floor_plan)
    saved_move = Item(room=floor_plan.start, utility=1, time=1, name="")
    instance = replace(floor_plan, budget=budget, items=(saved_move,) * budget)

    lengths = []

    def receive(message: Solution | int) -> None:
        if isinstance(message, Solution):
            lengths.append(len(message.walk) - 1)

    first_only = False
    args = (instance, run.settings.seed, first_only)
    outcome = KERNELS.run(run, EXACT.function, args, receive)
    if outcome.status is Status.OPTIMAL:
        cache.write_text(f"{min(lengths)}\n")
    return min(lengths, default=None), outcome


def _cache_file(floor_plan: Instance) -> Path:
    digest = hashlib.sha256(repr(floor_plan).encode()).hexdigest()
    return KERNELS.directory / f"k2-{digest[:24]}"


def descend_with_clasp(send: Callable[[int], object], floor_plan: Instance, seed: int) -> Outcome:
    """Ask clasp for ever shorter complete walks, and send the moves of each. Runs in a worker."""
    room_count = len(floor_plan.rooms)
    lengths = []

    def on_solution(true_variables: Set[int]) -> None:
        # The variables are numbered position by position, and within a position by room.
        walk = [variable % room_count for variable in sorted(true_variables)]
        moves = sum(room != next_room for room, next_room in pairwise(walk))
        lengths.append(moves)
        send(moves)

    enough = _enough_moves(floor_plan)
    limit = 2 * room_count  # Enough for a tree of two-way doors, so likely to succeed at once.
    while limit >= 0:
        status = clasp(_complete_walk_model(floor_plan, limit), on_solution, seed)
        if not status.is_proof:
            return Outcome(status, "clasp ended without an answer")
        if status is Status.UNSOLVABLE and lengths:
            break  # No walk is shorter than the last one.

        if lengths:
            limit = lengths[-1] - 1
        elif limit < enough:
            limit = min(2 * limit, enough)
        else:
            return Outcome(Status.UNSOLVABLE)
    return Outcome(Status.OPTIMAL)


def _complete_walk_model(floor_plan: Instance, moves: int) -> Model:
    """Return a model that has a solution if a walk of at most so many moves passes every room."""
    model = Model()
    room_count = len(floor_plan.rooms)
    # positions[i][room]: the walk is in that room after i moves.
    positions = [model.new_variables(room_count) for _ in range(moves + 1)]

    for room in range(room_count):
        # (9) The room is passed.
        model.at_least_one([position[room] for position in positions])

        # (10) The next room is a neighbour. A walk with moves to spare waits at the end.
        onward = [head for head, _ in floor_plan.graph.successors.get(room, ())]
        if room == floor_plan.end:
            onward.append(room)
        for position, next_position in pairwise(positions):
            model.implies_some(position[room], [next_position[head] for head in onward])

    # (11) The walk is in one room at a time.
    for position in positions:
        model.exactly_one(position)

    # (12) and (13) It leads from the start to the end.
    model.exactly_one([positions[0][floor_plan.start]])
    model.exactly_one([positions[-1][floor_plan.end]])
    return model
