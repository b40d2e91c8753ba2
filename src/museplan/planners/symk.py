"""SymK (Speck and others): symbolic search, whose first plan is already a cheapest one.

It is a fork of Fast Downward, with the same exit codes and the same explicit A*.
"""

import sys
from dataclasses import replace

from museplan.pddl.normaliser import Normalised
from museplan.planners.fast_downward import FastDownward
from museplan.runtime.process import Exit
from museplan.runtime.programs import shipped_file
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run

_BIDIRECTIONAL = ("--search", "sym_bd()")
_PLAN_COST_LIMIT = 2**30
"""It adds the costs of its two frontiers in 32 bits, and neither gets beyond the plan's cost."""
_INCOMPLETE = 12


class SymK(FastDownward):
    name = "symk"
    abilities = "classical tasks, ADL, derived predicates, action costs; every plan is optimal"
    package = "up-symk"
    extra = "symk"

    def driver(self) -> list[str]:
        return [sys.executable, str(shipped_file("up_symk", "symk/fast-downward.py"))]

    def without_plan(self, exit_: Exit) -> Status:
        if exit_.code == _INCOMPLETE and "Completely explored state space" in exit_.log:
            return Status.UNSOLVABLE  # SymK has no exit code for this.
        return super().without_plan(exit_)

    def solve_normalised(self, run: Run, normalised: Normalised) -> Outcome:
        outcome = self.search(run, normalised, _BIDIRECTIONAL)
        if outcome.status is Status.UNSUPPORTED:  # Symbolic search does not say why it has no plan.
            if normalised.optimises:
                return self.cheapest_plan(run, normalised, "blind")
            return self.any_plan(run)
        if outcome.status is not Status.SOLVED or not normalised.optimises:
            return outcome
        if not normalised.costs_less(outcome.plan, _PLAN_COST_LIMIT):
            return self.not_optimal("its sums of costs may overflow beyond 2^30")
        return replace(outcome, status=Status.OPTIMAL)
