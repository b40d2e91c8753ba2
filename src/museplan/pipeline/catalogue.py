"""Finds the planner that a name means."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from museplan.base.errors import InputError, suggestion
from museplan.pipeline.recognised import Recognised
from museplan.runtime.planner import Planner

AUTO = "auto"
"""In place of a planner's name: let the portfolio choose."""


@dataclass(frozen=True)
class Catalogue:
    """The planners that a user can name."""

    planners: Sequence[Planner]
    """Installed or not. Solvers of different families may share a name."""
    discover: Callable[[], Sequence[Planner]] = tuple
    """Lists further planners. It may be slow, so it is called only for an unknown name."""

    def by_name(self, recognised: Recognised | None = None) -> dict[str, Planner]:
        """Return the planners by name. A shared name means the solver of the task's own family."""
        own_solvers = recognised.solvers if recognised else ()
        return {planner.name: planner for planner in (*self.planners, *own_solvers)}

    def find(self, name: str, recognised: Recognised | None = None) -> Planner:
        """Return a planner that is ready to run. Raises InputError if it is unknown or missing."""
        known = self.by_name(recognised)
        if name not in known:
            known = {planner.name: planner for planner in self.discover()} | known
        if name not in known:
            hint = suggestion(name, [AUTO, *known]) or "; `museplan planners` lists them"
            raise InputError(f"unknown planner '{name}'{hint}")
        if remedy := known[name].missing():
            raise InputError(f"the planner {name} is not installed: {remedy}")
        return known[name]
