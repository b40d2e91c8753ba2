"""SymK: symbolic search, whose first plan is already a cheapest one."""

from collections.abc import Sequence
from dataclasses import replace

from museplan.pddl import Task
from museplan.pddl.normaliser import Normalised, classical
from museplan.planners.fast_downward import EXIT_CODES, IGNORES_METRIC
from museplan.runtime.engine import FILES, Engine
from museplan.runtime.process import Exit
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run


class SymK(Engine):
    name = "symk"
    abilities = "classical tasks, ADL, derived predicates, action costs; every plan is optimal"
    package = "up-symk"
    extra = "symk"
    blind_search = ("--search", "astar(blind())")

    def normalise(self, task: Task) -> Normalised:
        return classical(task)

    def command(self, run: Run, options: Sequence[str]) -> list[str]:
        from up_symk import SymKOptimalPDDLPlanner

        return [*SymKOptimalPDDLPlanner(symk_search_config="")._get_cmd(*FILES), *options]

    def without_plan(self, exit_: Exit) -> Status:
        if exit_.code == 12 and "Completely explored state space" in exit_.log:
            return Status.UNSOLVABLE  # SymK has no exit code for this.
        return EXIT_CODES.get(exit_.code, Status.ERROR)

    def solve(self, run: Run) -> Outcome:
        normalised = self.normalise(run.task)
        if not normalised.optimises:
            run.warn(IGNORES_METRIC.format(self.name))
        if run.settings.options:
            return self.with_user_options(run, normalised)
        outcome = self.search(run, normalised, ("--search", "sym_bd()"))
        if outcome.status is Status.UNSUPPORTED:  # Symbolic search does not say why it has no plan.
            outcome = self.search(run, normalised, self.blind_search)
        if outcome.status is Status.SOLVED and normalised.optimises:
            return replace(outcome, status=Status.OPTIMAL)
        return outcome
