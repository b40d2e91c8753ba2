"""Recognises a task as a museum visit by its structure, and reads the visit from it.

The domain must be these two actions, and the metric must maximise (utility-so-far):

    move ?from ?to
        needs   (at ?from), (connected ?from ?to), (time-left) >= (move-time ?from ?to)
        does    not (at ?from), (at ?to), (time-left) -= (move-time ?from ?to)
    look ?work ?room
        needs   (at ?room), (unseen ?work), (in-room ?work ?room), (time-left) >= (look-time ?work)
        does    not (unseen ?work), (time-left) -= (look-time ?work),
                (utility-so-far) += (utility ?work)

Names, the order of actions, parameters, arguments and conditions, and the way a comparison is
written do not matter. Any further condition or effect does: it makes another problem, about which
the museum's solvers would prove wrong things.

We try each way to give the actions and their parameters these roles. For each, we guess every
symbol from one place where it occurs, and then demand that the actions are exactly those above.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import permutations, product
from typing import NamedTuple, TypeVar

from museplan.base.numbers import Number
from museplan.families.museum.visit import Tour, Visit, Work
from museplan.pddl import Plan, Step, Task
from museplan.pddl.formula import (
    TRUE,
    Args,
    Arithmetic,
    Atom,
    Change,
    Comparison,
    Condition,
    Expression,
    Fluent,
    Not,
    Update,
    conjuncts,
    substitute,
)
from museplan.pddl.task import Action

T = TypeVar("T")

# The roles of the actions' parameters.
_FROM = "?from"
_TO = "?to"
_WORK = "?work"
_ROOM = "?room"


@dataclass(frozen=True)
class Match:
    """A task's visit, with what is needed to translate between its tours and the task's plans."""

    visit: Visit
    initial_utility: Number
    """The metric's value before any work is seen."""
    move: Step
    """The task's action for a move, with ?from and ?to as its arguments, in the task's order."""
    look: Step
    """The task's action for looking, with ?work and ?room as its arguments."""

    def plan(self, tour: Tour) -> Plan:
        """Return the plan that walks the tour, and sees each work on first entering its room."""
        chosen = set(tour.works)
        unseen_by_room: dict[str, list[str]] = {}
        for work in self.visit.works:
            if work.name in chosen:
                unseen_by_room.setdefault(work.room, []).append(work.name)

        steps = []
        previous_room = None
        for room in tour.walk:
            if previous_room is not None:
                steps.append(_ground(self.move, {_FROM: previous_room, _TO: room}))
            for name in unseen_by_room.pop(room, []):
                steps.append(_ground(self.look, {_WORK: name, _ROOM: room}))
            previous_room = room
        return tuple(steps)

    def stays(self, plan: Plan) -> list[tuple[str, list[str]]]:
        """Return each room that a valid plan enters, with the works it sees during that stay."""
        target_position = self.move.args.index(_TO)
        work_position = self.look.args.index(_WORK)

        works: list[str] = []
        stays = [(self.visit.start, works)]
        for step in plan:
            if step.action == self.move.action:
                works = []
                stays.append((step.args[target_position], works))
            else:
                works.append(step.args[work_position])
        return stays


def match(task: Task) -> Match | None:
    """Return the visit that the task is, or None if it is anything else."""
    if len(task.actions) != 2 or task.strata or task.is_temporal:
        return None
    if any(len(action.parameters) != 2 for action in task.actions):
        return None

    guesses = product(
        permutations(task.actions),
        permutations((_FROM, _TO)),
        permutations((_WORK, _ROOM)),
    )
    for (move, look), move_roles, look_roles in guesses:
        try:
            return _match(task, _with_roles(move, move_roles), _with_roles(look, look_roles))
        except _MismatchError:
            continue
    return None


class _MismatchError(Exception):
    """The task is no visit, at least with the roles that were guessed."""


class _MoveSymbols(NamedTuple):
    """What the task calls the parts of a move. The arguments are roles, in the task's order."""

    at: str
    connected: Atom
    time_left: Fluent
    move_time: Fluent


class _LookSymbols(NamedTuple):
    """What the task calls the parts of looking at a work."""

    unseen: Atom
    in_room: Atom
    look_time: Fluent
    utility: Fluent
    utility_so_far: Fluent


def _match(task: Task, move_action: Action, look_action: Action) -> Match:
    move = _move_symbols(move_action)
    look = _look_symbols(look_action, move)
    _require(task.maximises)
    _require(task.metric is not None and task.metric.expression == look.utility_so_far)

    (start,) = _only(task.facts.get(move.at, ()))
    end, required = _read_goal(task, move.at, look.unseen.name)
    visit = Visit(
        arcs=_read_arcs(task, move_action, move),
        works=_read_works(task, look_action, look, required),
        budget=_initial_value(task, move.time_left),
        start=start,
        end=end,
    )

    # With a negative time, the order of the steps would decide whether a tour fits the budget.
    times = [visit.budget, *visit.arcs.values()]
    times += [work.time for work in visit.works]
    _require(min(times) >= 0)

    initial_utility = _initial_value(task, look.utility_so_far)
    return Match(visit, initial_utility, _as_step(move_action), _as_step(look_action))


# The domain.


def _with_roles(action: Action, roles: Args) -> Action:
    """Return the action with its parameters renamed to the roles."""
    renaming = {}
    parameters = []
    for parameter, role in zip(action.parameters, roles, strict=True):
        renaming[parameter.name] = role
        parameters.append(replace(parameter, name=role))

    effects = []
    for effect in action.effects:
        _require(effect.condition == TRUE and not effect.variables)
        effects.append(replace(effect, change=substitute(effect.change, renaming)))

    precondition = substitute(action.precondition, renaming)
    return Action(action.name, tuple(parameters), precondition, tuple(effects))


def _move_symbols(action: Action) -> _MoveSymbols:
    # A move adds one fact and changes one number.
    changes = [effect.change for effect in action.effects]
    at = _only(change for change in changes if isinstance(change, Atom)).name
    spending = _only(change for change in changes if isinstance(change, Update))
    time_left = _fluent_of(spending.fluent)
    move_time = _fluent_of(spending.amount, _FROM, _TO)
    connected = _needed_atom(action, _FROM, _TO)

    conditions: list[Condition] = [
        Atom(at, (_FROM,)),
        connected,
        Comparison(">=", time_left, move_time),
    ]
    changes = [
        Not(Atom(at, (_FROM,))),
        Atom(at, (_TO,)),
        Update("decrease", time_left, move_time),
    ]
    _require_exactly(action, conditions, changes)
    return _MoveSymbols(at, connected, time_left, move_time)


def _look_symbols(action: Action, move: _MoveSymbols) -> _LookSymbols:
    # Looking changes two numbers: the time left, as a move does, and one other.
    updates = [update for _, update in action.updates()]
    spending = _only(update for update in updates if update.fluent == move.time_left)
    gaining = _only(update for update in updates if update.fluent != move.time_left)
    look_time = _fluent_of(spending.amount, _WORK)
    utility = _fluent_of(gaining.amount, _WORK)
    utility_so_far = _fluent_of(gaining.fluent)

    in_room = _needed_atom(action, _WORK, _ROOM)
    unseen = _needed_atom(action, _WORK)
    _require(unseen.name != move.at)

    conditions: list[Condition] = [
        Atom(move.at, (_ROOM,)),
        unseen,
        in_room,
        Comparison(">=", move.time_left, look_time),
    ]
    changes: list[Change] = [
        Not(unseen),
        Update("increase", utility_so_far, utility),
        Update("decrease", move.time_left, look_time),
    ]
    _require_exactly(action, conditions, changes)
    return _LookSymbols(unseen, in_room, look_time, utility, utility_so_far)


def _fluent_of(expression: Expression, *roles: str) -> Fluent:
    """Return the expression, which must be a function of just these roles, in any order."""
    if not isinstance(expression, Fluent):
        raise _MismatchError
    _require(sorted(expression.args) == sorted(roles))
    return expression


def _needed_atom(action: Action, *roles: str) -> Atom:
    """Return the precondition's one atom about just these roles, in any order."""
    atoms = [part for part in _conditions(action) if isinstance(part, Atom)]
    atom = _only(atom for atom in atoms if sorted(atom.args) == sorted(roles))
    _require(atom.name != "=")  # Equality holds without any facts, so we could not read it off.
    return atom


def _require_exactly(action: Action, conditions: list[Condition], changes: list[Change]) -> None:
    _require(_conditions(action) == set(conditions))
    _require({effect.change for effect in action.effects} == set(changes))
    # A repeated condition is harmless, but a repeated `decrease` counts twice.
    _require(len(action.effects) == len(changes))


def _conditions(action: Action) -> set[Condition]:
    return {_as_at_least(part) for part in conjuncts(action.precondition)}


def _as_at_least(condition: Condition) -> Condition:
    """Return any way of saying "large >= small" in that form, and other conditions unchanged."""
    match condition:
        case (
            Comparison("<=", small, large)
            | Not(Comparison(">", small, large))
            | Not(Comparison("<", large, small))
            | Comparison(">=", Arithmetic("-", (large, small)), 0)
        ):
            return Comparison(">=", large, small)
    return condition


# The problem.


def _read_goal(task: Task, at: str, unseen: str) -> tuple[str, set[str]]:
    """Return the end room and the required works. The goal may ask for nothing else."""
    ends = set()
    required = set()
    for part in conjuncts(task.goal):
        match part:
            case Atom(name, (room,)) if name == at:
                ends.add(room)
            case Not(Atom(name, (work,))) if name == unseen:
                # A work that counts as seen from the start needs no visit.
                if (work,) in task.facts.get(unseen, ()):
                    required.add(work)
            case _:
                raise _MismatchError
    return _only(ends), required


def _read_arcs(task: Task, action: Action, move: _MoveSymbols) -> dict[tuple[str, str], Number]:
    times = task.values.get(move.move_time.name, {})
    is_reversed = move.move_time.args != (_FROM, _TO)

    arcs = {}
    for tail, head in _read_pairs(task, action, move.connected, (_FROM, _TO)):
        args = (head, tail) if is_reversed else (tail, head)
        if args in times:  # Without a time, the move is never applicable.
            arcs[tail, head] = times[args]
    return arcs


def _read_works(
    task: Task, action: Action, look: _LookSymbols, required: set[str]
) -> tuple[Work, ...]:
    unseen = task.facts.get(look.unseen.name, set())
    utilities = task.values.get(look.utility.name, {})
    times = task.values.get(look.look_time.name, {})

    works = []
    for name, room in _read_pairs(task, action, look.in_room, (_WORK, _ROOM)):
        args = (name,)
        if args in unseen and args in utilities and args in times:  # Else it cannot be looked at.
            works.append(Work(name, room, utilities[args], times[args], name in required))

    names = {work.name for work in works}
    _require(len(names) == len(works))  # No work hangs in two rooms.
    _require(required <= names)  # A visit cannot say that a work is required but unseeable.
    return tuple(works)


def _read_pairs(task: Task, action: Action, atom: Atom, roles: Args) -> list[tuple[str, str]]:
    """Return the facts of a binary atom that fit the action's types, in the order of the roles."""
    types = {parameter.name: parameter.type for parameter in action.parameters}
    firsts = task.objects_of(types[roles[0]])
    seconds = task.objects_of(types[roles[1]])
    is_reversed = atom.args != roles

    pairs = []
    for args in task.facts.get(atom.name, ()):
        first, second = reversed(args) if is_reversed else args
        if first in firsts and second in seconds:
            pairs.append((first, second))

    # Facts are a set. Sorting them as the objects were declared makes every run the same.
    position = {name: number for number, name in enumerate(task.objects)}
    return sorted(pairs, key=lambda pair: (position[pair[0]], position[pair[1]]))


def _initial_value(task: Task, fluent: Fluent) -> Number:
    return _only(task.values.get(fluent.name, {}).values())


# Small tools.


def _require(holds: bool) -> None:
    if not holds:
        raise _MismatchError


def _only(candidates: Iterable[T]) -> T:
    """Return the one candidate. None or several are a mismatch."""
    found = list(candidates)
    _require(len(found) == 1)
    return found[0]


def _as_step(action: Action) -> Step:
    roles = tuple(parameter.name for parameter in action.parameters)
    return Step(action.name, roles)


def _ground(step: Step, objects_by_role: dict[str, str]) -> Step:
    args = tuple(objects_by_role[role] for role in step.args)
    return Step(step.action, args)
