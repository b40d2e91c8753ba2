"""All the planners that a user can name."""

from contextlib import AbstractContextManager, nullcontext

from museplan.families.registry import FAMILIES
from museplan.interop.other_engine import PREFIX, engine_names, other_engines
from museplan.pipeline.catalogue import AUTO as AUTO
from museplan.pipeline.catalogue import Catalogue
from museplan.planners.command import Command
from museplan.planners.registry import PLANNERS, TEMPORAL_PLANNERS
from museplan.runtime.planner import Planner
from museplan.runtime.worker import Worker

ANY_TASK = "any"
"""In place of a family's name, for the general planners."""
TEMPORAL_TASK = "temporal"


def planners_with_families() -> list[tuple[str, Planner]]:
    """Return each of museplan's planners, installed or not, with the family that it serves."""
    pairs = [(ANY_TASK, planner) for planner in PLANNERS]
    pairs += [(TEMPORAL_TASK, planner) for planner in TEMPORAL_PLANNERS]
    for family in FAMILIES:
        pairs += [(family.name, solver) for solver in family.solvers]
    return pairs


def every_planner() -> list[Planner]:
    """Return the general planners and the families' solvers, installed or not."""
    return [planner for _, planner in planners_with_families()]


def catalogue() -> Catalogue:
    """Return museplan's planners, the user's own command, and unified-planning's engines."""
    return Catalogue([*every_planner(), Command()], other_engines)


def up_engine_names() -> list[str]:
    """Return `up:NAME` for each of unified-planning's engines."""
    return [PREFIX + name for name in engine_names()]


def other_engine_names() -> list[str]:
    """Return the names of unified-planning's engines that have no adapter of museplan's."""
    ours = all_planners()
    return [name for name in engine_names() if name not in ours]


def all_planners() -> dict[str, Planner]:
    """Return museplan's planners by name."""
    return catalogue().by_name()


def find_planner(name: str) -> Planner:
    """Return a planner that is ready to run. Raises InputError if it is unknown or missing."""
    return catalogue().find(name)


def standby_workers(family: str | None, planner: str) -> AbstractContextManager[list[Worker]]:
    """Start the family's preferred solver early, if it is the one that will run.

    It then loads its compiled kernels while the caller is still reading the input.
    """
    for each in FAMILIES:
        solver = each.solvers[0]
        if each.name == family and solver.kernels and planner in (AUTO, solver.name):
            return solver.kernels.standby()
    return nullcontext([])
