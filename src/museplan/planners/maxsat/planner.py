"""Grounds the task with Fast Downward's translator, and hands it to the search over horizons."""

from dataclasses import replace

from museplan.base.errors import InputError
from museplan.pddl import Plan
from museplan.pddl.normaliser import classical
from museplan.pddl.normaliser.logic import expand_logic
from museplan.pddl.normaliser.preferences import compile_preferences
from museplan.planners.fast_downward import EXIT_CODES, IGNORES_METRIC, FastDownward
from museplan.planners.maxsat.sas import Goals
from museplan.runtime.engine import FILES
from museplan.runtime.planner import Planner
from museplan.runtime.process import run_process
from museplan.runtime.result import Outcome
from museplan.runtime.run import Run
from museplan.runtime.settings import Mode
from museplan.runtime.worker import run_solver


class MaxSat(Planner):
    name = "maxsat"
    abilities = "classical tasks with soft goals and action costs; best up to a horizon"
    package = "python-sat"
    takes_options = True
    reads_preferences = True

    def check_options(self, options: tuple[str, ...]) -> None:
        _horizon(options)

    def solve(self, run: Run) -> Outcome:
        compiled = compile_preferences(run.task, in_turn=False)
        normalised = classical(expand_logic(compiled.task))
        if not normalised.optimises:
            run.warn(IGNORES_METRIC.format(self.name))
        directory = run.directory()
        normalised.write(directory / FILES[0], directory / FILES[1])
        command = [*FastDownward().driver(), "--translate", *FILES[:2]]
        exit_ = run_process(run, command, directory, lambda: None)
        if exit_.stopped or exit_.code:
            status = EXIT_CODES.get(exit_.code)
            failure = (
                Outcome(status, "the translator gave up") if status else exit_.crash(self.name)
            )
            return run.record(exit_.stopped or failure)
        faults, horizons = [], []

        def receive(message: Plan | int) -> None:
            if isinstance(message, int):
                horizons.append(message)
            else:
                faults.append(run.offer(normalised.restore(message)).reason)

        goals = Goals(normalised.actions, compiled.finish, compiled.choices)
        first_only = run.settings.mode is Mode.SATISFICING or not normalised.optimises
        args = (directory / "output.sas", goals, _horizon(run.settings.options), first_only)
        outcome = run_solver(run, f"{__package__}.horizons:search", args, receive)
        if any(faults) or not (run.best and horizons and normalised.optimises):
            return self.unless_faulty(outcome, faults)
        claim = f"no plan within a horizon of {horizons[-1]} parallel steps is better"
        message = "; ".join(filter(None, (outcome.message, claim)))
        return replace(outcome, message=message, horizon=horizons[-1])


def _horizon(options: tuple[str, ...]) -> int | None:
    if not options:
        return None
    key, _, number = options[0].partition("=")
    if len(options) > 1 or key != "horizon" or not number.isdecimal() or len(number) > 6:
        raise InputError("the only option of maxsat is horizon=N, the most parallel steps")
    return int(number)
