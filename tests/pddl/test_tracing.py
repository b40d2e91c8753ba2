"""Stepping through a plan."""

import pickle
from dataclasses import FrozenInstanceError
from fractions import Fraction

import pytest

from museplan import InputError, Step, validate
from museplan.pddl import trace
from tests.support import task_of

TRUCK = task_of(
    """(:predicates (at ?p) (road ?from ?to) (home ?p) (away) (dirty))
    (:functions (fuel) (length ?from ?to) (last-leg))
    (:derived (away) (exists (?p) (and (at ?p) (not (home ?p)))))
    (:action drive :parameters (?from ?to)
      :precondition (and (at ?from) (road ?from ?to) (>= (fuel) (length ?from ?to)))
      :effect (and (not (at ?from)) (at ?to) (not (dirty))
                   (decrease (fuel) (length ?from ?to)) (assign (last-leg) (length ?from ?to))))""",
    """(:objects a b)
    (:init (at a) (home a) (road a b) (road b a) (road b b)
           (= (fuel) 4) (= (length a b) 1.5) (= (length b a) 1.5) (= (length b b) 0))
    (:goal (at b))""",
)
STATIC_FACTS = {"(home a)", "(road a b)", "(road b a)", "(road b b)"}


def test_the_first_snapshot_is_the_initial_state():
    (start,) = trace(TRUCK, [])
    assert (start.number, start.step) == (0, None)
    assert start.facts == {"(at a)", *STATIC_FACTS}
    assert start.values == {
        "(fuel)": 4,
        "(length a b)": Fraction(3, 2),
        "(length b a)": Fraction(3, 2),
        "(length b b)": 0,
    }
    assert not (start.added or start.deleted or start.changed)


def test_a_snapshot_shows_the_step_and_what_it_changed():
    _, after = trace(TRUCK, "(drive a b)")
    assert (after.number, after.step) == (1, Step("drive", ("a", "b")))
    assert after.added == {"(at b)", "(away)"}
    assert after.deleted == {"(at a)"}
    assert after.changed == {"(fuel)": Fraction(5, 2), "(last-leg)": Fraction(3, 2)}


def test_a_derived_fact_that_stops_holding_counts_as_deleted():
    *_, back_home = trace(TRUCK, "(drive a b) (drive b a)")
    assert back_home.deleted == {"(at b)", "(away)"}


def test_effects_that_change_nothing_are_not_reported():
    *_, after_loop = trace(TRUCK, "(drive a b) (drive b b)")
    assert not (after_loop.added or after_loop.deleted)
    assert after_loop.changed == {"(last-leg)": 0}


def test_later_steps_leave_earlier_snapshots_alone():
    snapshots = list(trace(TRUCK, "(drive a b) (drive b a)"))
    assert [each.values["(fuel)"] for each in snapshots] == [4, Fraction(5, 2), 1]
    assert [each.facts - STATIC_FACTS for each in snapshots] == [
        {"(at a)"},
        {"(at b)", "(away)"},
        {"(at a)"},
    ]


def test_a_snapshot_cannot_be_changed():
    (start,) = trace(TRUCK, [])
    with pytest.raises(FrozenInstanceError):
        start.number = 1
    with pytest.raises(TypeError):
        start.values["(fuel)"] = 9


def test_a_snapshot_can_be_pickled_and_hashed():
    _, after = trace(TRUCK, "(drive a b)")
    assert pickle.loads(pickle.dumps(after)) in {after}


def test_an_inapplicable_step_ends_the_trace_with_the_validators_reason():
    plan = "(drive a b) (drive b a) (drive a b)"
    snapshots = trace(TRUCK, plan)
    assert [next(snapshots).number for _ in range(3)] == [0, 1, 2]
    with pytest.raises(InputError, match=r"^step 3") as raised:
        next(snapshots)
    assert str(raised.value) == validate(TRUCK, plan).reason


def test_what_is_no_plan_is_refused_before_the_first_snapshot():
    with pytest.raises(InputError, match="not None"):
        trace(TRUCK, None)
