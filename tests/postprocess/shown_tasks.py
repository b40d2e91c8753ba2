"""Tasks and plans for the tests of traces, timelines and pages."""

from contextlib import suppress
from functools import cache
from random import Random

from museplan import InputError, trace, validate
from tests.postprocess.walks import rich_plan
from tests.support import task_of
from tests.temporal.random_tasks import random_plans, random_task

# A tank fills and leaks continuously, and a scoop takes from it at once. The tap has opening hours.
TANKS = task_of(
    """(:types tank) (:predicates (tap-open) (rung)) (:functions (level ?t - tank) (price) (tally))
    (:durative-action fill :parameters (?t - tank) :duration (<= ?duration 20)
      :condition (and (over all (tap-open)) (over all (<= (level ?t) 20)))
      :effect (increase (level ?t) (* #t 3)))
    (:durative-action leak :parameters (?t - tank) :duration (<= ?duration 20)
      :effect (decrease (level ?t) (* #t 1)))
    (:action scoop :parameters (?t - tank) :effect (decrease (level ?t) 5))
    (:action ring :parameters () :effect (and (rung) (assign (tally) 1)))""",
    """(:objects t2 t10 idle - tank)
    (:init (= (level t2) 2) (= (level t10) 0) (= (level idle) 7) (= (price) 1)
           (at 1 (tap-open)) (at 11 (not (tap-open))) (at 50 (tap-open)) (at 4 (= (price) 2)))
    (:goal (rung))""",
)
TANKS_PLAN = """
    2: (fill t2) [4]
    4: (leak t2) [4]
    7: (fill t10) [0.01]
    9: (scoop t2) [1000]
    10: (ring)
"""
OVERFLOW = "2: (fill t2) [8]\n10: (ring)"

COUNTER = task_of(
    """(:functions (count))
    (:action add :parameters () :precondition (< (count) 2) :effect (increase (count) 1))""",
    "(:init (= (count) 0)) (:goal (= (count) 2))",
)

# Power flows from the mains through switched-on rooms. The hall and the den feed each other.
HOUSE = task_of(
    """(:types room)
    (:predicates (mains ?r - room) (wire ?from ?to - room) (on ?r - room) (live ?r - room)
                 (dirty ?r - room) (guest-room ?r - room) (asleep) (torch))
    (:functions (charge) (effort ?r - room))
    (:derived (live ?r - room)
      (and (on ?r) (or (exists (?s - room) (and (wire ?s ?r) (live ?s))) (mains ?r))))
    (:action switch-on :parameters (?r - room) :precondition (not (on ?r)) :effect (on ?r))
    (:action switch-off :parameters (?r - room) :precondition (on ?r) :effect (not (on ?r)))
    (:action clean :parameters (?r - room)
      :precondition (and (dirty ?r) (not (asleep)) (or (torch) (live ?r)) (>= (charge) (effort ?r)))
      :effect (and (not (dirty ?r)) (decrease (charge) (effort ?r))))
    (:action wake :parameters () :effect (not (asleep)))
    (:action sleep :parameters () :precondition (forall (?r - room) (not (on ?r)))
      :effect (and (asleep) (when (torch) (not (torch)))))""",
    """(:objects hall den attic - room)
    (:init (mains hall) (wire hall den) (wire den hall) (guest-room den) (guest-room attic)
           (asleep) (dirty den) (dirty hall) (= (charge) 5) (= (effort den) 3.5) (= (effort hall) 2))
    (:goal (and (forall (?r - room) (imply (guest-room ?r) (not (dirty ?r)))) (asleep)
                (preference spotless (not (dirty hall)))))""",
)
HOUSE_PLAN = """
    (wake) (switch-on den) (switch-on hall) (clean den) (switch-off hall) (switch-off den) (sleep)
"""
HOUSE_FAULT = """
    (wake) (switch-on den) (switch-on hall) (clean den) (switch-off hall) (clean den) (sleep)
"""


@cache
def random_case(seed):
    """A task with much of the language, and a plan that may fail. Odd seeds give temporal ones."""
    random = Random(seed)
    if seed % 2 == 0:
        task, plan = rich_plan(seed // 2, 6)
        return task, (*plan, *random.sample(plan, min(len(plan), 2)))
    task = random_task(seed)
    plans = list(random_plans(task, random))

    def progress(plan):
        failure_time = validate(task, plan).time
        return sum(failure_time is None or step.start <= failure_time for step in plan)

    return task, max(plans, key=progress)


def snapshots_of(task, plan):
    """What `trace` yields before the plan fails."""
    snapshots = []
    with suppress(InputError):
        snapshots.extend(trace(task, plan))
    return snapshots
