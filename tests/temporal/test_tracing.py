"""Snapshots of temporal plans."""

from fractions import Fraction

import pytest

from museplan import InputError, trace, validate
from museplan.pddl import TimedStep
from tests.temporal.tiny_tasks import action, task_with

TASK = task_with(
    action(
        "a", "(over all (< (f) 9))", "(at start (p)) (at end (not (p))) (increase (f) (* #t 3))"
    ),
    "(:action b :effect (assign (g) 1))",
    init="(= (f) 0) (at 1.5 (q)) (at 7 (not (q)))",
)
PLAN = "1: (a) [2] 3: (b)"


def test_there_is_a_snapshot_for_each_happening():
    rows = [(s.number, s.time, s.added, s.deleted, dict(s.changed)) for s in trace(TASK, PLAN)]
    assert rows == [
        (0, 0, set(), set(), {}),
        (1, 1, {"(p)"}, set(), {}),
        (2, 1.5, {"(q)"}, set(), {"(f)": 1.5}),
        (3, 3, set(), {"(p)"}, {"(f)": 6, "(g)": 1}),
        (4, 7, set(), {"(q)"}, {}),
    ]


def test_a_snapshot_keeps_the_whole_state_of_its_time():
    snapshot = list(trace(TASK, PLAN))[2]
    assert snapshot.facts == {"(p)", "(q)"}
    assert dict(snapshot.values) == {"(f)": Fraction(3, 2)}


def test_a_snapshot_lists_its_events():
    a, b = TimedStep("a", (), 1, 2), TimedStep("b", (), 3)
    assert [(snapshot.step, snapshot.events) for snapshot in trace(TASK, PLAN)][:4] == [
        (None, ()),
        (a, (("start", a, 1),)),
        (None, (("timed initial", None, None),)),
        (a, (("end", a, 1), ("instant", b, 2))),
    ]


def test_a_trace_fails_with_the_validators_reason():
    plan = "1: (a) [2] 4: (a) [2]"
    with pytest.raises(InputError, match="at time 5, step 2") as caught:
        list(trace(TASK, plan))
    assert caught.value.cause == validate(TASK, plan).reason


def test_a_trace_takes_a_tolerance():
    assert list(trace(TASK, "1: (a) [2.01]", tolerance=0.1))[3].time == Fraction("3.01")
