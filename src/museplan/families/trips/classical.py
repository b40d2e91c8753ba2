"""A trip as a classical task with action costs: the walk through its time-expanded network.

Every route has a plan of the same cost, and every plan is a route. Sums of stays cannot be held.
"""

from dataclasses import replace
from functools import cache

from museplan.base.errors import UnsupportedError
from museplan.families.trips.model import Route
from museplan.families.trips.network import NOWHERE, Network
from museplan.families.trips.whole import Whole
from museplan.pddl import Plan, Task, parse_task
from museplan.pddl.formula import Args, Atom, all_of

# A leg that visits nothing marks `none`, and one that may land again uses up `none`.
_DOMAIN = """
(define (domain trip-network)
  (:requirements :typing :action-costs)
  (:types node flight mark)
  (:predicates (at ?n - node) (next ?n ?later - node) (seen ?m - mark) (unused ?m - mark)
               (leg ?f - flight ?from ?to - node ?sees ?needs ?uses - mark))
  (:functions (cost ?f - flight) (total-cost))
  (:action wait :parameters (?n ?later - node)
    :precondition (and (at ?n) (next ?n ?later))
    :effect (and (not (at ?n)) (at ?later)))
  (:action fly :parameters (?f - flight ?from ?to - node ?sees ?needs ?uses - mark)
    :precondition (and (at ?from) (unused ?needs) (leg ?f ?from ?to ?sees ?needs ?uses))
    :effect (and (not (at ?from)) (at ?to) (seen ?sees) (not (unused ?uses))
                 (increase (total-cost) (cost ?f)))))
"""
_PROBLEM = "(define (problem trip) (:domain trip-network) (:init) (:goal (and)) (:metric minimize (total-cost)))"  # noqa: E501


def classical_task(whole: Whole) -> Task:
    trip = whole.trip
    if trip.metered:
        raise UnsupportedError("its classical encoding has no most, split or wished stays")
    network = Network.of(trip)
    marks = {place: f"a{number}" for number, place in enumerate(trip.airports)}
    legs: set[Args] = set()
    for leg in network.legs:
        place = trip.flights[leg.flight].target
        lock = (marks[place],) * 2 if place in trip.once else ("always", "none")
        ends = {f"n{leg.passing}": "none", f"n{leg.staying}": marks[place]}
        ends |= {"end": "none"} if leg.may_end else {}
        ends.pop(f"n{NOWHERE}", None)
        legs |= {(f"f{leg.flight}", f"n{leg.node}", *end, *lock) for end in ends.items()}
    costs = {(f"f{i}",): whole.flight_cost(flight) for i, flight in enumerate(trip.flights)}
    objects = {f"n{node}": ("node",) for node in range(NOWHERE, len(network.wait))}
    objects |= {"end": ("node",), **{name: ("flight",) for (name,) in costs}}
    objects |= dict.fromkeys(("always", "none", *marks.values()), ("mark",))
    seen = [Atom("seen", (marks[place],)) for place in trip.destinations]
    return replace(
        _template(),
        objects=objects,
        facts={
            "at": {(f"n{network.start}",)},
            "next": {(f"n{n}", f"n{later}") for n, later in enumerate(network.wait) if later > n},
            "unused": {("always",), *((marks[a],) for a in marks if a in trip.once)},
            "leg": legs,
        },
        values={"cost": dict(costs.items()), "total-cost": {(): 0}},
        goal=all_of([Atom("at", ("end",)), *seen]),
    )


def route_of(plan: Plan) -> Route:
    return tuple(int(step.args[0][1:]) for step in plan if step.action == "fly")


@cache
def _template() -> Task:
    return parse_task(_DOMAIN, _PROBLEM)
