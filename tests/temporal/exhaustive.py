"""Tiny random temporal tasks, and their best plans by trying every schedule on a grid."""

from fractions import Fraction
from itertools import combinations, islice, product
from random import Random

from museplan import TimedStep, validate
from tests.support import task_of

FACTS = ("p", "q", "r")
LAST_START = 3
GAP = Fraction(1, 10_000)


def tiny_task(seed, may_need_overlap):
    """Three actions, each of which adds its own fact, and a door with opening hours.

    Steps never need to overlap if they take what they need at start, and add at end.
    """
    random = Random(seed)

    def moment(usual):
        return random.choice(["at start", "at end"]) if may_need_overlap else usual

    actions = []
    for own in FACTS:
        needed, deleted = random.choices(["given", *FACTS], weights=[3, 1, 1, 1], k=2)
        deleted = deleted if may_need_overlap else needed
        holds = random.choice([moment("at start"), "over all" if may_need_overlap else "at start"])
        door = "(over all (open))" if random.random() < 0.3 else ""
        delete = f"({moment('at start')} (not ({deleted})))" if random.random() < 0.4 else ""
        actions.append(
            f"""(:durative-action make-{own} :duration (= ?duration {random.randint(1, 2)})
            :condition (and ({holds} ({needed})) {door})
            :effect (and ({moment("at end")} ({own})) {delete}))"""
        )
    opens = random.randint(0, 2)
    first, second = random.sample(FACTS, 2)
    return task_of(
        f"(:predicates (given) (p) (q) (r) (open)) {' '.join(actions)}",
        f"""(:init (given) (at {opens} (open)) (at {opens + random.randint(1, 3)} (not (open))))
        (:goal (and ({first}) ({second}))) (:metric minimize (total-time))""",
    )


def solvable_tasks(count, may_need_overlap):
    """Yield so many tasks, each with the least makespan that exhaustive search finds."""
    tasks = (tiny_task(seed, may_need_overlap) for seed in range(1000))
    solved = ((task, best_on_grid(task)) for task in tasks)
    return islice(((task, best) for task, best in solved if best is not None), count)


def best_on_grid(task):
    """The least makespan of different steps at whole times, or a gap or two later; or None."""
    steps = [
        TimedStep(action.name, (), start, action.duration[0].bound)
        for start, action in product(range(LAST_START + 1), task.durative_actions)
    ]
    plans = [
        plan
        for count in (2, 3)
        for plan in combinations(steps, count)
        if len({step.action for step in plan}) == count
    ]
    for plan in sorted(plans, key=lambda plan: max(step.end for step in plan)):
        separated = [step._replace(start=step.start + GAP * n) for n, step in enumerate(plan)]
        for candidate in (plan, separated):
            if validate(task, candidate).valid:
                return validate(task, candidate).value
    return None
