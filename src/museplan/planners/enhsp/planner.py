"""ENHSP: numeric tasks.

It exits with 0 and prints "Unsolvable Problem" after an exception, treats a negative cost as
zero, and ignores a maximised metric. So its log decides what happened, its proofs count only
where `rounding` has no doubt, and any metric that is not a sum of costs goes through `tightening`.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from math import prod

from museplan.pddl import Task
from museplan.pddl.formula import TRUE, fluents_in
from museplan.pddl.normaliser import Normalised, numeric
from museplan.pddl.task import Action
from museplan.planners.enhsp.rounding import EXACT_BELOW, doubt
from museplan.planners.enhsp.tightening import tighten
from museplan.runtime.engine import FILES, Engine
from museplan.runtime.java import NO_JAVA, find_java, java_options
from museplan.runtime.process import Exit
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run
from museplan.runtime.settings import Mode

_GREEDY = ("-s", "gbfs", "-h", "hadd", "-ties", "smaller_g")
_HELPFUL = ("-s", "gbfs", "-h", "hmrp", "-ha", "true", "-ht", "true")
_INTERVALS = ("-s", "WAStar", "-h", "aibr")
_ADMISSIBLE = ("-s", "WAStar", "-h", "hmax", "-ties", "larger_g", "-dap")
_WEIGHTS = ("3", "1")
_FEW_GROUND_ACTIONS, _MANY_TABLES = 20_000, 4


class Enhsp(Engine):
    name = "enhsp"
    abilities = "numeric tasks, ADL, any metric; proves optima where its floats are exact"
    package = "up-enhsp"
    reads_numbers = True
    blind_search = ("-s", "WAStar", "-h", "blind", "-dap")

    def missing(self) -> str:
        return super().missing() or ("" if find_java() else NO_JAVA)

    def normalise(self, task: Task) -> Normalised:
        return numeric(task)

    def command(self, run: Run, options: Sequence[str]) -> list[str]:
        from up_enhsp.enhsp_planner import ENHSPEngine

        _, *arguments = ENHSPEngine(params="")._get_cmd(*FILES)
        return [str(find_java()), *java_options(run.settings.memory_limit), *arguments, *options]

    def options_for(self, run: Run, task: Task) -> Sequence[str]:
        """Its usual grounder multiplies the sizes of all the tables that one action reads."""
        choices = sum(
            prod(len(task.objects_of(p.type)) for p in a.parameters) for a in task.actions
        )
        tables = max((_tables(task, action) for action in task.actions), default=0)
        slow = choices <= _FEW_GROUND_ACTIONS and tables >= _MANY_TABLES
        return ("-gro", "naive") if slow and not run.settings.options else ()

    def without_plan(self, exit_: Exit) -> Status:
        if "OutOfMemoryError" in exit_.log:
            return Status.OUT_OF_MEMORY
        crashed = exit_.code or re.search(
            r"Exception|SEVERE|^line \d+:\d+ |^\tat ", exit_.log, re.M
        )
        return (
            Status.UNSOLVABLE if not crashed and "unsolvable" in exit_.log.lower() else Status.ERROR
        )

    def solve(self, run: Run) -> Outcome:
        normalised, mode = self.normalise(run.task), run.settings.mode
        known = run.best and not run.settings.options
        outcome = Outcome(Status.SOLVED) if known else self._any_plan(run, run.task, run.remaining)
        if outcome.status is not Status.SOLVED or mode is Mode.SATISFICING:
            return outcome
        if not normalised.optimises:
            return tighten(run, partial(self._any_plan, run))
        if run.settings.options:
            return outcome
        for weight in _WEIGHTS if mode is Mode.ANYTIME else ():
            weighted = ("-s", "WAStar", "-h", "hadd", "-wh", weight)
            self.search(run, normalised, weighted, run.remaining / 3)
        outcome, reason = self._complete_search(run, run.task, run.remaining)
        if outcome.status is not Status.SOLVED:
            return outcome
        if reason or _figure(outcome, "Metric (Search)") >= EXACT_BELOW:
            reason = reason or "it rounds such large costs"
            return replace(outcome, message=f"enhsp cannot prove it optimal: {reason}")
        return replace(outcome, status=Status.OPTIMAL)

    def _any_plan(self, run: Run, task: Task, seconds: float) -> Outcome:
        """Try searches that suit different domains in turn, since none of them suits all."""
        normalised, until = numeric(task), run.elapsed + seconds
        if run.settings.options:
            return self.with_user_options(run, normalised)
        for options, share in ((_GREEDY, 0.35), (_HELPFUL, 0.6), (_INTERVALS, 0.6)):
            left = until - run.elapsed
            outcome = self.search(run, normalised, options, max(left * share, min(left, 3)))
            if outcome.status is Status.SOLVED:
                return outcome
            if outcome.status in (Status.UNSOLVABLE, Status.INVALID_PLAN) and options != _HELPFUL:
                break
        return self._complete_search(run, task, until - run.elapsed)[0]

    def _complete_search(self, run: Run, task: Task, seconds: float) -> tuple[Outcome, str]:
        """A* with nothing pruned, and why its answer may still be wrong, if it may."""
        normalised = numeric(task, separate_collisions=True)
        effects = [effect for action in normalised.task.actions for effect in action.effects]
        # hmax is admissible for constant increases and decreases, and is not known to be otherwise.
        simple = all(
            e.condition == TRUE and getattr(e.change, "operator", "") != "assign" for e in effects
        )
        outcome = self.search(
            run, normalised, _ADMISSIBLE if simple else self.blind_search, seconds
        )
        reason = doubt(normalised.task, _figure(outcome, "Expanded Nodes"))
        return self.unproven(outcome, reason) if reason else outcome, reason


def _figure(outcome: Outcome, label: str) -> int:
    found = re.search(rf"^{re.escape(label)}:\s*([\d.E]+)$", outcome.log, re.M)
    return int(float(found[1])) if found else 0


def _tables(task: Task, action: Action) -> int:
    parts = (action.precondition, *(effect.change for effect in action.effects))
    read = {fluent for part in parts for fluent in fluents_in(part) if fluent.args}
    return sum(fluent.name not in task.changed_functions for fluent in read)
