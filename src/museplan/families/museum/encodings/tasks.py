"""Writes a sweep as a PDDL task, and reads a plan of that task as a tour.

The visitor is either entering a place, and must choose a stay, or leaving it, and must choose a
hop. The goal is to be entering the last place. The two domains differ only in the slack: one has
a numeric fluent, and the classical one has an object for each number of ticks.
"""

from collections.abc import Mapping
from dataclasses import replace

from museplan.base.numbers import Number
from museplan.families.museum.encodings.sweep import Sweep
from museplan.families.museum.instance import Solution
from museplan.pddl import Plan, Task, parse_task
from museplan.pddl.formula import Args, Atom, all_of

_NUMERIC_DOMAIN = """
(define (domain museum-sweep)
  (:types place option)
  (:predicates (entering ?p - place) (leaving ?p - place)
               (leads ?from ?to - place) (offers ?p - place ?o - option))
  (:functions (total-cost) (slack)
              (hop-ticks ?from ?to - place) (skipped ?from ?to - place)
              (stay-ticks ?o - option) (missed ?o - option))
  (:action hop
    :parameters (?from ?to - place)
    :precondition (and (leaving ?from) (leads ?from ?to) (>= (slack) (hop-ticks ?from ?to)))
    :effect (and (not (leaving ?from)) (entering ?to) (decrease (slack) (hop-ticks ?from ?to))
                 (increase (total-cost) (skipped ?from ?to))))
  (:action stay
    :parameters (?p - place ?o - option)
    :precondition (and (entering ?p) (offers ?p ?o) (>= (slack) (stay-ticks ?o)))
    :effect (and (not (entering ?p)) (leaving ?p) (decrease (slack) (stay-ticks ?o))
                 (increase (total-cost) (missed ?o)))))
"""

# A hop or a stay only runs up a debt of ticks, and `pay` takes it from the slack. If they did that
# themselves, there would be a ground action for each of them with each value of the slack.
_CLASSICAL_DOMAIN = """
(define (domain museum-sweep)
  (:types place option ticks)
  (:predicates (entering ?p - place) (leaving ?p - place)
               (slack ?t - ticks) (owing ?t - ticks) (paid) (minus ?a ?b ?rest - ticks)
               (leads ?from ?to - place ?t - ticks) (offers ?p - place ?o - option ?t - ticks))
  (:functions (total-cost) (skipped ?from ?to - place) (missed ?o - option))
  (:action hop
    :parameters (?from ?to - place ?t - ticks)
    :precondition (and (paid) (leaving ?from) (leads ?from ?to ?t))
    :effect (and (not (leaving ?from)) (entering ?to) (not (paid)) (owing ?t)
                 (increase (total-cost) (skipped ?from ?to))))
  (:action stay
    :parameters (?p - place ?o - option ?t - ticks)
    :precondition (and (paid) (entering ?p) (offers ?p ?o ?t))
    :effect (and (not (entering ?p)) (leaving ?p) (not (paid)) (owing ?t)
                 (increase (total-cost) (missed ?o))))
  (:action pay
    :parameters (?had ?t ?rest - ticks)
    :precondition (and (slack ?had) (owing ?t) (minus ?had ?t ?rest))
    :effect (and (not (slack ?had)) (slack ?rest) (not (owing ?t)) (paid))))
"""

_EMPTY_PROBLEM = """
(define (problem round) (:domain museum-sweep)
  (:init (= (total-cost) 0)) (:goal (and)) (:metric minimize (total-cost)))
"""


def numeric_task(sweep: Sweep) -> Task:
    """Return the sweep for a planner that reads numeric fluents, such as ENHSP."""
    hop_ticks: dict[Args, Number] = {}
    for hop in sweep.hops:
        hop_ticks[_place(hop.origin), _place(hop.target)] = hop.ticks

    offers: set[Args] = set()
    stay_ticks: dict[Args, Number] = {}
    for number, stay in enumerate(sweep.stays):
        offers.add((_place(stay.place), _option(number)))
        stay_ticks[(_option(number),)] = stay.ticks

    task = _task_without_time(sweep, _NUMERIC_DOMAIN)
    facts = {
        **task.facts,
        "leads": set(hop_ticks),
        "offers": offers,
    }
    values: dict[str, Mapping[Args, Number]] = {
        **task.values,
        "slack": {(): sweep.slack},
        "hop-ticks": hop_ticks,
        "stay-ticks": stay_ticks,
    }
    return replace(task, facts=facts, values=values)


def classical_task(sweep: Sweep) -> Task:
    """Return the sweep for a planner that reads only action costs, such as Fast Downward."""
    leads: set[Args] = set()
    for hop in sweep.hops:
        leads.add((_place(hop.origin), _place(hop.target), _ticks(hop.ticks)))

    offers: set[Args] = set()
    for number, stay in enumerate(sweep.stays):
        offers.add((_place(stay.place), _option(number), _ticks(stay.ticks)))

    task = _task_without_time(sweep, _CLASSICAL_DOMAIN)
    objects = dict(task.objects)
    for count in range(sweep.slack + 1):
        objects[_ticks(count)] = ("ticks",)
    facts = {
        **task.facts,
        "paid": {()},
        "slack": {(_ticks(sweep.slack),)},
        "minus": _subtraction_table(sweep),
        "leads": leads,
        "offers": offers,
    }
    goal = all_of([task.goal, Atom("paid")])  # The last hop must fit the slack too.
    return replace(task, objects=objects, facts=facts, goal=goal)


def decode(sweep: Sweep, plan: Plan) -> Solution:
    """Return the tour that a valid plan of either task stands for."""
    places = []
    stays = []
    for step in plan:
        # The second argument is a hop's target, or a stay's option.
        if step.action == "hop":
            places.append(_number_of(step.args[1]))
        elif step.action == "stay":
            stays.append(_number_of(step.args[1]))
    return sweep.solution(places, stays)


def _task_without_time(sweep: Sweep, domain: str) -> Task:
    """Return what both tasks share: the places, the stays' names, the costs and the goal."""
    objects = {}
    for place in range(len(sweep.rooms)):
        objects[_place(place)] = ("place",)

    missed: dict[Args, Number] = {}
    for number, stay in enumerate(sweep.stays):
        objects[_option(number)] = ("option",)
        missed[(_option(number),)] = stay.cost

    skipped: dict[Args, Number] = {}
    for hop in sweep.hops:
        skipped[_place(hop.origin), _place(hop.target)] = hop.cost

    last_place = len(sweep.rooms) - 1
    return replace(
        parse_task(domain, _EMPTY_PROBLEM),
        objects=objects,
        facts={"leaving": {(_place(0),)}},
        values={"total-cost": {(): 0}, "skipped": skipped, "missed": missed},
        goal=Atom("entering", (_place(last_place),)),
    )


def _subtraction_table(sweep: Sweep) -> set[Args]:
    """Return the facts (minus a b a-b), for each b that is ever owed and each a that covers it."""
    debts = {hop.ticks for hop in sweep.hops}
    debts |= {stay.ticks for stay in sweep.stays}
    names = [_ticks(count) for count in range(sweep.slack + 1)]

    table: set[Args] = set()
    for debt in debts:
        for slack in range(debt, sweep.slack + 1):
            table.add((names[slack], names[debt], names[slack - debt]))
    return table


# Each object's name is one letter and a number.


def _place(number: int) -> str:
    return f"p{number}"


def _option(number: int) -> str:
    return f"o{number}"


def _ticks(count: int) -> str:
    return f"t{count}"


def _number_of(name: str) -> int:
    return int(name[1:])
