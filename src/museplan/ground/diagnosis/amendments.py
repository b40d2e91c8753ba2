"""The single changes to a problem that would meet a subgoal from the start."""

from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import count
from math import ceil
from statistics import median_low

from museplan.base.numbers import Number, size
from museplan.ground.diagnosis.subgoals import SomeObject, Subgoal
from museplan.pddl.formula import Atom, Comparison, Fluent, Not, walk
from museplan.pddl.task import Task
from museplan.pddl.writer import text

_GENEROUS_FACTOR = 100


@dataclass(frozen=True)
class Amendment:
    task: Task
    """The task after the change."""
    description: str
    """Such as "adding (road ash elm) to :init"."""
    section: str = ":init"


def amendments(task: Task, subgoal: Subgoal) -> list[Amendment]:
    """Return the changes worth trying, the most natural first. A comparison has none."""
    match subgoal:
        case Atom(name) | Not(Atom(name)) if name == "=" or name in task.derived_predicates:
            return []
        case Atom(name, args):
            facts = {**task.facts, name: {*task.facts.get(name, ()), args}}
            return [Amendment(replace(task, facts=facts), f"adding {text(subgoal)} to :init")]
        case Not(Atom(name, args) as fact):
            facts = {**task.facts, name: task.facts.get(name, set()) - {args}}
            return [Amendment(replace(task, facts=facts), f"removing {text(fact)} from :init")]
        case Fluent():
            return [_value_added(task, subgoal, value) for value in _guesses(task, subgoal)]
        case SomeObject((type_name, *_)):
            return [_object_added(task, type_name)]
    return []


def with_value(task: Task, fluent: Fluent, value: Number) -> Task:
    """Return the task in which a ground fluent starts with this value."""
    table = {**task.values.get(fluent.name, {}), fluent.args: value}
    return replace(task, values={**task.values, fluent.name: table})


def _value_added(task: Task, fluent: Fluent, value: Number) -> Amendment:
    written = text(Comparison("=", fluent, value))
    return Amendment(with_value(task, fluent, value), f"adding {written} to :init")


def numbers_in(task: Task) -> set[Number]:
    """Return every number of :init and of the formulas, with 1."""
    numbers: set[Number] = {1}
    for table in task.values.values():
        numbers.update(table.values())
    numbers.update(timed.time for timed in task.timed_initials)
    for formula in task.formulas():
        for node in walk(formula):
            if isinstance(node, int | Fraction):
                numbers.add(node)
    return numbers


def generous_amount(task: Task) -> int:
    """Return an amount that is far more than any plan of a sensible length would need."""
    return _GENEROUS_FACTOR * _largest_number(task)


def _largest_number(task: Task) -> int:
    return ceil(max(map(size, numbers_in(task))))


def _guesses(task: Task, fluent: Fluent) -> list[Number]:
    """Return values for a fluent that has none. The rest of its table is the best guide."""
    table = task.values.get(fluent.name, {})
    guesses: list[Number] = []
    way_back = fluent.args[::-1]
    if way_back in table:
        guesses.append(table[way_back])
    if table:
        guesses += [median_low(table.values()), min(table.values()), max(table.values())]

    # What changes is mostly a counter, and 0 for what does not could make a step free.
    guesses += [0, 1] if fluent.name in task.changed_functions else [1, 0]
    largest = _largest_number(task)
    guesses += [largest, 10 * largest, generous_amount(task)]
    return list(dict.fromkeys(guesses))


def _object_added(task: Task, type_name: str) -> Amendment:
    names = (f"{type_name}{number}" for number in count(1))
    name = next(each for each in names if each not in task.objects)
    amended = replace(task, objects={**task.objects, name: (type_name,)})
    return Amendment(amended, f"adding '{name} - {type_name}' to :objects", ":objects")
