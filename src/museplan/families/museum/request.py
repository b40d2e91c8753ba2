"""A real visit as a request to the pipeline."""

from dataclasses import replace
from pathlib import Path

from museplan.families.museum.pddl import LOOK, MOVE, visit_task
from museplan.families.museum.recognised import MuseumTask
from museplan.families.museum.recognition import Match
from museplan.families.museum.views.guide import Guide, guide_for
from museplan.families.museum.views.page import as_html
from museplan.families.museum.views.text import as_text
from museplan.families.museum.visitor.wishes import Wishes
from museplan.families.request import Answer, Request
from museplan.runtime.result import Result
from museplan.runtime.settings import GoodEnough, Mode, Settings

PROMPTLY = GoodEnough(seconds=1.2, gap=0.01)
"""A person is waiting, and utilities are estimates anyway."""


class TourRequest(Request):
    def __init__(self, wishes: Wishes, page: Path | None = None) -> None:
        self._wishes, self._page = wishes, page
        self._match = Match(wishes.visit, 0, MOVE, LOOK)
        self.task = replace(visit_task(wishes.visit), warnings=wishes.warnings)
        self.recognised = MuseumTask(self._match, wishes.infeasibility)
        self.legend = wishes.ids

    def settings(self, given: Settings) -> Settings:
        good_enough = None if given.mode is Mode.OPTIMAL else PROMPTLY
        return replace(given, good_enough=good_enough, break_ties=True)

    def guide(self, result: Result) -> Guide:
        if result.plan is None:
            return Guide(self._wishes, result)
        return guide_for(self._wishes, result, self._match.stays(result.plan))

    def answer(self, result: Result) -> Answer:
        guide = self.guide(result)
        if not guide.passages:
            return Answer("", guide.to_json())
        return Answer(
            as_text(guide), guide.to_json(), {self._page: as_html(guide)} if self._page else {}
        )
