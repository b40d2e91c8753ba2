"""The trip domain for stays that are counted in nights.

The shipped domain measures a stay from the time of landing to the time of leaving. In this variant
each flight also gives both times as `Trip.stay_time` counts them, and stays are measured by those.
"""

from dataclasses import replace
from functools import cache

from museplan.base.library import shipped
from museplan.base.text import read_text
from museplan.pddl import Task, parse_task

_NAME = "trip-nights"

# Each passage of domains/trip/domain.pddl that changes, and what it becomes.
_CHANGES = {
    "(domain trip)": f"(domain {_NAME})",
    "(price ?f - flight)": """
        (price ?f - flight) (ends-stay ?f - flight) (starts-stay ?f - flight) (stay-started)""",
    "(>= (departs ?f) (staying))": "(>= (ends-stay ?f) (staying))",
    # The next airport may count in another way, so the end of this stay must not carry over.
    "(increase (stayed ?from) (- (departs ?f) (landed)))": """
        (increase (stayed ?from) (- (ends-stay ?f) (stay-started)))
        (assign (stay-started) (starts-stay ?f))
        (assign (staying) 0)""",
    "(+ (landed) (least-stay ?a))": "(+ (stay-started) (least-stay ?a))",
}


@cache
def nights_domain() -> Task:
    """Return an empty task of the variant."""
    text = read_text(shipped("domains") / "trip" / "domain.pddl")
    for passage, changed in _CHANGES.items():
        assert text.count(passage) == 1, passage
        text = text.replace(passage, changed)
    task = parse_task(text, f"(define (problem trip) (:domain {_NAME}) (:init) (:goal (and)))")
    return replace(task, domain_file=None, problem_file=None)  # No user has written these lines.
