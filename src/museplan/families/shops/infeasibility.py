"""Why a shop has no schedule, in the user's names.

Only deadlines and rules can leave a shop without one. Each is a *requirement*, and a *conflict* is
a set of requirements that no schedule meets together.
"""

from collections.abc import Sequence
from dataclasses import replace

from museplan.base.numbers import brief
from museplan.base.prose import first_few
from museplan.families.shops.model import Shop

_MOST_NAMED = 20


def plain_infeasibility(shop: Shop) -> str:
    """Return why a job misses its deadline even with all machines to itself, or else ""."""
    for job in shop.jobs:
        earliest_end = job.release + job.least_time
        if job.deadline is not None and earliest_end > job.deadline:
            end, due = brief(earliest_end * shop.tick), brief(job.deadline * shop.tick)
            return f"job {job.name} cannot end before {end}, but its deadline is {due}"
    return ""


def requirements(shop: Shop) -> list[int]:
    """Return the indices of the shop's rules, or else of its jobs with deadlines."""
    if shop.rules:
        return list(range(len(shop.rules)))
    return [index for index, job in enumerate(shop.jobs) if job.deadline is not None]


def with_only(shop: Shop, kept: Sequence[int]) -> Shop:
    """Return a shop that has a schedule exactly if these requirements can be met together."""
    if shop.rules:
        return replace(shop, rules=tuple(shop.rules[index] for index in kept))
    jobs = [shop.jobs[index] for index in kept]
    # The other jobs can simply come last. But with setups, one might be a short cut between two.
    if shop.has_setups:
        others = sorted(set(range(len(shop.jobs))) - set(kept))
        jobs += [shop.jobs[index]._replace(deadline=None) for index in others]
    return replace(shop, jobs=tuple(jobs))


def conflict_text(shop: Shop, conflict: Sequence[int]) -> str:
    names = [job.name for job in shop.jobs]
    if shop.rules:
        rules = first_few([shop.rules[index].text(names) for index in conflict], _MOST_NAMED)
        return f"no schedule obeys {rules}, with the runs that the activities may have"
    jobs = first_few([names[index] for index in conflict], _MOST_NAMED)
    if len(conflict) == 1:
        return f"job {jobs} cannot meet its deadline"
    return f"the jobs {jobs} cannot all meet their deadlines"
