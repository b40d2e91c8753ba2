"""Finds the trip in a task. The match counts only if encoding that trip gives the task back."""

from museplan.base.numbers import Number
from museplan.families.trips.model import Appointment, Criteria, Flight, Span, Trip
from museplan.families.trips.pddl import MEASURES, Encoding, domain
from museplan.pddl import Task
from museplan.pddl.formula import Atom, Comparison, Fluent, conjuncts
from museplan.pddl.metric import linear_loss
from museplan.pddl.sameness import same_domain, same_problem


def match(task: Task) -> Encoding | None:
    if not same_domain(task, domain()):
        return None
    try:
        trip, appointments = _read(task)
    except (KeyError, ValueError):
        return None
    if not _is_regular(task, trip):
        return None
    encoding = Encoding(trip, appointments)
    return encoding if same_problem(task, encoding.task()) else None


def _read(task: Task) -> tuple[Trip, tuple[str, ...]]:
    def number(function: str, *args: str) -> Number:
        return task.values[function][args]

    def marked(predicate: str) -> list[str]:
        return sorted(name for (name,) in task.facts.get(predicate, ()))

    (home,), goals, loss = marked("at"), conjuncts(task.goal), linear_loss(task) or {}
    routes = {name: ends for name, *ends in task.facts["route"]}
    flights = tuple(
        Flight(
            f, routes[f][0], routes[f][1], *(number(n, f) for n in ("departs", "arrives", "price"))
        )
        for f in task.objects_of(("flight",))
    )
    totals: dict[str, Span] = {}
    for goal in goals:
        if isinstance(goal, Comparison) and isinstance(goal.left, Fluent):
            (place,), side = goal.left.args, {">=": "least", "<=": "most"}[goal.operator]
            if isinstance(goal.right, Number):
                totals[place] = totals.get(place, Span())._replace(**{side: goal.right})
    visited = [goal.args[0] for goal in goals if isinstance(goal, Atom) and goal.name == "visited"]
    venues = dict(sorted((name, place) for name, place in task.facts.get("venue", ())))
    trip = Trip(
        home,
        tuple(dict.fromkeys(place for place in visited if place != home)),
        number("deadline"),
        flights,
        connection={place: time for (place,), time in task.values["connection"].items()},
        stays={place: number("least-stay", place) for place in marked("needs-stay")},
        totals=totals,
        wishes={
            place: Span(number("wished-least", place), number("wished-most", place))
            for place in marked("wished")
        },
        appointments=tuple(
            Appointment(place, number("starts", name), number("ends", name))
            for name, place in venues.items()
        ),
        once=frozenset(marked("only-once")),
        weights=Criteria(*(loss.get(fluent, 0) for fluent in MEASURES)),
    )
    return trip, tuple(venues)


def _is_regular(task: Task, trip: Trip) -> bool:
    """Whether it meets all that the solvers assume."""
    limits = [limit for span in trip.totals.values() for limit in span if limit]
    numbers = [number for table in task.values.values() for number in table.values()]
    return (
        min(*numbers, *limits, *trip.weights) >= 0
        and all(f.departs < f.arrives and f.origin != f.target for f in trip.flights)
        and all(date.starts <= date.ends for date in trip.appointments)
        and {*trip.stays, *trip.metered} <= set(trip.destinations)
    )
