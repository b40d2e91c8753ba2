"""What relaxing a plan is asked for, and what it returns."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from museplan.base.numbers import Number
from museplan.pddl import Plan
from museplan.postprocess.partial_order import Ordering
from museplan.postprocess.schedules.critical_path import Link
from museplan.runtime.result import Status, json_number


class RelaxMode(StrEnum):
    """What is minimised."""

    DEORDER = "deorder"
    """The fewest orderings, all of them the plan's own."""
    REORDER = "reorder"
    """The fewest orderings of the same steps."""
    LEAST_COMMITMENT = "least-commitment"
    """The fewest steps, and then the fewest orderings."""


@dataclass(frozen=True)
class Relaxation:
    """A partial order of a plan's steps, and what is known about it.

    The status `optimal` is a proof that no valid order is smaller. If there is no `plan`, then
    `message` says why.
    """

    status: Status
    planner: str
    seconds: float
    message: str = ""
    plan: Plan | None = None
    """The steps that are kept, in one of the valid orders."""
    value: Number | None = None
    """The metric of `plan`."""
    places: tuple[int, ...] = ()
    """Where each step of `plan` stood in the given plan, from 0."""
    edges: tuple[Ordering, ...] = ()
    """Pairs of positions in `plan`, the earlier step first. All orderings follow from them."""
    orderings: int | None = None
    """How many pairs of steps are ordered."""
    bound: int | None = None
    """No valid order of so many steps has fewer orderings."""
    links: tuple[Link, ...] = ()
    """For a temporal plan, the whole order: between the starts and the ends of its steps."""
    slack: tuple[Number, ...] = ()
    """For a temporal plan, how much later each step could start."""
    critical_path: tuple[int, ...] = ()
    """For a temporal plan, the positions of a chain of steps that decides its makespan."""

    def to_json(self) -> dict[str, Any]:
        """Return the object that `--json` prints."""
        plan = self.plan
        return {
            "status": self.status.value,
            "value": json_number(self.value),
            "plan": None if plan is None else [str(step) for step in plan],
            "places": list(self.places),
            "edges": [list(edge) for edge in self.edges],
            "actions": None if plan is None else len(plan),
            "orderings": self.orderings,
            "bound": self.bound,
            "links": [{**link._asdict(), "lag": json_number(link.lag)} for link in self.links],
            "slack": [json_number(slack) for slack in self.slack],
            "critical_path": list(self.critical_path),
            "planner": self.planner,
            "seconds": round(self.seconds, 3),
            "message": self.message,
        }
