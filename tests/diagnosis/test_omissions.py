"""One needed fact or value is deleted from solvable tasks of many domains."""

from itertools import islice
from random import Random

from museplan import load_task
from tests.diagnosis.small_domains import SMALL_TASKS
from tests.diagnosis.support import deletions, explain, names, trials_for
from tests.support import ROOT, task_of

SHIPPED = ("book-cart/p1", "watering/p1", "museum/toy")
DELETIONS_FOR_EACH = 6


def unsolvable_deletions(task, random):
    plan = trials_for(task).solve(task).plan
    assert plan
    for name, _, damaged in deletions(task, plan, random):
        if trials_for(damaged).solve(damaged).is_unsolvable:
            yield name, damaged


def test_the_message_names_what_was_deleted_nine_times_in_ten(monkeypatch):
    monkeypatch.chdir(ROOT)
    tasks = [*map(load_task, SHIPPED), *(task_of(*texts) for texts in SMALL_TASKS.values())]
    named, missed, domains = 0, [], 0
    for task in tasks:
        cases = list(islice(unsolvable_deletions(task, Random(0)), DELETIONS_FOR_EACH))
        domains += bool(cases)
        for name, damaged in cases:
            # The way from the goal names many predicates, so only the cause and the repairs count.
            cause, *rest = explain(damaged).split("\n")
            verdict = " ".join([cause, *(line for line in rest if "gives a plan" in line)])
            if names(verdict, name):
                named += 1
            else:
                missed.append((name, verdict))
    assert domains >= 10
    assert named >= 9 * len(missed), missed
