"""Fast Downward (Helmert, 2006): classical tasks with ADL, derived predicates and action costs.

Its exit code says how a search ended. Its proofs hold only while its integers do not overflow:

- A* stores the cost of a path in 30 bits with a sign. So every A* here gets the bound 2^29, and
  drops each path before it would overflow. A plan within the bound is then truly a cheapest one.
- Every search also sums path costs in 32 bits, and drops a path that reaches the largest such
  number. So "no plan" is a proof only if the search was too small for that, or had no costs.
"""

import re
import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import ceil

from museplan.pddl import Task
from museplan.pddl.normaliser import Normalised, classical
from museplan.planners.downward_seeds import is_random, with_seed
from museplan.runtime import log_patterns as figures
from museplan.runtime.engine import DOMAIN_FILE, PLAN_FILE, PROBLEM_FILE, Engine
from museplan.runtime.log_patterns import LogPattern
from museplan.runtime.process import Exit
from museplan.runtime.programs import shipped_file
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run
from museplan.runtime.settings import Mode

# The codes of its driver/returncodes.py. All others are crashes.
EXIT_CODES = {
    **dict.fromkeys((10, 11, 13), Status.UNSOLVABLE),  # 13: within the search's bound.
    **dict.fromkeys((12, 34), Status.UNSUPPORTED),
    **dict.fromkeys((1, 3, 20, 22, 24), Status.OUT_OF_MEMORY),
    **dict.fromkeys((2, 21, 23), Status.TIMEOUT),
}
IGNORES_METRIC = "{} ignores this metric, which is no sum of action costs; try enhsp"

PATH_COST_LIMIT = 2**29

_FIRST_PLAN = ("--alias", "lama-first")
_ANYTIME = ("--alias", "seq-sat-lama-2011")


def astar(heuristic: str) -> tuple[str, str]:
    """Return the options for A* with this heuristic, on the paths whose cost it can store."""
    return "--search", f"astar({heuristic}(),bound={PATH_COST_LIMIT},verbosity=silent)"


class FastDownward(Engine):
    name = "fast-downward"
    abilities = "classical tasks, ADL, derived predicates, action costs; proves optima"
    package = "up-fast-downward"
    blind_search = astar("blind")

    def takes_seed(self, options: tuple[str, ...]) -> bool:
        return any(map(is_random, options))

    def log_patterns(self) -> Mapping[str, LogPattern]:
        return {
            figures.EXPANSIONS: LogPattern(r"\] Expanded (\d+) state"),
            figures.EVALUATIONS: LogPattern(r"\] Evaluated (\d+) state"),
            figures.SEARCH_TIME: LogPattern(r"\] Search time: (\S+)s$"),
            figures.REPORTED_TIME: LogPattern(r"Planner time: (\S+)s$"),
            figures.REPORTED_MEMORY: LogPattern(r"^Peak memory: (\d+) KB", 1 / 1024, is_peak=True),
        }

    def normalise(self, task: Task) -> Normalised:
        return classical(task)

    def command(self, run: Run, options: Sequence[str]) -> list[str]:
        if run.settings.seed:  # The seed 0 leaves it the generator that it has by default.
            options = [with_seed(word, run.settings.seed) for word in options]
        for_driver = ["--plan-file", PLAN_FILE, "--log-level", "info"]
        if options[0] == "--alias" and len(options) >= 2:  # An alias must precede the files.
            for_driver += options[:2]
            options = options[2:]
            if run.settings.options:
                # The user's alias may be a portfolio, which must know the time that it can share.
                for_driver += ["--overall-time-limit", f"{ceil(run.remaining) + 1}s"]
        return [*self.driver(), *for_driver, DOMAIN_FILE, PROBLEM_FILE, *options]

    def driver(self) -> list[str]:
        """Return the interpreter and the script that run any of its stages."""
        script = shipped_file("up_fast_downward", "downward/fast-downward.py")
        return [sys.executable, str(script)]

    def without_plan(self, exit_: Exit) -> Status:
        return EXIT_CODES.get(exit_.code, Status.ERROR)

    def solve(self, run: Run) -> Outcome:
        normalised = self.normalise(run.task)
        if not normalised.optimises and not run.is_view:  # In a portfolio, others optimise it.
            run.warn(IGNORES_METRIC.format(self.name))
        if run.settings.options:
            return self.with_user_options(run, normalised)
        return self.solve_normalised(run, normalised)

    def solve_normalised(self, run: Run, normalised: Normalised) -> Outcome:
        """Run the searches that the mode asks for."""
        mode = run.settings.mode
        if mode is Mode.SATISFICING or not normalised.optimises:
            outcome = self._lama(run, normalised, _FIRST_PLAN)
            if outcome.status is Status.UNSUPPORTED:  # LAMA does not vouch for its dead ends.
                return self.any_plan(run)
            return outcome

        # A quick plan first, in case the proof takes longer than the time limit.
        if mode is Mode.OPTIMAL:
            outcome = self._lama(run, normalised, _FIRST_PLAN, run.remaining / 5)
        else:
            outcome = self._lama(run, normalised, _ANYTIME)
        if outcome.status is Status.UNSOLVABLE:
            return outcome

        outcome = self.cheapest_plan(run, normalised, "lmcut")
        if outcome.status is Status.UNSUPPORTED:  # LM-cut takes no axioms or conditional effects.
            return self.cheapest_plan(run, normalised, "blind")
        return outcome

    def cheapest_plan(self, run: Run, normalised: Normalised, heuristic: str) -> Outcome:
        """Run A* with an admissible heuristic, and pass on what it really proves."""
        outcome: Outcome = self.search(run, normalised, astar(heuristic))
        if outcome.status is Status.SOLVED:
            return replace(outcome, status=Status.OPTIMAL)
        if outcome.status is not Status.UNSOLVABLE or normalised.largest_cost == 1:
            return outcome

        # No plan is within the bound, but a dearer one may exist.
        if not run.best:
            outcome = self.any_plan(run, heuristic)
        if run.best:
            return self.not_optimal("its path costs end at 2^29, and every plan costs more")
        return outcome

    def any_plan(self, run: Run, heuristic: str = "blind") -> Outcome:
        """Search completely and without costs. No memory holds a path that would overflow then."""
        without_costs = self.normalise(replace(run.task, metric=None))
        return self.search(run, without_costs, astar(heuristic))

    def _lama(
        self, run: Run, normalised: Normalised, options: Sequence[str], seconds: float | None = None
    ) -> Outcome:
        outcome = self.search(run, normalised, options, seconds)
        if outcome.status is Status.UNSOLVABLE and _may_have_overflowed(outcome, normalised):
            return self.unproven(outcome, "its path costs may have overflowed")
        return outcome


def _may_have_overflowed(outcome: Outcome, normalised: Normalised) -> bool:
    """A path is no longer than the number of expanded states. The translator reports none."""
    expansions = re.findall(r"Expanded (\d+) state", outcome.log)
    longest_path = max(map(int, expansions), default=0) + 1
    return longest_path * normalised.largest_cost >= 2**31 - 1
