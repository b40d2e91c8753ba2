"""Records and suites that the benchmark tests share."""

from museplan.bench import Record
from museplan.bench.records import Manifest
from museplan.bench.store import Store

# One run of half a second. `greedy` finds 15 on the toy, whose optimum is 16.
QUICK = "instances: {recipe: toy}\nplanners: [greedy]\n"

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


def stored(folder, records, skipped=None):
    """A results folder that holds these records."""
    runs = {record.key: record.input_hash for record in records}
    store = Store(folder)
    with store.claim(Manifest(suite="mine", runs=runs, skipped=skipped or {})):
        for record in records:
            store.add(record)
    return store
