"""A trip as a classical task with action costs, for planners that read no numbers.

A plan is a walk through the trip's time-expanded network, in which times, connections, unbroken
stays and appointments are already settled. Every route has a plan of the same scaled cost, and
every plan is a route, so proofs about this task hold for the trip. A sum of several stays would
need a number, so trips that limit one are refused.
"""

from dataclasses import replace
from functools import cache

from museplan.base.errors import UnsupportedError
from museplan.base.numbers import Number
from museplan.families.trips.model import Route, Trip
from museplan.families.trips.network import NO_NODE, Leg, Network
from museplan.families.trips.scaling import ScaledTrip
from museplan.pddl import Plan, Task, parse_task
from museplan.pddl.formula import Args, Atom, all_of

# A mark stands for an airport. Two dummy marks spare `fly` any conditional effects, which LM-cut
# does not take: `none`, which no goal or precondition reads, and `always`, which is never used up.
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
_PROBLEM = """
(define (problem trip) (:domain trip-network)
  (:init) (:goal (and)) (:metric minimize (total-cost)))
"""
_NONE = "none"
_ALWAYS = "always"
_END = "end"
"""The node after the last flight home."""
_FLIGHT_PREFIX = "f"


def classical_task(scaled: ScaledTrip) -> Task:
    """Return the classical task. Raises UnsupportedError if the trip limits a sum of stays."""
    trip = scaled.trip
    if trip.timed_destinations:
        raise UnsupportedError("its classical encoding has no most, split or wished stays")
    network = Network.of(trip)
    marks = {}
    for number, airport in enumerate(trip.airports):
        marks[airport] = f"a{number}"

    costs: dict[Args, Number] = {}
    for index, flight in enumerate(trip.flights):
        costs[(_flight(index),)] = scaled.flight_cost(flight)

    goals = [Atom("at", (_END,))]
    for destination in trip.destinations:
        goals.append(Atom("seen", (marks[destination],)))

    return replace(
        _template(),
        objects=_objects(trip, network, marks),
        facts=_facts(trip, network, marks),
        values={"cost": costs, "total-cost": {(): 0}},
        goal=all_of(goals),
    )


def route_of(plan: Plan) -> Route:
    """Return the route of the scaled trip that a plan of the classical task stands for."""
    names = [step.args[0] for step in plan if step.action == "fly"]
    return tuple(int(name.removeprefix(_FLIGHT_PREFIX)) for name in names)


def _objects(trip: Trip, network: Network, marks: dict[str, str]) -> dict[str, tuple[str]]:
    objects = {}
    # NO_NODE is an object too: it is the start if no flight can be taken from home.
    for node in range(NO_NODE, network.node_count):
        objects[_node(node)] = ("node",)
    objects[_END] = ("node",)
    for index in range(len(trip.flights)):
        objects[_flight(index)] = ("flight",)
    for mark in (_ALWAYS, _NONE, *marks.values()):
        objects[mark] = ("mark",)
    return objects


def _facts(trip: Trip, network: Network, marks: dict[str, str]) -> dict[str, set[Args]]:
    waits: set[Args] = set()
    for node, later in enumerate(network.next_node):
        if later != NO_NODE:
            waits.add((_node(node), _node(later)))

    unused: set[Args] = {(_ALWAYS,)}
    for airport, mark in marks.items():
        if airport in trip.only_once:
            unused.add((mark,))

    legs: set[Args] = set()
    for leg in network.legs:
        legs.update(_leg_facts(trip, leg, marks))

    return {
        "at": {(_node(network.start),)},
        "next": waits,
        "unused": unused,
        "leg": legs,
    }


def _leg_facts(trip: Trip, leg: Leg, marks: dict[str, str]) -> list[Args]:
    """Return a `leg` fact for each way to go on after landing."""
    airport = trip.flights[leg.flight].target
    if airport in trip.only_once:
        needs = uses = marks[airport]
    else:
        needs = _ALWAYS
        uses = _NONE

    # The mark that is seen on the way to each node. Where both nodes are one, the visit counts.
    arrivals = {}
    if leg.after_connection != NO_NODE:
        arrivals[_node(leg.after_connection)] = _NONE
    if leg.after_visit != NO_NODE:
        arrivals[_node(leg.after_visit)] = marks[airport]
    if leg.may_end:
        arrivals[_END] = _NONE

    flight = _flight(leg.flight)
    departure = _node(leg.departure)
    return [(flight, departure, node, sees, needs, uses) for node, sees in arrivals.items()]


def _node(number: int) -> str:
    return f"n{number}"


def _flight(index: int) -> str:
    return f"{_FLIGHT_PREFIX}{index}"


@cache
def _template() -> Task:
    return parse_task(_DOMAIN, _PROBLEM)
