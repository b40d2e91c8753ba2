"""Planning tour after tour of one museum, as a server does."""

import time
from collections.abc import Sequence
from typing import Self

from museplan.api.planners import AUTO
from museplan.api.solving import plan
from museplan.api.tours import Guide, Museum, OtherVisitor, Visitor, replay_tour, tour_request
from museplan.families.museum.solvers.planners import KERNELS
from museplan.runtime.run import Run
from museplan.runtime.settings import Settings


class TourWorker:
    """Plans one tour at a time, with the museum and the solver's process kept loaded.

    Use it as a context manager, which ends that process.
    """

    def __init__(self, museum: Museum, others: Sequence[OtherVisitor], time_limit: float) -> None:
        self._museum = museum
        self._others = others
        self._settings = Settings(time_limit=time_limit)
        self._solver = KERNELS.resident()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        self._solver.__exit__(*details)

    def plan(self, visitor: Visitor) -> Guide:
        """As `plan_tour`."""
        started = time.monotonic()
        request = tour_request(self._museum, visitor, self._others)
        settings = request.settings(self._settings)
        with Run(request.task, settings, started, standby=[self._solver]) as run:
            return request.guide(plan(run, AUTO, request))

    def replay(self, visitor: Visitor, code: str) -> Guide:
        """As `replay_tour`."""
        return replay_tour(self._museum, visitor, code, self._others)
