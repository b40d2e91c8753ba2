"""Random visitors with the paper's utility profiles."""

from random import Random

from museplan.base.errors import InputError
from museplan.base.numbers import Number
from museplan.families.museum.generator.floor_plan import FloorPlan
from museplan.families.museum.visit import Visit, Work

PROFILES = ("unif", "fibo", "luby")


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
    """A visitor for whom the shares, in percent, of the works are worth nothing and the most.

    A work takes `rhythm` minutes, or twice that if it is worth over half of the most. The paper
    gives no times, only that they grow with utility and are once or twice those of a move.
    """
    if profile not in PROFILES:
        raise InputError(f"unknown profile '{profile}'; the profiles are {', '.join(PROFILES)}")
    if min(null_share, master_share) < 0 or null_share + master_share > 100:
        raise InputError("null_share and master_share are percentages that add up to at most 100")
    random = Random(f"visitor {seed} {profile} {null_share} {master_share}")
    count = len(plan.works)
    utilities, top = _utilities(profile, count, random)
    random.shuffle(utilities)
    nulls, masters = count * null_share // 100, count * master_share // 100
    utilities[: nulls + masters] = [0] * nulls + [top] * masters
    random.shuffle(utilities)
    works = [
        Work(name, room, utility, rhythm * (2 if 2 * utility > top else 1))
        for (name, room), utility in zip(plan.works.items(), utilities, strict=True)
    ]
    return Visit.between(plan.entrances, plan.exits, plan.arcs, works, minutes)


def _utilities(profile: str, count: int, random: Random) -> tuple[list[int], int]:
    """So many utilities, and the profile's highest."""
    if profile == "unif":
        return [random.randint(0, 1000) for _ in range(count)], 1000
    if profile == "fibo":
        levels = [1, 2]
        while len(levels) < 20:
            levels.append(levels[-1] + levels[-2])
        return [levels[i % 20] for i in range(count)], levels[-1]
    luby = [1]
    while len(luby) < count:
        luby = [*luby, *luby, 2 * luby[-1]]
    return luby[:count], max(luby[:count], default=1)
