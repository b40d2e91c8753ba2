"""What every reader checks of the operations and jobs that it has read."""

from collections.abc import Sequence

from museplan.base.errors import InputError, Place
from museplan.families.shops.milestones import is_milestone
from museplan.families.shops.model import MAX_MODES, MAX_OPERATIONS, Job, Mode


def check_modes(modes: Sequence[Mode], place: Place) -> None:
    """Raise InputError unless the modes make an operation or a milestone."""
    instant = [mode for mode in modes if mode.time == 0]
    if instant and len(instant) < len(modes):
        cause = (
            "this operation takes no time on one machine, but some on another; "
            "leave out a machine that cannot do it"
        )
        raise InputError(cause, place)
    if any(mode.cost for mode in instant):
        raise InputError("an operation that takes no time cannot have a cost", place)


def check_job(job: Job, place: Place) -> None:
    if all(map(is_milestone, job.operations)):
        raise InputError(f"job {job.name} has no operation that takes time", place)


def check_size(operations: int, modes: int, place: Place) -> None:
    """Raise InputError if a shop with so many operations and modes is too large."""
    if operations > MAX_OPERATIONS:
        raise InputError(f"more operations than the limit of {MAX_OPERATIONS:,}", place)
    if modes > MAX_MODES:
        cause = f"more pairs of an operation and a machine than the limit of {MAX_MODES:,}"
        raise InputError(cause, place)
