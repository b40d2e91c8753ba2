"""Durative actions compiled into single steps."""

from random import Random

from museplan import Step, validate
from museplan.pddl.normaliser.compression import compress
from museplan.pddl.replay import InvalidPlanError, Replay
from museplan.planners.temporal.compressed import one_after_another
from tests.support import task_of
from tests.temporal.random_tasks import OBJECTS, random_task


def random_walk(task, random, length=5):
    """Applicable steps of a sequential task, and the state after them."""
    replay = Replay(task)
    steps = []
    for _ in range(length):
        action = random.choice(task.actions)
        step = Step(action.name, (random.choice(OBJECTS),) * len(action.parameters))
        try:
            replay.apply(step)
        except InvalidPlanError:
            continue
        steps.append(step)
    return tuple(steps), replay.state


def test_a_compressed_step_does_what_the_durative_one_does_alone():
    # Regression follows neither quantified effects, nor rules, nor conditional updates.
    features = {"?duration", "continuous", "instantaneous", "timed literals", "timed fluents"}
    lengths = []
    for seed in range(150):
        task = random_task(seed, features)
        compressed = compress(task)
        plan, state = random_walk(compressed.task, Random(seed))
        real = one_after_another(task, compressed, plan).replay.state
        assert {name: state.facts[name] for name in task.predicates} == real.facts, seed
        assert all(state.values[name] == real.values[name] for name in task.functions), seed
        lengths.append(len(plan))
    assert sum(lengths) > 300


def test_a_step_may_not_delete_at_its_start_what_it_needs_over_all():
    task = task_of(
        """(:predicates (has ?x) (done))
        (:durative-action trade :parameters (?given ?kept) :duration (= ?duration 1)
          :condition (over all (has ?kept)) :effect (and (at start (not (has ?given))) (at end (done))))""",
        "(:objects a b) (:init (has a) (has b)) (:goal (done))",
    )
    compressed = compress(task).task
    assert validate(compressed, "(trade a b)").valid
    assert not validate(compressed, "(trade a a)").valid


def test_a_number_that_steps_only_borrow_becomes_static():
    task = task_of(
        """(:predicates (done)) (:functions (power) (fuel))
        (:durative-action work :duration (= ?duration 1) :condition (over all (>= (power) 0))
          :effect (and (at start (decrease (power) 2)) (at end (increase (power) 2)) (at end (done))
                       (at start (decrease (fuel) 2)) (at end (increase (fuel) 1))))""",
        "(:init (= (power) 2) (= (fuel) 9)) (:goal (done))",
    )
    compressed = compress(task).task
    assert compressed.changed_functions & {"power", "fuel"} == {"fuel"}
    assert validate(compressed, [Step("work")]).valid
