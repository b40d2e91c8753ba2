"""K1, K2, and the commands and functions that give them."""

import json
from dataclasses import replace
from itertools import permutations
from random import Random

import pytest
from typer.testing import CliRunner

from museplan import InputError
from museplan.cli import app
from museplan.families.museum.infeasibility import infeasibility
from museplan.families.museum.instance import Instance
from museplan.families.museum.solvers.boolean.move_bounds import k1
from museplan.museum import Visit, Work, move_bounds, visit_task, write_opb
from tests.museum.visits import DETOUR, best_utility
from tests.support import write_task

FORK = Visit({("a", "b"): 1, ("a", "c"): 1, ("b", "d"): 1, ("c", "d"): 1}, (), 9, "a", "d")
"""One-way doors, so that no walk passes both b and c."""


def visit_with_free_doors(seed):
    """Free, timed and one-way doors. Each room can be reached and left, and most have a work."""
    random = Random(seed)
    rooms = [f"r{number}" for number in range(random.randint(2, 6))]
    times = random.choice([(0,), (0, 0, 0, 1), (0, 1, 2), (0, 1, 1, 1)])

    arcs = {}
    for number, room in enumerate(rooms[1:], 1):
        arcs[random.choice(rooms[:number]), room] = random.choice(times)
        arcs[room, random.choice(rooms[:number])] = random.choice(times)
    for arc in permutations(rooms, 2):
        if random.random() < 0.05:
            arcs[arc] = random.choice(times)

    works = []
    for room in rooms:
        if random.random() < 0.8:
            works.append(Work(f"in-{room}", room, 1, 0, required=random.random() < 0.1))

    start, end = random.choices(rooms, k=2)
    budget = random.choice((0, 1, 2, 4, 6))
    if random.random() < 0.5:
        return Visit(arcs, tuple(works), budget, start, end)
    return Visit.between([start], [end], arcs, works, budget)


def best_utility_within(visit, moves):
    """Search all walks of at most so many moves. Looking must take no time."""
    least_time = {(visit.start, frozenset([visit.start])): 0}
    frontier = dict(least_time)
    for _ in range(moves):
        reached = {}
        for (room, passed), time in frontier.items():
            for (tail, head), walking in visit.arcs.items():
                state = (head, passed | {head})
                if tail == room and time + walking < least_time.get(state, visit.budget + 1):
                    least_time[state] = reached[state] = time + walking
        frontier = reached

    required = {work.room for work in visit.works if work.required}
    utilities = [
        sum(work.utility for work in visit.works if work.room in passed)
        for room, passed in least_time
        if room == visit.end and required <= passed
    ]
    return max(utilities, default=None)


def command(*words):
    return CliRunner().invoke(app, list(map(str, words)))


def test_some_best_tour_keeps_to_k1_whatever_the_doors():
    visits = [visit_with_free_doors(seed) for seed in range(1000)]
    solvable = [visit for visit in visits if not infeasibility(visit)]
    assert len(solvable) > 700
    for visit in solvable:
        assert best_utility_within(visit, k1(Instance.of(visit))) == best_utility(visit), visit


def test_k1_is_the_published_formula_if_all_doors_take_time():
    assert k1(Instance.of(DETOUR)) == 6 // 1 + 2


def test_k1_allows_a_walk_through_free_one_way_doors_and_no_more():
    arcs = {(f"r{number}", f"r{number + 1}"): 0 for number in range(5)}
    corridor = Visit(arcs, (Work("w", "r2", 1, 0),), 0, "r0", "r5")
    assert k1(Instance.of(corridor)) == 5


def test_k1_does_not_grow_with_a_budget_that_cannot_be_used():
    lingering = replace(DETOUR, works=(Work("w", "a", 1, 10**6),), budget=10**9)
    assert k1(Instance.of(lingering)) == len(DETOUR.rooms) ** 2


@pytest.mark.parametrize("by_encoding", [False, True])
def test_k2_counts_each_return_to_the_hall(by_encoding):
    # Each wing is a one-way loop of four moves, so the first limit that clasp tries is too low.
    arcs = {("hall", "a"): 1, ("a", "b"): 1, ("b", "c"): 1}
    for wing in ("w1", "w2", "w3", "w4", "w5"):
        arcs["c", wing] = 1
        arcs[wing, "hall"] = 1
    visit = Visit(arcs, (), 1, "hall", "hall")
    bounds = move_bounds(visit_task(visit), by_encoding=by_encoding)
    assert (bounds.k2, bounds.proven) == (5 * 5, True)


@pytest.mark.parametrize("by_encoding", [False, True])
def test_there_is_no_k2_if_no_walk_passes_every_room(by_encoding):
    bounds = move_bounds(visit_task(FORK), by_encoding=by_encoding)
    assert (bounds.k2, bounds.proven) == (None, True)
    assert bounds.message == "no walk passes every room"


def test_the_moves_command_prints_both_bounds(tmp_path):
    files = write_task(visit_task(DETOUR), tmp_path)
    printed = json.loads(command("moves", *files, "--json").stdout)
    assert (printed["k1"], printed["k2"], printed["proven"]) == (8, 5, True)
    assert command("moves", *files).stdout.startswith("K1 = 8\nK2 = 5, by exact in ")


def test_the_opb_command_writes_the_toy_with_a_true_header(tmp_path):
    out = tmp_path / "toy.opb"
    done = command("opb", "museum/toy", "--out", out)
    assert done.stdout == f"wrote 38 variables for 5 moves to {out}\n"

    header, objective, *constraints = out.read_text().splitlines()
    assert header == f"* #variable= 38 #constraint= {len(constraints)}"
    assert objective == "min: -11 x1 -15 x2 -5 x3 ;"


def test_write_opb_takes_a_number_of_moves(tmp_path):
    size = write_opb("museum/toy", out=tmp_path / "toy.opb", moves=3)
    assert (size.variables, size.moves) == (24, 3)


def test_the_commands_say_why_a_visit_has_no_tour(tmp_path):
    files = write_task(visit_task(replace(FORK, budget=1)), tmp_path)
    done = command("moves", *files)
    assert done.exit_code == 1
    assert done.stdout.startswith("unsolvable: the shortest walk to an exit needs 2 time units")


def test_another_kind_of_task_is_refused():
    with pytest.raises(InputError, match="not a museum visit"):
        move_bounds("watering")
