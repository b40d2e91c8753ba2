"""A sweep in PDDL: with a numeric slack for ENHSP, and with objects for it for Fast Downward."""

from dataclasses import replace

from museplan.base.numbers import Number
from museplan.families.museum.encodings.sweep import Sweep
from museplan.families.museum.instance import Solution
from museplan.pddl import Plan, Task, parse_task
from museplan.pddl.formula import Args, Atom, all_of

_NUMERIC = """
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

# Paying in a step of its own keeps the ground actions to a sum, not a product, of hops and ticks.
_CLASSICAL = """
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

_PROBLEM = """
(define (problem round) (:domain museum-sweep)
  (:init (= (total-cost) 0)) (:goal (and)) (:metric minimize (total-cost)))
"""


def numeric_task(sweep: Sweep) -> Task:
    task = _common(sweep, _NUMERIC)
    hops = {(f"p{hop.origin}", f"p{hop.target}"): hop.ticks for hop in sweep.hops}
    offers = {(f"p{stay.place}", f"o{number}") for number, stay in enumerate(sweep.stays)}
    times: dict[str, dict[Args, Number]] = {
        "slack": {(): sweep.slack},
        "hop-ticks": dict(hops.items()),
        "stay-ticks": {(f"o{number}",): stay.ticks for number, stay in enumerate(sweep.stays)},
    }
    facts = {**task.facts, "leads": set(hops), "offers": offers}
    return replace(task, facts=facts, values={**task.values, **times})


def classical_task(sweep: Sweep) -> Task:
    task = _common(sweep, _CLASSICAL)
    amounts = {hop.ticks for hop in sweep.hops} | {stay.ticks for stay in sweep.stays}
    levels = range(sweep.slack + 1)
    facts: dict[str, set[Args]] = {
        "paid": {()},
        "slack": {(f"t{sweep.slack}",)},
        "minus": {(f"t{a}", f"t{b}", f"t{a - b}") for a in levels for b in amounts if a >= b},
        "leads": {(f"p{h.origin}", f"p{h.target}", f"t{h.ticks}") for h in sweep.hops},
        "offers": {(f"p{s.place}", f"o{n}", f"t{s.ticks}") for n, s in enumerate(sweep.stays)},
    }
    return replace(
        task,
        objects={**task.objects, **{f"t{level}": ("ticks",) for level in levels}},
        facts={**task.facts, **facts},
        goal=all_of([task.goal, Atom("paid")]),
    )


def decode(sweep: Sweep, plan: Plan) -> Solution:
    """The tour that a valid plan of either task stands for."""
    places = [int(step.args[1][1:]) for step in plan if step.action == "hop"]
    return sweep.solution(places, [int(step.args[1][1:]) for step in plan if step.action == "stay"])


def _common(sweep: Sweep, domain: str) -> Task:
    places = {f"p{place}": ("place",) for place in range(len(sweep.rooms))}
    options = {f"o{number}": ("option",) for number in range(len(sweep.stays))}
    return replace(
        parse_task(domain, _PROBLEM),
        objects={**places, **options},
        facts={"leaving": {("p0",)}},
        values={
            "total-cost": {(): 0},
            "skipped": {(f"p{hop.origin}", f"p{hop.target}"): hop.cost for hop in sweep.hops},
            "missed": {(f"o{number}",): stay.cost for number, stay in enumerate(sweep.stays)},
        },
        goal=Atom("entering", (f"p{len(sweep.rooms) - 1}",)),
    )
