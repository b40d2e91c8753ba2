"""A real visit as a request to the pipeline."""

from dataclasses import replace
from pathlib import Path

from museplan.base.errors import InputError
from museplan.families.museum.pddl import LOOK, MOVE, visit_task
from museplan.families.museum.recognised import MuseumTask
from museplan.families.museum.recognition import Match
from museplan.families.museum.tour_codes import OUTDATED, plan_of
from museplan.families.museum.views.guide import Guide, build_guide
from museplan.families.museum.views.page import LOCAL_SERVER, as_html, check_server
from museplan.families.museum.views.text import as_text
from museplan.families.museum.visitor.personal_visit import PersonalVisit
from museplan.families.request import Answer, Request
from museplan.runtime.result import Outcome, Result, Status
from museplan.runtime.run import Run
from museplan.runtime.settings import GoodEnough, Mode, Settings

GOOD_ENOUGH = GoodEnough(seconds=1.2, gap=0.01)
"""When to stop without a proof. A person is waiting, and utilities are estimates anyway."""

_REPLAYED = "link"
"""Stands where a planner's name would, for a tour that was brought back from its code."""


class TourRequest(Request):
    """A request for the best tour of one visitor.

    `page` is a file for the tour as HTML, and `server` is where that page plans again.
    """

    def __init__(
        self, personal: PersonalVisit, page: Path | None = None, server: str = LOCAL_SERVER
    ) -> None:
        check_server(server)  # Now, rather than after the search.
        self._server = server
        self._personal = personal
        self._page = page
        # The task is built from the visit, so it need not be recognised. Its utility starts at 0.
        self._match = Match(personal.visit, 0, MOVE, LOOK)

        self.task = replace(visit_task(personal.visit), warnings=personal.warnings)
        self.recognised = MuseumTask(self._match, personal.infeasibility)
        self.legend = personal.ids

    def settings(self, given: Settings) -> Settings:
        """Stop near the optimum unless a proof was asked for, and prefer less walking."""
        good_enough = None if given.mode is Mode.OPTIMAL else GOOD_ENOUGH
        return replace(given, good_enough=good_enough, break_ties=True)

    def guide(self, result: Result) -> Guide:
        """Translate a result of the task into the museum's own rooms and works."""
        if result.plan is None:
            return Guide(self._personal, result)
        return build_guide(self._personal, result, self._match.stays(result.plan))

    def replay(self, code: str) -> Guide:
        """Return the guide for a tour code. Raises InputError unless its plan is valid."""
        plan = plan_of(self._personal, code)
        with Run(self.task, Settings()) as run:
            run.begin(_REPLAYED)
            if run.offer(plan).value is None:
                raise InputError(OUTDATED)
            return self.guide(run.result(Outcome(Status.SOLVED)))

    def answer(self, result: Result) -> Answer:
        guide = self.guide(result)
        if not guide.passages:
            return Answer("", guide.to_json())
        files = {self._page: as_html(guide, server=self._server)} if self._page else {}
        return Answer(as_text(guide), guide.to_json(), files)
