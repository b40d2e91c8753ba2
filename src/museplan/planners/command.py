"""The user's own planner: any program, whose command line is this planner's options.

It gets the task as the user wrote it, in a directory of its own. Its plans are validated like any
other, and nothing that it says is passed on as a proof.
"""

from pathlib import Path

from museplan.base.errors import InputError
from museplan.pddl import Plan, Task, domain_text, parse_plan, problem_text
from museplan.runtime.command_line import COMMAND, CommandLine
from museplan.runtime.engine import DOMAIN_FILE, PROBLEM_FILE, write_command
from museplan.runtime.plan_files import PlanFiles
from museplan.runtime.planner import Planner
from museplan.runtime.process import LOG_NAME, Exit, guarded_process, read_log, supervise
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run

# Every file whose name starts like this is read as a plan, so a mere "plan" would take in the
# program's own `planner.log`.
_PLAN_FILE = "found.plan"
_OUTPUT_END_BYTES = 2**24


class Command(Planner):
    name = COMMAND
    abilities = "your own program, as in --options './mine.sh {domain} {problem} {plan}'"
    takes_options = True
    proves = False
    reads_preferences = True
    reads_time = True
    needs_task_as_written = True

    def check_options(self, options: tuple[str, ...]) -> None:
        CommandLine.parse(options).paths([Path()])  # It looks for the program.

    def takes_seed(self, options: tuple[str, ...]) -> bool:
        return "seed" in CommandLine.parse(options).placeholders

    def solve(self, run: Run) -> Outcome:
        # The program works in another directory, where relative paths would lead nowhere.
        line = CommandLine.parse(run.settings.options).with_paths([Path()], str)
        directory = run.directory()
        command = line.filled(_placeholder_values(run, directory))
        _write_task(run.task, directory)
        write_command(directory, command)

        plans = _Plans(run)
        files = PlanFiles(directory, _PLAN_FILE, plans.accept, parse_plan)
        try:
            exit_ = _run_program(run, command, directory, files)
        finally:
            files.poll(final=True)  # Even after Ctrl-C, the last plan counts.

        fault = files.fault
        if "plan" not in line.placeholders:
            fault = plans.accept_output(read_log(directory / LOG_NAME, _OUTPUT_END_BYTES))
        program = Path(command[0]).name
        return run.record(_outcome(program, line, exit_, fault, plans.has_valid))


def _run_program(run: Run, command: list[str], directory: Path, files: PlanFiles) -> Exit:
    """Unlike the planners that we know, a user's may start processes outside its group."""
    from museplan.runtime.process_trees import Descendants  # psutil is slow to load.

    with guarded_process(command, directory, whole_session=True) as process:
        descendants = Descendants(process.pid)

        def poll() -> None:
            descendants.look()
            files.poll()

        try:
            return supervise(run, process, directory, poll)
        finally:
            descendants.kill()


class _Plans:
    """Offers the program's plans to the run."""

    def __init__(self, run: Run) -> None:
        self.has_valid = False
        self._run = run

    def accept(self, plan: Plan) -> str:
        """Return why the plan is not valid, or ""."""
        verdict = self._run.offer(plan)
        self.has_valid |= verdict.valid
        # A script that finds nothing often leaves an empty file, which is no faulty plan.
        return verdict.reason if plan else ""

    def accept_output(self, output: str) -> str:
        """Accept the plan in what the program printed, if there is one."""
        try:
            plan = parse_plan(output, LOG_NAME)
        except InputError:
            return ""
        return self.accept(plan) if plan else ""


def _placeholder_values(run: Run, directory: Path) -> dict[str, object]:
    seconds = run.settings.time_budget
    return {
        "domain": directory / DOMAIN_FILE,
        "problem": directory / PROBLEM_FILE,
        "plan": directory / _PLAN_FILE,
        "seed": run.settings.seed,
        "time_limit": int(seconds) if seconds == int(seconds) else seconds,
        "time_left": max(int(run.remaining), 1),  # Many programs take 0 for no limit.
        "memory_limit": run.settings.memory_limit,
    }


def _write_task(task: Task, directory: Path) -> None:
    """Write the user's own text, or ours for a task that came from no file."""
    domain = task.domain_file.text if task.domain_file else domain_text(task)
    problem = task.problem_file.text if task.problem_file else problem_text(task)
    (directory / DOMAIN_FILE).write_text(domain, encoding="utf-8")
    (directory / PROBLEM_FILE).write_text(problem, encoding="utf-8")


def _outcome(program: str, line: CommandLine, exit_: Exit, fault: str, has_plan: bool) -> Outcome:
    if exit_.stopped:
        return exit_.stopped
    if fault:
        message = f"{program} gave a plan that is not valid: {fault}"
        return Outcome(Status.INVALID_PLAN, message, exit_.log)

    meaning = line.exit_codes.get(exit_.code)
    if exit_.code != 0 and meaning is None:
        return exit_.crash(program)
    if meaning in (Status.TIMEOUT, Status.OUT_OF_MEMORY):
        return Outcome(meaning, f"{program} stopped at a limit (exit code {exit_.code})", exit_.log)
    if has_plan:
        return Outcome(Status.SOLVED)
    if meaning is Status.UNSOLVABLE:
        message = f"{program} says that there is no plan, which museplan cannot check"
        return Outcome(Status.UNSUPPORTED, message, exit_.log, claims_unsolvable=True)
    return Outcome(Status.UNSUPPORTED, f"{program} ended without a plan", exit_.log)
