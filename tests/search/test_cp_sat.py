"""The CP-SAT back end, on objectives too large for floats."""

from itertools import product
from operator import mul
from random import Random

from tests.support import own_process

ITEMS = 12


def dot(weights, values):
    return sum(map(mul, weights, values))


def huge_cover(seed):
    """Costs that differ in digits which a float drops, and two rows of weights to cover."""
    random = Random(seed)
    costs = [random.randint(1, 3) * 2**56 + random.randint(0, 9) for _ in range(ITEMS)]
    rows = [[random.randint(3, 30) for _ in range(ITEMS)] for _ in range(2)]
    return costs, rows


def covers(rows, chosen):
    return [dot(row, chosen) >= sum(row) // 2 for row in rows]


def solve_cover(costs, rows):
    """Return the status, the last solution's cost, and the bounds."""
    from ortools.sat.python import cp_model

    from museplan.backends.cp_sat import solve_model

    model = cp_model.CpModel()
    chosen = [model.new_bool_var("") for _ in costs]
    for constraint in covers(rows, chosen):
        model.add(constraint)
    model.minimize(dot(costs, chosen))

    totals = []
    bounds = []

    def take(value_of):
        totals.append(dot(costs, map(value_of, chosen)))

    outcome = solve_model(model, take, bounds.append, seed=0)
    return outcome.status, totals[-1], bounds


def test_optimal_and_the_bounds_are_true_beyond_the_precision_of_floats():
    with own_process() as pool:
        for seed in range(5):
            costs, rows = huge_cover(seed)
            choices = product((0, 1), repeat=ITEMS)
            least = min(dot(costs, chosen) for chosen in choices if all(covers(rows, chosen)))
            status, cost, bounds = pool.submit(solve_cover, costs, rows).result()
            assert (status, cost) == ("optimal", least)
            assert all(bound <= least for bound in bounds)
