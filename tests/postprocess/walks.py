"""Valid plans for random tasks, and their least partial orders by trying every order."""

from dataclasses import replace
from functools import cache
from itertools import combinations, permutations
from random import Random

from museplan import validate
from museplan.pddl.formula import Atom, all_of
from museplan.pddl.state import State
from museplan.planners.exhaustive import successors
from tests.random_tasks import random_task
from tests.support import task_of


def walked(task, random, length):
    """A random walk, and the task with some of the facts that it ends in as the goal."""
    state, plan = State.initial(task), []
    while len(plan) < length and (options := list(successors(state))):
        step, state = random.choice(options)
        plan.append(step)
    facts = sorted((name, args) for name in task.changed_predicates for args in state.facts[name])
    goals = [Atom(*fact) for fact in facts if random.random() < 0.6]
    return replace(task, goal=all_of(goals + [task.goal] * state.holds(task.goal, {}))), tuple(plan)


def rich_plan(seed, length=7):
    """With all of the language."""
    random = Random(seed)
    task = random_task(seed, numeric=seed % 4 > 0, soft=seed % 3 == 0, ordered=False)
    return walked(task, random, length)


def strips_plan(seed, length):
    """With negative preconditions, and action costs that may be gains."""
    random, facts = Random(seed), [f"(f{i})" for i in range(4)]

    def some(most, negated):
        chosen = random.sample(facts, random.randint(most - 2, most))
        return " ".join(f"(not {fact})" if random.random() < negated else fact for fact in chosen)

    gains = random.choice([[0, 1, 2], [-1, 0], [-1, 2]])
    actions = "".join(
        f"(:action a{i} :precondition (and {some(2, 0.15)}) :effect (and {some(3, 0.35)} (increase (cost) {random.choice(gains)})))"
        for i in range(7)
    )
    metric = random.choice(["", "(:metric minimize (cost))"])
    task = task_of(
        f"(:predicates {' '.join(facts)}) (:functions (cost)) {actions}",
        f"(:init {some(2, 0)} (= (cost) 0)) (:goal (and)) {metric}",
    )
    return walked(task, random, length)


def is_no_worse(task, plan, other):
    value, own = validate(task, other).value, validate(task, plan).value
    return value is not None and (value >= own if task.maximises else value <= own)


@cache
def all_orders(size):
    """Every partial order of so many steps, fewest orderings first, with its linearisations."""
    sequences = [(each, set(combinations(each, 2))) for each in permutations(range(size))]
    orders, todo = {}, [frozenset(pairs) for _, pairs in sequences]
    while todo:  # Every partial order is the intersection of its linearisations.
        if (order := todo.pop()) not in orders:
            orders[order] = {each for each, pairs in sequences if order <= pairs}
            todo += {order & pairs for _, pairs in sequences}
    return sorted(orders.items(), key=lambda item: len(item[0]))


def least_size(task, plan, mode):
    """The numbers of steps and orderings of the least order whose linearisations are all good."""
    for size in range(0 if mode == "least-commitment" else len(plan), len(plan) + 1):
        found = []
        for steps in combinations(plan, size):
            sequences = permutations(range(size))
            good = {s for s in sequences if is_no_worse(task, plan, tuple(steps[i] for i in s))}
            found += [
                len(order)
                for order, linearisations in (all_orders(size) if good else ())
                if linearisations <= good and (mode != "deorder" or all(a < b for a, b in order))
            ]
        if found:
            return size, min(found)
