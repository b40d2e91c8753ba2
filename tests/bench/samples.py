"""Records and suites that the benchmark tests share."""

from museplan.bench import Record
from museplan.bench.records import Manifest
from museplan.bench.report.runs import RunSummary
from museplan.bench.store import Store

# One run of half a second. `greedy` finds 15 on the toy, whose optimum is 16.
QUICK = "instances: {recipe: toy}\nplanners: [greedy]\n"

# A task whose best plan is (light) (wait), and a planner that is a script with a helper.
LAMP_DOMAIN = """(define (domain lamp) (:predicates (lit) (warm))
  (:action light :effect (lit)) (:action wait :precondition (lit) :effect (warm)))"""
LAMP_PROBLEM = "(define (problem p) (:domain lamp) (:init) (:goal (warm)))"
OWN_PLANNER = {
    "lamp/domain.pddl": LAMP_DOMAIN,
    "lamp/p1.pddl": LAMP_PROBLEM,
    "mine.sh": '#!/bin/sh\nexec "$(dirname "$0")/bin/search" "$@"\n',
    "bin/search": '#!/bin/sh\necho "(light) (light) (wait)" > "$2"\necho "seen 1$3 states"\n',
}
OWN_SUITE = r"""
instances: {path: lamp}
planners:
  - name: mine
    command: ./mine.sh {problem} {plan} {seed}
    patterns: {expansions: 'seen (\d+)'}
"""

ON_THE_GRID = "paper/small-t015-unif-null0-master0-x1"


def run(configuration, value, status="solved", **fields):
    """The record of a run that found its plan, if it has one, after 10 of its 100 seconds."""
    defaults = {
        "instance": ON_THE_GRID,
        "planner": configuration,
        "seed": 0,
        "group": "paper",
        "maximise": True,
        "time_limit": 100,
        "memory_limit": 100,
        "input_hash": "hash",
        "ended": status,
        "improvements": [] if value is None else [(10, value)],
    }
    return Record(configuration=configuration, value=value, status=status, **defaults | fields)


def summarised(*args, **fields):
    """What a report keeps of such a record."""
    return RunSummary.of(run(*args, **fields))


def stored(folder, records, skipped=None):
    """A results folder that holds these records."""
    runs = {record.key: record.input_hash for record in records}
    store = Store(folder)
    with store.claim(Manifest(suite="mine", runs=runs, skipped=skipped or {})):
        for record in records:
            store.add(record)
    return store
