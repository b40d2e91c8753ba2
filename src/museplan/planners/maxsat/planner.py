"""Grounds the task with Fast Downward's translator, and hands it to the search over horizons."""

from dataclasses import replace
from pathlib import Path

from museplan.base.errors import InputError
from museplan.pddl import Plan
from museplan.pddl.normaliser import Normalised, classical
from museplan.pddl.normaliser.logic import expand_logic
from museplan.pddl.normaliser.preferences import Compiled, compile_preferences
from museplan.planners.fast_downward import EXIT_CODES, IGNORES_METRIC, FastDownward
from museplan.planners.maxsat.sas import GoalActions
from museplan.runtime.engine import FILES
from museplan.runtime.planner import Planner
from museplan.runtime.process import run_process
from museplan.runtime.result import Outcome
from museplan.runtime.run import Run
from museplan.runtime.settings import Mode
from museplan.runtime.worker import run_solver

_MAX_HORIZON_DIGITS = 6


class MaxSat(Planner):
    """Finds the best plan within a horizon of parallel steps, for ever longer horizons."""

    name = "maxsat"
    abilities = "classical tasks with soft goals and action costs; best up to a horizon"
    package = "python-sat"
    takes_options = True
    reads_preferences = True

    def check_options(self, options: tuple[str, ...]) -> None:
        _max_horizon(options)

    def solve(self, run: Run) -> Outcome:
        # The new actions only carry the goals through the translator, and need no order.
        compiled = compile_preferences(run.task, in_turn=False)
        # For a quantifier or a rule the translator would write axioms, which the encoding lacks.
        normalised = classical(expand_logic(compiled.task))
        if not normalised.optimises:
            run.warn(IGNORES_METRIC.format(self.name))

        directory = run.directory()
        failure = self._translate(run, normalised, directory)
        if failure:
            return run.record(failure)
        return self._search(run, compiled, normalised, directory / "output.sas")

    def _translate(self, run: Run, normalised: Normalised, directory: Path) -> Outcome | None:
        """Have the SAS+ task written into the directory. Return why that failed, if it did."""
        domain_file, problem_file = FILES[:2]
        normalised.write(directory / domain_file, directory / problem_file)
        command = [*FastDownward().driver(), "--translate", domain_file, problem_file]
        exit_ = run_process(run, command, directory, lambda: None)
        if exit_.stopped:
            return exit_.stopped
        if exit_.code == 0:
            return None

        # For an unreachable goal the translator writes a task without a plan, and exits with 0.
        # So no failure of it is a proof.
        status = EXIT_CODES.get(exit_.code)
        if status is None or status.is_proof:
            return exit_.crash(self.name)
        return Outcome(status, "the translator gave up")

    def _search(self, run: Run, compiled: Compiled, normalised: Normalised, file: Path) -> Outcome:
        faults: list[str] = []
        finished_horizons: list[int] = []

        def receive(message: Plan | int) -> None:
            if isinstance(message, int):
                finished_horizons.append(message)
            else:
                verdict = run.offer(normalised.restore(message))
                faults.append(verdict.reason)

        goal_actions = GoalActions(normalised.actions, compiled.finish, compiled.choices)
        # Without the metric as action costs, a later plan would be no better than the first.
        first_only = run.settings.mode is Mode.SATISFICING or not normalised.optimises
        args = (file, goal_actions, _max_horizon(run.settings.options), first_only)
        outcome = run_solver(run, f"{__package__}.horizons:search", args, receive)

        if any(faults):
            return self.unless_faulty(outcome, faults)
        if run.best and finished_horizons and normalised.optimises:
            return _with_horizon_claim(outcome, finished_horizons[-1])
        return outcome


def _with_horizon_claim(outcome: Outcome, horizon: int) -> Outcome:
    """What was proven for a finished horizon stands, even if the next ran out of time."""
    message = f"no plan within a horizon of {horizon} parallel steps is better"
    if outcome.message:
        message = f"{outcome.message}; {message}"
    return replace(outcome, message=message, horizon=horizon)


def _max_horizon(options: tuple[str, ...]) -> int | None:
    """The N of the option `horizon=N`, if it is given. Raises InputError for any other."""
    if not options:
        return None
    key, _, digits = options[0].partition("=")
    is_number = digits.isdecimal() and len(digits) <= _MAX_HORIZON_DIGITS
    if len(options) > 1 or key != "horizon" or not is_number:
        raise InputError("the only option of maxsat is horizon=N, the most parallel steps")
    return int(digits)
