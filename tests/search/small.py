"""Small searches, and their exact optima by trying every path."""

from fractions import Fraction
from math import lcm
from random import Random

from hypothesis import strategies as st

from museplan.families.search import check
from museplan.families.search.graphs import grid
from museplan.families.search.model import Search, random_walk
from museplan.families.search.probabilities import CellTable
from museplan.families.search.scenario import Scenario, search_of
from museplan.runtime.worker import call

IRREGULARITIES = ("graph", "diagonals", "prior", "pod", "motion")
TINY = Fraction(1, 10**18)
"""Too small to change a float near 1."""
BELOW_FLOATS = Fraction(1, 10**330)

PLAIN = [Fraction(tenths, 10) for tenths in (0, 1, 3, 3, 5, 6, 6, 9, 9, 10)]
EXTREME = [0, BELOW_FLOATS, TINY, Fraction(1, 2), Fraction(1, 2) + TINY, 1 - TINY, 1]


def small_search(seed, irregular=(), extreme=False, most_steps=5):
    """A grid with one pod and one stay, except for what `irregular` names."""
    random = Random(seed)
    probabilities = EXTREME if extreme else PLAIN
    weights = [1, 10**18, 10**18 + 1] if extreme else [1, 2, 3, 4, 5]
    rows = random.randint(1, 3)
    columns = random.randint(2, 3)
    neighbours = grid(rows, columns, "diagonals" in irregular).neighbours
    cells = range(len(neighbours))

    def some_cells_but(cell):
        return tuple(other for other in cells if other != cell and random.random() < 0.4)

    def distribution():
        support = random.sample(cells, random.randint(1, len(cells)))
        drawn = {cell: random.choice(weights) for cell in support}
        return {cell: Fraction(weight, sum(drawn.values())) for cell, weight in drawn.items()}

    if "graph" in irregular:
        neighbours = tuple(some_cells_but(cell) for cell in cells)
    prior = {random.choice(cells): 1}
    if "prior" in irregular:
        prior = distribution()
    pod = [random.choice(probabilities)] * len(cells)
    if "pod" in irregular:
        pod = [random.choice(probabilities) for _ in cells]
    motion = random_walk(neighbours, [random.choice(probabilities)] * len(cells))
    if "motion" in irregular:
        motion = tuple(distribution() for _ in cells)

    return Search(
        cells=tuple(f"c{cell}" for cell in cells),
        neighbours=neighbours,
        start=random.choice(cells),
        steps=random.randint(1, most_steps),
        prior=tuple(prior.get(cell, 0) for cell in cells),
        pod=tuple(pod),
        motion=motion,
    )


def searches(**keywords):
    """A hypothesis strategy for `small_search`."""
    fixed = {name: st.just(value) for name, value in keywords.items()}
    irregular = st.sets(st.sampled_from(IRREGULARITIES))
    return st.builds(small_search, st.integers(0, 10**6), irregular, **fixed)


def on_grid(size, steps, pod, stay, objects=None):
    """A square with the searcher in a corner and, by default, the object in the centre."""
    objects = objects or str(size * size // 2)
    return search_of(grid(size, size), Scenario(steps, "0", [objects], pod, stay), CellTable())


def optimum(search):
    """The best value of any path, in exact arithmetic and with none of museplan's code."""
    # Every probability is a whole number of units, which is far quicker than a fraction.
    flows = [probability for row in search.motion for probability in row.values()]
    unit = lcm(*(number.denominator for number in [*search.prior, *search.pod, *flows]))
    pod = [int(probability * unit) for probability in search.pod]
    motion = [[(target, int(p * unit)) for target, p in row.items()] for row in search.motion]

    def least_missed(here, masses, steps):
        choices = (here, *search.neighbours[here])
        if steps == 1:
            return sum(masses) * unit - max(masses[cell] * pod[cell] for cell in choices)
        outcomes = []
        for searched in choices:
            later = [0] * len(masses)
            for cell, mass in enumerate(masses):
                missed = mass * (unit - pod[cell] if cell == searched else unit)
                for target, weight in motion[cell]:
                    later[target] += missed * weight
            outcomes.append(least_missed(searched, later, steps - 1))
        return min(outcomes)

    prior = [int(probability * unit) for probability in search.prior]
    missed = least_missed(search.start, prior, search.steps)
    return 1 - Fraction(missed, unit ** (2 * search.steps))


def run_solver(function, search, first_only=False):
    """Call a solver in this process. Return its outcome, its walks and its bounds."""
    sent = []
    name = f"museplan.families.search.solvers.{function}"
    outcome = call(name, sent.append, search, 0, first_only)
    walks = [message for message in sent if isinstance(message, tuple)]
    bounds = [message for message in sent if isinstance(message, float)]
    return outcome, walks, bounds


def value_of(search, walk):
    """The exact value of a walk, which must be valid."""
    assert list(check.faults(search, walk)) == []
    return check.value(search, walk)
