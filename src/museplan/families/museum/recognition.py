"""Recognises the museum domain by its structure.

Names, the order of actions, parameters, arguments and conditions, and the way a comparison is
written do not matter. Any further condition or effect does: it makes another problem, for which
the encodings and solvers would be wrong.
"""

from dataclasses import dataclass, replace
from itertools import permutations
from typing import TypeVar

from museplan.base.numbers import Number
from museplan.families.museum.visit import Tour, Visit, Work
from museplan.pddl import Plan, Step, Task
from museplan.pddl.formula import (
    TRUE,
    Args,
    Arithmetic,
    Atom,
    Comparison,
    Condition,
    Fluent,
    Not,
    Update,
    conjuncts,
    substitute,
)
from museplan.pddl.task import Action

T = TypeVar("T")


@dataclass(frozen=True)
class Match:
    """A task seen as a visit, and how to say a tour in the task's words."""

    visit: Visit
    initial_utility: Number
    move: Step
    """With the arguments ?from and ?to."""
    look: Step
    """With the arguments ?work and ?room."""

    def plan(self, tour: Tour) -> Plan:
        chosen, waiting = set(tour.works), dict[str, list[str]]()
        for work in self.visit.works:
            if work.name in chosen:
                waiting.setdefault(work.room, []).append(work.name)
        steps = []
        for position, room in enumerate(tour.walk):
            if position:
                steps.append(_fill(self.move, {"?from": tour.walk[position - 1], "?to": room}))
            steps += [_fill(self.look, {"?work": w, "?room": room}) for w in waiting.pop(room, [])]
        return tuple(steps)

    def stays(self, plan: Plan) -> list[tuple[str, list[str]]]:
        """Each room that a valid plan enters, with the works it looks at during that stay."""
        stays: list[tuple[str, list[str]]] = [(self.visit.start, [])]
        for step in plan:
            if step.action == self.move.action:
                stays.append((step.args[self.move.args.index("?to")], []))
            else:
                stays[-1][1].append(step.args[self.look.args.index("?work")])
        return stays


class _MismatchError(Exception):
    pass


def match(task: Task) -> Match | None:
    """The visit that the task is, or None if it is anything else."""
    if len(task.actions) != 2 or task.strata or any(len(a.parameters) != 2 for a in task.actions):
        return None
    for move, look in permutations(task.actions):
        for move_roles in permutations(("?from", "?to")):
            for look_roles in permutations(("?work", "?room")):
                try:
                    return _match(task, _cast(move, move_roles), _cast(look, look_roles))
                except _MismatchError:
                    continue
    return None


def _match(task: Task, move: Action, look: Action) -> Match:
    at = _only([e.change for e in move.effects if isinstance(e.change, Atom)]).name
    spend = _only([update for _, update in move.updates()])
    left, walking = spend.fluent, spend.amount
    link = _only([c for c in _conditions(move) if isinstance(c, Atom) and c.name != at])
    _require(
        _is_fluent(left) and _is_fluent(walking, "?from", "?to") and _has(link, "?from", "?to")
    )
    _require_exactly(
        move,
        {Atom(at, ("?from",)), link, Comparison(">=", left, walking)},
        [Not(Atom(at, ("?from",))), Atom(at, ("?to",)), Update("decrease", left, walking)],
    )
    gain = _only([update for _, update in look.updates() if update.fluent != left])
    looking = _only([update for _, update in look.updates() if update.fluent == left]).amount
    atoms = [c for c in _conditions(look) if isinstance(c, Atom) and c.name != at]
    unseen = _only([atom for atom in atoms if _has(atom, "?work")])
    inroom = _only([atom for atom in atoms if _has(atom, "?work", "?room")])
    _require(
        _is_fluent(gain.fluent)
        and _is_fluent(gain.amount, "?work")
        and _is_fluent(looking, "?work")
    )
    _require_exactly(
        look,
        {Atom(at, ("?room",)), unseen, inroom, Comparison(">=", left, looking)},
        [
            Not(unseen),
            Update("increase", gain.fluent, gain.amount),
            Update("decrease", left, looking),
        ],
    )
    _require(task.metric is not None and task.maximises and task.metric.expression == gain.fluent)
    assert (
        isinstance(walking, Fluent)
        and isinstance(looking, Fluent)
        and isinstance(gain.amount, Fluent)
    )
    end, required = _goal(task, at, unseen.name)
    visit = Visit(
        arcs=_arcs(task, move, link, walking),
        works=_works(task, look, inroom, unseen.name, gain.amount.name, looking.name, required),
        budget=_only(list(task.values.get(left.name, {}).values())),
        start=_only(list(task.facts.get(at, ())))[0],
        end=end,
    )
    _require(min([visit.budget, *visit.arcs.values(), *(work.time for work in visit.works)]) >= 0)
    initial = _only(list(task.values.get(gain.fluent.name, {}).values()))
    return Match(visit, initial, _step(move), _step(look))


def _goal(task: Task, at: str, unseen: str) -> tuple[str, set[str]]:
    ends, required = set(), set()
    for part in conjuncts(task.goal):
        match part:
            case Atom(name, (room,)) if name == at:
                ends.add(room)
            case Not(Atom(name, (work,))) if name == unseen:
                required.add(work)
            case _:
                raise _MismatchError
    return _only(list(ends)), {work for work in required if (work,) in task.facts.get(unseen, ())}


def _arcs(task: Task, move: Action, link: Atom, time: Fluent) -> dict[tuple[str, str], Number]:
    times, arcs = task.values.get(time.name, {}), {}
    for one, other in _pairs(task, move, link, ("?from", "?to")):
        value = times.get((one, other) if time.args[0] == "?from" else (other, one))
        if value is not None:
            arcs[one, other] = value
    return arcs


def _works(
    task: Task, look: Action, inroom: Atom, unseen: str, utility: str, time: str, required: set[str]
) -> tuple[Work, ...]:
    utilities, times = task.values.get(utility, {}), task.values.get(time, {})
    waiting = task.facts.get(unseen, set())
    works = tuple(
        Work(name, room, utilities[name,], times[name,], name in required)
        for name, room in _pairs(task, look, inroom, ("?work", "?room"))
        if (name,) in waiting and (name,) in utilities and (name,) in times
    )
    names = {work.name for work in works}
    _require(len(names) == len(works) and required <= names)  # Each work hangs in one room.
    return works


def _pairs(task: Task, action: Action, atom: Atom, roles: Args) -> list[tuple[str, str]]:
    """The atom's facts that fit the action's types, as pairs in the order of the roles."""
    types = {parameter.name: task.objects_of(parameter.type) for parameter in action.parameters}
    first, second = types[roles[0]], types[roles[1]]
    pairs = ((a, b) if atom.args == roles else (b, a) for a, b in task.facts.get(atom.name, ()))
    order = {name: number for number, name in enumerate(task.objects)}
    fitting = [(a, b) for a, b in pairs if a in first and b in second]
    return sorted(fitting, key=lambda pair: (order[pair[0]], order[pair[1]]))


def _cast(action: Action, roles: Args) -> Action:
    """The action with its parameters named after the roles."""
    _require(all(effect.condition == TRUE and not effect.variables for effect in action.effects))
    binding = {p.name: role for p, role in zip(action.parameters, roles, strict=True)}
    return Action(
        action.name,
        tuple(replace(parameter, name=binding[parameter.name]) for parameter in action.parameters),
        substitute(action.precondition, binding),
        tuple(replace(e, change=substitute(e.change, binding)) for e in action.effects),
    )


def _conditions(action: Action) -> set[Condition]:
    return set(map(_as_at_least, conjuncts(action.precondition)))


def _as_at_least(condition: Condition) -> Condition:
    match condition:
        case Comparison("<=", small, large) | Not(Comparison(">", small, large)):
            return Comparison(">=", large, small)
        case Not(Comparison("<", large, small)):
            return Comparison(">=", large, small)
        case Comparison(">=", Arithmetic("-", (large, small)), 0):
            return Comparison(">=", large, small)
    return condition


def _require_exactly(action: Action, conditions: set[Condition], changes: list[object]) -> None:
    _require(_conditions(action) == conditions and len(action.effects) == len(changes))
    _require({effect.change for effect in action.effects} == set(changes))


def _is_fluent(expression: object, *roles: str) -> bool:
    return isinstance(expression, Fluent) and _has(expression, *roles)


def _has(application: Atom | Fluent, *roles: str) -> bool:
    return application.name != "=" and sorted(application.args) == sorted(roles)


def _require(holds: bool) -> None:
    if not holds:
        raise _MismatchError


def _only(items: list[T]) -> T:
    _require(len(items) == 1)
    return items[0]


def _step(action: Action) -> Step:
    return Step(action.name, tuple(parameter.name for parameter in action.parameters))


def _fill(step: Step, binding: dict[str, str]) -> Step:
    return Step(step.action, tuple(binding[role] for role in step.args))
