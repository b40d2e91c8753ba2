"""Our validator against VAL: on random tasks, and in each way in which it differs on purpose."""

from collections import Counter
from fractions import Fraction
from random import Random

import pytest

from museplan import read_task, validate
from museplan.pddl import parse_plan
from tests.support import task_of, write_task
from tests.temporal.random_tasks import plans_and_mutations, random_task
from tests.temporal.tiny_tasks import action, task_with
from tests.temporal.val import IS_INSTALLED, ask_val, compare

pytestmark = pytest.mark.skipif(not IS_INSTALLED, reason="VAL is not installed")


def test_val_agrees_on_random_tasks_as_we_write_them(tmp_path):
    outcomes = Counter()
    for seed in range(40):
        task = random_task(seed)
        files = write_task(task, tmp_path)
        for plan in filter(None, plans_and_mutations(task, Random(seed))):
            outcome = compare(task, plan, ask_val(*files, plan, tmp_path))
            assert outcome != "unexplained", (seed, plan)
            outcomes[outcome, validate(task, plan).valid] += 1
    assert outcomes["agreed", True] > 250
    assert outcomes["agreed", False] > 250


ONE = "0: (a) [2]"
BOTH = "0: (a) [2] 0: (b) [2]"
WITH_P = "(p) (= (f) 0)"
COUNT = "(at end (increase (f) 1))"
INVALID = None


def draining(rate):
    """A task whose (f) reaches 0 after 5 units of time."""
    drain = action(
        "a", "(over all (>= (f) 0))", f"(decrease (f) (* #t {rate}))", "(>= ?duration 0)"
    )
    return task_with(drain, init=f"(= (f) {5 * rate})", metric=None)


# Each case has a task, a plan, our value and VAL's.
DIFFERENCES = {
    "a comparison that is nearly true": (
        task_with(action("a", "(at start (>= (f) 0.00005))")),
        ONE,
        INVALID,
        0,
    ),
    "a strict comparison of equal sides": (
        task_with(action("a", "(at start (> (f) 0))")),
        ONE,
        INVALID,
        0,
    ),
    "a duration that is off by just the tolerance": (
        task_with(action()),
        "0: (a) [2.0001]",
        0,
        INVALID,
    ),
    "a slow overshoot": (draining(1), "0: (a) [5.00009]", Fraction("5.00009"), INVALID),
    "a fast overshoot": (draining(10), "0: (a) [5.00004]", INVALID, 1),
    "the condition of an effect that does not happen": (
        task_with(
            action("a", effect="(at start (when (p) (q)))"), action("b", effect="(at start (p))")
        ),
        BOTH,
        INVALID,
        0,
    ),
    "two uses by one event": (
        task_with(
            action("a", "(at start (>= (f) 0))", "(at start (increase (f) 1))"),
            action("b", effect="(at start (increase (f) 1))"),
        ),
        BOTH,
        INVALID,
        2,
    ),
    "at end in a spanning when": (
        task_with(action(effect=f"(when (and (at start (p)) (at end (q))) {COUNT})"), init=WITH_P),
        ONE,
        0,
        1,
    ),
    "a spanning when and its own step": (
        task_with(
            action(effect=f"(at start (not (p))) (when (at start (p)) {COUNT})"),
            action("b"),
            init=WITH_P,
        ),
        BOTH,
        1,
        INVALID,
    ),
    "one value assigned twice": (
        task_with(action(effect="(at end (assign (f) 1)) (at end (assign (f) 1))")),
        ONE,
        1,
        INVALID,
    ),
    "a required fact added twice": (
        task_with(
            action("a", "(at start (p))", "(at start (p)) (at start (p))"), action("b"), init=WITH_P
        ),
        BOTH,
        0,
        INVALID,
    ),
    "steps of no duration in a long plan": (
        task_with(
            action("a", "(over all (p))", duration="(= ?duration 0)"),
            action("b", effect="(at end (not (p)))"),
            action("c"),
            init=WITH_P,
        ),
        "".join(f"{time}: (a) [0] " for time in range(10)) + "20: (b) [2] 21: (c) [2]",
        0,
        INVALID,
    ),
    "a timed fluent after the plan": (
        task_with(action(), init="(= (f) 0) (at 9 (= (f) 7))"),
        ONE,
        7,
        0,
    ),
    "no metric": (task_with(action(), metric=None), ONE, 2, 1),
    "the empty plan": (task_with(action(), init="(at 9 (p))", metric="(total-time)"), "", 0, 9),
}


@pytest.mark.parametrize("name", DIFFERENCES)
def test_a_deliberate_difference(name, tmp_path):
    task, text, ours, theirs = DIFFERENCES[name]
    plan = parse_plan(text, timed=True)
    opinion = ask_val(*write_task(task, tmp_path), plan, tmp_path)
    assert validate(task, plan).value == ours
    assert (opinion.valid, opinion.value) == (theirs is not INVALID, theirs)


def test_only_val_needs_the_requirement_to_measure_time(tmp_path):
    task = task_with(action(), metric="(total-time)")
    domain, problem = write_task(task, tmp_path)
    domain.write_text(domain.read_text().replace(":durative-actions", ""))
    plan = parse_plan("5: (a) [2]", timed=True)
    assert validate(read_task(domain, problem), plan).value == 7
    assert ask_val(domain, problem, plan, tmp_path).value == 1


def test_val_reads_a_quantified_update_as_we_write_it(tmp_path):
    task = task_of(
        "(:functions (f)) (:action a :effect (forall (?x) (increase (f) 1)))" + action("b"),
        "(:objects x y) (:init (= (f) 0)) (:goal ()) (:metric minimize (f))",
    )
    assert ask_val(*write_task(task, tmp_path), ["1.0000: (a)"], tmp_path).value == 2
