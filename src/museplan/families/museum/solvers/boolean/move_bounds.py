"""Bounds on the number of moves of a tour, which the encoding needs.

Le Berre, Marquis and Roussel (2013) give two. K1 follows from the budget, and is sound: some best
tour keeps to it. K2, from `complete_walks`, is often smaller but can cut off every best tour.
"""

import re
from collections.abc import Sequence

from museplan.base.errors import InputError
from museplan.families.museum.instance import Instance
from museplan.families.museum.solvers.boolean.complete_walks import k2
from museplan.families.museum.visit import Visit
from museplan.runtime.run import Run

Arc = tuple[int, int]

_VIRTUAL_MOVES = 2  # From the virtual entrance, and to the virtual exit.


def parse_moves_option(options: Sequence[str]) -> str:
    """Return "k1", "k2" or digits, from a planner's options. Raises InputError for any others."""
    text = " ".join(options).lower() or "moves=k1"
    if not re.fullmatch(r"moves=(k1|k2|[0-9]{1,9})", text):
        raise InputError(f"expected moves=k1, moves=k2 or moves=NUMBER, not '{text}'")
    return text.removeprefix("moves=")


def move_bound(run: Run, visit: Visit, instance: Instance, choice: str) -> int:
    """Return the number of moves to encode, for a `choice` from `parse_moves_option`.

    As in the authors' experiment, "k2" means the lesser of K1 and K2.
    """
    if choice.isdigit():
        return int(choice)

    sound_bound = k1(instance)
    if choice == "k1":
        return sound_bound
    if sound_bound < len(instance.rooms):
        return sound_bound  # K2 has a move into each room but the first, so it is no smaller.

    complete_walk_moves, _ = k2(run, visit)
    if complete_walk_moves is None:
        return sound_bound
    return min(sound_bound, complete_walk_moves)


def k1(instance: Instance) -> int:
    """Return a number of moves that some best tour does not exceed.

    Where only a first and a last move are free, that is take no time, this is the published
    bound: the budget over the shortest timed move, plus two.

    Proof. Among the best tours, take one with the fewest moves. Call a room useful if it has an
    item or is a stop, and is neither the start nor the end. If the tour returns to a room, it has
    entered a useful room for the first time in between. Otherwise that loop could be left out,
    which loses no utility, costs no time and saves moves. Now count its moves:

    1. At most T = budget // (shortest timed move) moves take time.
    2. A free arc out of a room that no arc enters can only be the first move, and one into a room
       that no arc leaves only the last. These make E <= 2 moves. The other free arcs are inner.
    3. The timed moves divide the inner free moves into at most T + 1 runs. Let U useful rooms lie
       on cycles of free arcs, and cut the runs again where the tour first enters one of them. That
       gives at most T + 1 + U pieces. No piece returns to a room, for that loop would be a cycle
       of free arcs with no first entry into a useful room. So a piece is a simple path. Its
       length L is at most the number of inner free arcs, and less than the number of their rooms.

    Together that is at most T + E + (T + 1 + U) * L moves. Cutting the whole tour at its first
    entries into the n rooms gives at most n simple paths, so n * n moves are enough as well.
    """
    room_count = len(instance.rooms)
    enough_for_any_budget = room_count * room_count

    times = [time for time in instance.arcs.values() if time > 0]
    timed_moves = instance.budget // min(times) if times else 0

    free_arcs = [arc for arc, time in instance.arcs.items() if time == 0]
    outer_moves, inner_arcs = _split_off_outer_arcs(instance, free_arcs)
    if not inner_arcs:
        return min(timed_moves + _VIRTUAL_MOVES, enough_for_any_budget)

    runs = timed_moves + 1
    pieces = runs + len(_useful_rooms(instance) & _rooms_on_cycles(inner_arcs))
    inner_rooms = {room for arc in inner_arcs for room in arc}
    longest_piece = min(len(inner_arcs), len(inner_rooms) - 1)
    free_moves = outer_moves + pieces * longest_piece

    # Any larger number is sound too. K1 allows each run one simple path over all the free arcs
    # at the least, so that the figures and OPB files of release 0.1.0 stand where that is enough.
    longest_path = min(len(free_arcs), room_count - 1)
    free_moves = max(free_moves, runs * longest_path)

    return min(timed_moves + free_moves, enough_for_any_budget)


def _split_off_outer_arcs(instance: Instance, free_arcs: list[Arc]) -> tuple[int, list[Arc]]:
    """Return how many moves the arcs that can only come first or last make, and the other arcs."""
    entered = {head for _, head in instance.arcs}
    left = {tail for tail, _ in instance.arcs}

    outer_moves = set()
    inner_arcs = []
    for tail, head in free_arcs:
        if tail not in entered:
            outer_moves.add("first")
        elif head not in left:
            outer_moves.add("last")
        else:
            inner_arcs.append((tail, head))
    return len(outer_moves), inner_arcs


def _useful_rooms(instance: Instance) -> set[int]:
    """Return the rooms that can be worth a detour. Every tour passes the start and the end."""
    rooms = {item.room for item in instance.items} | instance.stops
    return rooms - {instance.start, instance.end}


def _rooms_on_cycles(arcs: list[Arc]) -> set[int]:
    import networkx  # Slow to import, and few museums have free doors.

    rooms: set[int] = set()
    for component in networkx.strongly_connected_components(networkx.DiGraph(arcs)):
        if len(component) > 1:
            rooms |= component
    return rooms
