"""What a review claims, against all the states of random tasks. Many of them have no plan."""

import re
from collections import Counter
from contextlib import suppress
from random import Random

from museplan.ground.limits import Budget
from museplan.ground.lint.review import review_task
from museplan.pddl.state import State, UndefinedError
from museplan.planners.exhaustive import successors
from tests.lint.support import NO_GROUNDING
from tests.random_tasks import OBJECTS, Writer
from tests.support import task_of


def faulty_task(seed):
    """A task of at most three steps, with any goal, and with some of its :init left out."""
    random = Random(seed)
    write = Writer(random, numeric=True, awkward=True)
    domain = write.domain(ordered=True)
    given = re.compile(r"\(= \((level|weight) \w\) \d\)")
    start = given.sub(lambda value: value[0] * (random.random() < 0.8), write.objects_and_init())
    goal = f"(and {write.condition(OBJECTS)} {write.condition(OBJECTS, 0)})"
    return task_of(domain, f"{start} (:goal {goal}) {write.metric()}")


def explore(task):
    """Return whether there is a plan, the actions that can apply, and the metric's values."""
    is_solvable, applied, values = False, set(), set()
    pending = [(State.initial(task), 0)]
    while pending:
        state, steps = pending.pop()
        with suppress(UndefinedError):
            values.add(state.metric_value(steps))
            is_solvable |= state.holds(task.goal, {})
        for step, successor in successors(state):
            applied.add(step.action)
            pending.append((successor, steps + 1))
    return is_solvable, applied, values


def checked_claims(seed):
    """Review a task with and without grounding. Return the claims, each of which has held."""
    task = faulty_task(seed)
    is_solvable, applied, values = explore(task)
    claims = []
    for budget in (Budget, NO_GROUNDING):
        for finding in review_task(task, budget).findings:
            claims.append((finding.kind, budget))
            if finding.kind == "no-plan":
                assert not is_solvable, seed
            elif finding.kind == "never-applicable":
                assert finding.message.split("'")[1] not in applied, seed
            elif finding.kind == "constant-metric":
                assert len(values) <= 1, seed
    return claims


def test_every_claim_holds_in_all_reachable_states():
    claims = Counter(claim for seed in range(40) for claim in checked_claims(seed))
    for kind in ("no-plan", "never-applicable"):
        assert claims[kind, Budget] > claims[kind, NO_GROUNDING] > 0
    assert claims["constant-metric", NO_GROUNDING] > 0
