"""Small random searches, and their optima by trying every path."""

from fractions import Fraction
from random import Random

from museplan.families.search.graphs import grid
from museplan.families.search.model import Search, random_walk
from museplan.runtime.worker import call

SWITCHES = ("graph", "diagonals", "prior", "pod", "motion")


def small_search(seed, switches, most_steps=5):
    """With no switch it is a symmetric grid. Each switch makes one thing irregular."""
    random = Random(seed)
    neighbours = grid(
        random.randint(1, 3), random.randint(2, 3), "diagonals" in switches
    ).neighbours
    cells = range(len(neighbours))
    if "graph" in switches:
        neighbours = tuple(
            tuple(b for b in cells if b != a and random.random() < 0.35) for a in cells
        )

    def chance():
        return Fraction(random.choice([0, 1, 3, 6, 9, 9, 10]), 10)

    def spread():
        weights = {
            cell: random.randint(1, 5)
            for cell in random.sample(cells, random.randint(1, len(cells)))
        }
        return {cell: Fraction(weight, sum(weights.values())) for cell, weight in weights.items()}

    prior = spread() if "prior" in switches else {random.choice(cells): 1}
    pod = [chance() for _ in cells] if "pod" in switches else [chance()] * len(cells)
    motion = random_walk(neighbours, [chance()] * len(cells))
    return Search(
        tuple(f"c{cell}" for cell in cells),
        neighbours,
        random.choice(cells),
        random.randint(1, most_steps),
        tuple(prior.get(cell, 0) for cell in cells),
        tuple(pod),
        tuple(spread() for _ in cells) if "motion" in switches else motion,
    )


def best_value(search):
    rows = [[(target, float(p)) for target, p in row.items()] for row in search.motion]

    def best(here, masses, steps):
        values = []
        for cell in search.choices(here):
            found, later = masses[cell] * float(search.pod[cell]), [0.0] * len(masses)
            for origin, row in enumerate(rows if steps > 1 else ()):
                for target, chance in row:
                    later[target] += (masses[origin] - found * (origin == cell)) * chance
            values.append(found + (best(cell, later, steps - 1) if steps > 1 else 0))
        return max(values)

    return best(search.start, list(map(float, search.prior)), search.steps)


def outcome(function, search):
    """The solver's status, its last walk and its bounds."""
    sent = []
    outcome = call(f"museplan.families.search.solvers.{function}", sent.append, search, 0, False)
    walks = [message for message in sent if isinstance(message, tuple)]
    return outcome.status, walks[-1], [message for message in sent if isinstance(message, float)]
