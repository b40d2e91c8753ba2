"""Fast Downward: classical tasks with ADL, derived predicates and action costs."""

from collections.abc import Sequence
from dataclasses import replace

from museplan.pddl import Task
from museplan.pddl.normaliser import Normalised, classical
from museplan.runtime.engine import FILES, IMPORTING, Engine
from museplan.runtime.process import Exit
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run
from museplan.runtime.settings import Mode

# The codes of driver/returncodes.py. All others are crashes.
EXIT_CODES = {
    **dict.fromkeys((10, 11), Status.UNSOLVABLE),
    **dict.fromkeys((12, 13, 34), Status.UNSUPPORTED),
    **dict.fromkeys((1, 3, 20, 22, 24), Status.OUT_OF_MEMORY),
    **dict.fromkeys((2, 21, 23), Status.TIMEOUT),
}
IGNORES_METRIC = "{} ignores this metric, which is no sum of action costs; try enhsp"

_FIRST_PLAN = ("--alias", "lama-first")
_ANYTIME = ("--alias", "seq-sat-lama-2011")
_LM_CUT = ("--search", "astar(lmcut(),verbosity=silent)")


class FastDownward(Engine):
    name = "fast-downward"
    abilities = "classical tasks, ADL, derived predicates, action costs; proves optima"
    package = "up-fast-downward"
    blind_search = ("--search", "astar(blind(),verbosity=silent)")

    def normalise(self, task: Task) -> Normalised:
        return classical(task)

    def command(self, run: Run, options: Sequence[str]) -> list[str]:
        from up_fast_downward import FastDownwardPDDLPlanner

        alias = options[1] if options[0] == "--alias" and len(options) > 1 else None
        engine = FastDownwardPDDLPlanner(
            fast_downward_alias=alias, fast_downward_search_config=None if alias else ""
        )
        return [*map(str, engine._get_cmd(*FILES)), *options[2 if alias else 0 :]]

    def driver(self) -> list[str]:
        """The interpreter and script that run any of its stages."""
        with IMPORTING:
            from up_fast_downward import FastDownwardPDDLPlanner

            return [*map(str, FastDownwardPDDLPlanner()._get_cmd(*FILES)[:2])]

    def without_plan(self, exit_: Exit) -> Status:
        return EXIT_CODES.get(exit_.code, Status.ERROR)

    def solve(self, run: Run) -> Outcome:
        normalised, mode = self.normalise(run.task), run.settings.mode
        if not normalised.optimises:
            run.warn(IGNORES_METRIC.format(self.name))
        if run.settings.options:
            return self.with_user_options(run, normalised)
        if mode is Mode.SATISFICING or not normalised.optimises:
            outcome = self.search(run, normalised, _FIRST_PLAN)
            if outcome.status is Status.UNSUPPORTED:  # LAMA does not vouch for its dead ends.
                return self.search(run, normalised, self.blind_search)
            return outcome
        if mode is Mode.OPTIMAL:
            outcome = self.search(run, normalised, _FIRST_PLAN, run.remaining / 5)
        else:
            outcome = self.search(run, normalised, _ANYTIME)
        return outcome if outcome.status is Status.UNSOLVABLE else self._prove(run, normalised)

    def _prove(self, run: Run, normalised: Normalised) -> Outcome:
        outcome = self.search(run, normalised, _LM_CUT)
        if outcome.status is Status.UNSUPPORTED:  # LM-cut takes no axioms or conditional effects.
            outcome = self.search(run, normalised, self.blind_search)
        return (
            replace(outcome, status=Status.OPTIMAL) if outcome.status is Status.SOLVED else outcome
        )
