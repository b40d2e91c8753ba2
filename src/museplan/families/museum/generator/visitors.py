"""Random visitors, with the utility profiles of Le Berre, Marquis and Roussel (2013).

A profile says how much the works differ for a visitor: `unif` a little, `fibo` more, and under
`luby` a few works are worth far more than all others.
"""

from random import Random

from museplan.base.errors import InputError
from museplan.base.numbers import Number
from museplan.families.museum.generator.floor_plan import FloorPlan
from museplan.families.museum.visit import Visit, Work

PROFILES = ("unif", "fibo", "luby")

_UNIFORM_MAX = 1000
_FIBONACCI_LEVELS = 20


def random_visit(
    plan: FloorPlan,
    minutes: Number,
    *,
    profile: str = "unif",
    null_share: int = 0,
    master_share: int = 0,
    rhythm: int = 1,
    seed: int = 0,
) -> Visit:
    """Return a visit of so many minutes to the museum, by a random visitor.

    `profile` is "unif", "fibo" or "luby". `null_share` percent of the works are worth nothing, and
    `master_share` percent are worth the profile's highest utility. A work takes `rhythm` minutes,
    or twice that if it is worth over half of the highest.

    Raises InputError for an unknown profile or impossible shares.
    """
    if profile not in PROFILES:
        raise InputError(f"unknown profile '{profile}'; the profiles are {', '.join(PROFILES)}")
    if min(null_share, master_share) < 0 or null_share + master_share > 100:
        raise InputError("null_share and master_share are percentages that add up to at most 100")

    # The minutes and the rhythm are left out, so that they vary while the tastes stay the same.
    random = Random(f"visitor {seed} {profile} {null_share} {master_share}")
    count = len(plan.works)
    utilities, highest = _draw_utilities(profile, count, random)

    # The first shuffle chooses the utilities to overwrite, and the second deals all to the works.
    nulls = [0] * (count * null_share // 100)
    masters = [highest] * (count * master_share // 100)
    random.shuffle(utilities)
    utilities[: len(nulls) + len(masters)] = nulls + masters
    random.shuffle(utilities)

    works = []
    for (name, room), utility in zip(plan.works.items(), utilities, strict=True):
        # The authors give no viewing times, only that they grow with the utility.
        is_favourite = 2 * utility > highest
        time = 2 * rhythm if is_favourite else rhythm
        works.append(Work(name, room, utility, time))
    return Visit.between(plan.entrances, plan.exits, plan.arcs, works, minutes)


def _draw_utilities(profile: str, count: int, random: Random) -> tuple[list[int], int]:
    """Return so many utilities, and the profile's highest."""
    if profile == "unif":
        utilities = [random.randint(0, _UNIFORM_MAX) for _ in range(count)]
        return utilities, _UNIFORM_MAX

    if profile == "fibo":
        levels = _fibonacci(_FIBONACCI_LEVELS)
        utilities = [levels[number % len(levels)] for number in range(count)]
        return utilities, levels[-1]

    utilities = _luby(count)
    return utilities, max(utilities, default=1)


def _fibonacci(count: int) -> list[int]:
    """Return the first terms of 1, 2, 3, 5, 8, ..."""
    terms = [1, 2]
    while len(terms) < count:
        terms.append(terms[-1] + terms[-2])
    return terms


def _luby(count: int) -> list[int]:
    """Return the first terms of Luby's sequence 1, 1, 2, 1, 1, 2, 4, 1, ..."""
    terms = [1]
    while len(terms) < count:
        terms = [*terms, *terms, 2 * terms[-1]]
    return terms[:count]
