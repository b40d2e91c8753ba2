"""The MaxSAT back end, on which the proofs of `relax` and `maxsat` rest, against enumeration."""

from itertools import product
from random import Random

import pytest
from pysat.formula import WCNF

from museplan.backends.rc2 import minimum

VARIABLES = range(1, 8)


def random_formula(seed):
    """Its soft clauses are single literals, as in both of our encodings."""
    random = Random(seed)
    weights = random.choice([[1], [1, 50], [1, 2, 3, 5, 8], [1, 10**30, 10**30 + 1]])
    formula = WCNF()
    for _ in range(random.randint(4, 16)):
        variables = random.sample(VARIABLES, random.choice([2, 2, 3]))
        formula.append([random.choice([1, 1, 1, -1]) * variable for variable in variables])
    for variable in random.sample(VARIABLES, random.choice([0, 4, 7, 7])):
        formula.append([-variable], weight=random.choice(weights))
    return formula


def cost_of(formula, true_variables):
    """None if a hard clause is violated."""

    def holds(clause):
        return any((abs(literal) in true_variables) == (literal > 0) for literal in clause)

    if not all(map(holds, formula.hard)):
        return None
    weighted = zip(formula.soft, formula.wght, strict=True)
    return sum(weight for clause, weight in weighted if not holds(clause))


def least_cost(formula):
    assignments = product(*([variable, 0] for variable in VARIABLES))
    costs = {cost_of(formula, set(assignment)) for assignment in assignments}
    return min(costs - {None}, default=None)


@pytest.fixture(scope="module")
def satisfiable():
    """Formulas with their least costs."""
    pairs = [(formula, least_cost(formula)) for formula in map(random_formula, range(150))]
    return [(formula, least) for formula, least in pairs if least is not None]


def test_the_solution_has_the_least_cost(satisfiable):
    for formula, least in satisfiable:
        optimum = minimum(formula)
        assert optimum.cost == cost_of(formula, optimum.true_variables) == least


def test_no_bound_exceeds_the_least_cost(satisfiable):
    for formula, least in satisfiable:
        bounds = [0]
        minimum(formula, on_bound=bounds.append)
        assert max(bounds) <= least


def test_below_is_a_strict_limit(satisfiable):
    for formula, least in satisfiable:
        assert minimum(formula, below=least) is None
        assert minimum(formula, below=least + 1).cost == least


def test_contradictory_hard_clauses_have_no_solution():
    formula = WCNF()
    formula.extend([[1, 2], [1, -2], [-1, 2], [-1, -2]])
    formula.append([-1], weight=1)
    formula.append([-2], weight=2)
    assert minimum(formula) is None
