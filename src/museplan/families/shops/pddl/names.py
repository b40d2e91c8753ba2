"""The PDDL names of a shop's jobs, operations, machines and families."""

import re
from collections.abc import Sequence
from typing import NamedTuple, Self

from museplan.families.shops.model import Shop
from museplan.pddl.names import pddl_names

_SPACES = re.compile(r"\s+")


class Names(NamedTuple):
    jobs: Sequence[str]
    operations: Sequence[str]
    machines: Sequence[str]
    families: Sequence[str]
    start: str
    """The operation that is done from the start, and stands before all others."""

    @classmethod
    def made_for(cls, shop: Shop) -> Self:
        """Return names that are as close to the user's as PDDL allows."""
        job_ids = [_as_id("job", job.name) for job in shop.jobs]
        operation_ids = []
        for operation, job in zip(shop.operations, shop.job_of, strict=True):
            operation_ids.append(_as_id("", f"{job_ids[job]}-{operation.name}"))
        jobs, operations, machines, families, (start,) = pddl_names(
            job=job_ids,
            operation=operation_ids,
            machine=[_as_id("machine", machine.name) for machine in shop.machines],
            family=[_as_id("family", family) for family in shop.families],
            start=["start"],
        )
        return cls(jobs, operations, machines, families, start)

    def legend(self, shop: Shop) -> dict[str, str]:
        """Return the user's name for each PDDL name that does not show it."""
        given = dict(zip(self.jobs, (job.name for job in shop.jobs), strict=True))
        given.update(zip(self.operations, (each.name for each in shop.operations), strict=True))
        given.update(zip(self.machines, (each.name for each in shop.machines), strict=True))
        given.update(zip(self.families, shop.families, strict=True))
        return {name: text for name, text in given.items() if _as_id("", text) not in name}

    def previous(self, shop: Shop, operation: int) -> str:
        """Return the name of the operation that comes before this one in its job."""
        is_first = operation == shop.chains[shop.job_of[operation]].start
        return self.start if is_first else self.operations[operation - 1]


def _as_id(kind: str, name: str) -> str:
    """A PDDL name has no spaces, and starts with a letter. So machine 7 becomes `machine7`."""
    joined = _SPACES.sub("-", name.lower())
    return kind + joined if joined[:1].isdigit() else joined
