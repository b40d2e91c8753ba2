"""The paper's encodings: (1) to (8) for a visit, and (9) to (13) for a complete walk.

A walk shorter than the horizon waits on a free loop at the end. Unlike the paper's, the first and
last steps may take time and have works, so the start and the end need not be virtual rooms.
"""

import itertools
from collections.abc import Set

from museplan.base.errors import UnsupportedError
from museplan.families.museum.instance import Instance, Solution
from museplan.families.museum.solvers.boolean.model import Constraint, Model

MAX_VARIABLES = 5_000_000


class VisitEncoding:
    """Tours of at most `moves` moves."""

    def __init__(self, instance: Instance, moves: int) -> None:
        self.model = model = Model()
        self._instance, items = instance, instance.items
        times = {**instance.arcs, (instance.end, instance.end): 0}
        self._arcs = list(times)
        # Works are seen on leaving a room, so those of the last room need one step of the loop.
        steps = max(moves + any(item.room == instance.end for item in items), 1)
        if steps * (len(times) + len(items)) > MAX_VARIABLES:
            raise UnsupportedError(
                f"with {moves:,} moves it needs over {MAX_VARIABLES:,} variables"
            )
        leaving: dict[int, list[int]] = {room: [] for room in range(len(instance.rooms))}
        for number, (tail, _) in enumerate(self._arcs):
            leaving[tail].append(number)
        self._seen = seen = model.new(len(items))
        self._taken = taken = [model.new(len(times)) for _ in range(steps)]
        self.decisive = model.variables
        """Only so many variables, from the first, are needed to decode a solution."""
        model.objective = {seen[p]: item.utility for p, item in enumerate(items)}  # (1)
        costs = [(step[a], time) for step in taken for a, time in enumerate(times.values()) if time]
        costs += [(seen[p], item.time) for p, item in enumerate(items) if item.time]
        model.constraints.append(
            Constraint([v for v, _ in costs], [-t for _, t in costs], -instance.budget)
        )  # (2)
        for step in taken:
            model.exactly_one(step)  # (3)
        exits = [
            {room: [step[a] for a in arcs] for room, arcs in leaving.items()} for step in taken
        ]
        for step, onward in zip(taken, exits[1:], strict=False):
            for variable, (_, head) in zip(step, self._arcs, strict=True):
                model.implies_one(variable, onward[head])  # (4)
        model.exactly_one(exits[0][instance.start])  # (6)
        model.exactly_one(
            [v for v, arc in zip(taken[-1], self._arcs, strict=True) if arc[1] == instance.end]
        )  # (7)
        for variable, item in zip(seen, items, strict=True):
            when = model.new(steps)
            for moment, leaves in zip(when, exits, strict=True):
                model.implies_one(moment, leaves[item.room])  # (5)
            model.constraints.append(
                Constraint([*when, variable], [1] * steps + [-1], 0, equal=True)
            )  # (8)
        for room in sorted(instance.stops - {instance.end}):
            model.at_least_one([variable for leaves in exits for variable in leaves[room]])

    def decode(self, true: Set[int]) -> Solution:
        arcs = [
            arc
            for step in self._taken
            for v, arc in zip(step, self._arcs, strict=True)
            if v in true
        ]
        walk = (self._instance.start, *(head for tail, head in arcs if head != tail))
        return Solution(walk, tuple(p for p, variable in enumerate(self._seen) if variable in true))


def complete_walk(instance: Instance, moves: int) -> Model:
    """Satisfiable if a walk of at most so many moves passes every room."""
    model, rooms = Model(), range(len(instance.rooms))
    at = [model.new(len(rooms)) for _ in range(moves + 1)]
    for room in rooms:
        model.at_least_one([position[room] for position in at])  # (9)
        onward = [head for head, _ in instance.graph.successors.get(room, ())] + [room] * (
            room == instance.end
        )
        for here, there in itertools.pairwise(at):
            model.implies_one(here[room], [there[head] for head in onward])  # (10)
    for position in at:
        model.exactly_one(position)  # (11)
    model.exactly_one([at[0][instance.start]])  # (12)
    model.exactly_one([at[-1][instance.end]])  # (13)
    return model
