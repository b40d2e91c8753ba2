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

FACTS = ["(f0)", "(f1)", "(f2)", "(f3)"]


def walked(task, random, length):
    """Return the task with some of the facts that a random walk ends in as goal, and that walk."""
    state = State.initial(task)
    plan = []
    while len(plan) < length and (options := list(successors(state))):
        step, state = random.choice(options)
        plan.append(step)

    facts = sorted((name, args) for name in task.changed_predicates for args in state.facts[name])
    goals = [Atom(*fact) for fact in facts if random.random() < 0.6]
    if state.holds(task.goal, {}):
        goals.append(task.goal)
    return replace(task, goal=all_of(goals)), tuple(plan)


def rich_plan(seed, length):
    """A task and a walk that use all of the language."""
    task = random_task(seed, numeric=seed % 4 > 0, soft=seed % 3 == 0, ordered=False)
    return walked(task, Random(seed), length)


def strips_plan(seed, length):
    """A STRIPS task and a walk, with negative preconditions, and action costs that may be gains."""
    random = Random(seed)

    def literals(most, share_negated):
        chosen = random.sample(FACTS, random.randint(most - 2, most))
        signed = [f"(not {fact})" if random.random() < share_negated else fact for fact in chosen]
        return " ".join(signed)

    costs = random.choice([[0, 1, 2], [-1, 0], [-0.1, 2], [0, 10**30, -(10**30)]])
    actions = [
        f"""(:action a{number} :precondition (and {literals(2, 0.15)})
            :effect (and {literals(3, 0.35)} (increase (cost) {random.choice(costs)})))"""
        for number in range(7)
    ]
    metric = random.choice(["", "(:metric minimize (cost))"])
    task = task_of(
        f"(:predicates {' '.join(FACTS)}) (:functions (cost)) {' '.join(actions)}",
        f"(:init {literals(2, 0)} (= (cost) 0)) (:goal (and)) {metric}",
    )
    return walked(task, random, length)


def budget_plan(seed, length):
    """A task and a walk whose steps test, spend, earn and set two numbers, often to the limit."""
    random = Random(seed)
    unit = random.choice(["", "e-1", "e30"])

    def number(least, most):
        return f"{random.randint(least, most)}{unit}"

    def action(name):
        left = random.choice(["(x)", "(y)", "(+ (x) (y))", "(- (x) (y))"])
        sign = random.choice([">=", ">=", ">", "<=", "<", "="])
        test = random.choice(["", f"({sign} {left} {number(0, 3)})"])
        operator = random.choice(["increase"] * 4 + ["decrease", "decrease", "assign"])
        update = f"({operator} {random.choice(['(x)', '(y)'])} {number(0, 2)})"
        return f"(:action {name} :precondition (and {test}) :effect (and ({name}) {update}))"

    names = [f"a{index}" for index in range(6)]
    predicates = " ".join(f"({name})" for name in names)
    metric = random.choice(["", "(:metric maximize (x))", "(:metric minimize (- (x) (y)))"])
    task = task_of(
        f"(:predicates {predicates}) (:functions (x) (y)) {' '.join(map(action, names))}",
        f"(:init (= (x) {number(0, 2)}) (= (y) {number(0, 2)})) (:goal (and)) {metric}",
    )
    return walked(task, random, length)


@cache
def valid_plans(make, length, count):
    """The first `count` tasks from `make(seed, length)` with a valid plan of at least two steps."""
    found = []
    for seed in range(20 * count):
        task, plan = make(seed, length)
        if len(plan) >= 2 and validate(task, plan).valid:
            found.append((task, plan))
        if len(found) == count:
            return found
    raise AssertionError(f"only {len(found)} walks are valid plans")


def is_no_worse(task, plan, other):
    """Whether `other` is valid, with a metric no worse than that of `plan`."""
    value = validate(task, other).value
    if value is None:
        return False
    own_value = validate(task, plan).value
    return value >= own_value if task.maximises else value <= own_value


@cache
def all_orders(size):
    """Every partial order of so many steps, fewest orderings first, with its linearisations."""
    total_orders = {
        sequence: frozenset(combinations(sequence, 2)) for sequence in permutations(range(size))
    }
    orders = {}
    waiting = list(total_orders.values())
    while waiting:  # Every partial order is the intersection of its linearisations.
        order = waiting.pop()
        if order not in orders:
            orders[order] = {sequence for sequence, pairs in total_orders.items() if order <= pairs}
            waiting += {order & pairs for pairs in total_orders.values()}
    return sorted(orders.items(), key=lambda item: len(item[0]))


def fewest_orderings(task, plan, steps, deorder):
    """Of the orders of `steps` whose linearisations are all no worse than the plan; or None."""
    good = set()
    for sequence in permutations(range(len(steps))):
        if is_no_worse(task, plan, tuple(steps[index] for index in sequence)):
            good.add(sequence)
    if not good:
        return None
    for order, linearisations in all_orders(len(steps)):
        if deorder and any(first > second for first, second in order):
            continue
        if linearisations <= good:
            return len(order)
    return None


def least_size(task, plan, mode):
    """The numbers of steps and orderings of the least valid order that the mode allows."""
    fewest_steps = 0 if mode == "least-commitment" else len(plan)
    for size in range(fewest_steps, len(plan) + 1):
        subsets = combinations(plan, size)
        counts = {fewest_orderings(task, plan, steps, mode == "deorder") for steps in subsets}
        counts.discard(None)
        if counts:
            return size, min(counts)
    raise AssertionError("the plan itself is not valid")
