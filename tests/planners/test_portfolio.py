"""`auto` as a parallel portfolio: who runs when, what they share, and how they all stop."""

import json
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass, replace

import psutil
import pytest

from museplan import InputError, Step, load_task, solve
from museplan.api.planners import all_planners
from museplan.planners.enhsp.planner import GOAL_COUNT
from museplan.planners.portfolio import Member, in_parallel, members_for
from museplan.runtime.encoded import solve_any
from museplan.runtime.planner import Planner
from museplan.runtime.process import run_process
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run
from museplan.runtime.settings import Mode, Settings
from tests.planners.test_contract import puzzle
from tests.runtime.test_run import REFUTED, REST, RIDE, TASK, WALK, Scripted
from tests.support import COMMAND, case, task_of, wait_for, working_in, write_task

PLANNERS = all_planners()
CROWD = f"(:objects {' '.join(f'o{i}' for i in range(20))})"  # Too many for a tiny task.


def mine(objects=""):
    """Twelve days of digging give 36."""
    return task_of(
        """(:functions (gold) (days))
        (:action dig :precondition (< (days) 12) :effect (and (increase (gold) 3) (increase (days) 1)))""",
        f"{objects} (:init (= (gold) 0) (= (days) 0)) (:goal (>= (days) 1)) (:metric maximize (gold))",
    )


@dataclass
class Custom(Planner):
    """A member that does what real planners do only by accident."""

    name: str
    work: Callable
    abilities = ""

    def solve(self, run):
        return self.work(run)


def program(name, code):
    """A member that runs Python code as its process, and gives up if that ends."""

    def work(run):
        exit_ = run_process(run, [sys.executable, "-c", code], run.directory(), lambda: None)
        return exit_.stopped or Outcome(Status.UNSUPPORTED, "gave up")

    return Custom(name, work)


def idler(name="idler"):
    return program(name, "import time; time.sleep(100)")


def after(condition, planner):
    """The planner, but it waits for a condition on the run."""

    def work(run):
        wait_for(lambda: condition(run))
        return planner.solve(run)

    return Custom(planner.name, work)


def result_of(*planners, task=TASK, mode=Mode.OPTIMAL, backups=(), on_turn=None, **settings):
    regular = tuple(planner.name for planner in planners if planner.name not in backups)
    members = [
        (Member(each.name, 1, 0.05, backs_up=regular if each.name in backups else ()), each)
        for each in planners
    ]
    settings.setdefault("jobs", 2)
    with Run(task, Settings(mode, **settings), on_turn=on_turn) as run:
        return run.result(in_parallel(run, members, lambda view, each: solve_any(each, view)))


# The schedule.


def test_a_classical_task_goes_to_fast_downward_and_symk():
    members = members_for(puzzle(), Mode.OPTIMAL)
    heaviest = sorted(members, key=lambda member: -member.weight)[:2]
    assert [member.planner for member in heaviest] == ["fast-downward", "symk"]


def test_counts_starts_first_and_outweighs_all_others_where_actions_are_rewarded():
    first, *others = members_for(mine(CROWD), Mode.ANYTIME)
    assert first.planner == "counts"
    assert first.weight > 2 * sum(member.weight for member in others)


def test_a_numeric_task_gets_every_numeric_planner_and_no_classical_one():
    members = members_for(mine(CROWD), Mode.SATISFICING)
    names = {member.planner for member in members}
    assert names == {"kairos", "patterns", "lpg", "enhsp", "counts", "exhaustive"}
    assert GOAL_COUNT in [member.options for member in members]


def test_a_tiny_task_gets_its_exhaustive_search_early():
    assert members_for(mine(), Mode.SATISFICING)[1].planner == "exhaustive"
    assert members_for(mine(CROWD), Mode.SATISFICING)[-1].planner == "exhaustive"


# Sharing the cores.


def test_a_member_that_never_ends_does_not_keep_the_only_core(tmp_path):
    result = result_of(idler(), PLANNERS["exhaustive"], jobs=1, keep=tmp_path)
    assert (result.status, result.value, result.planner) == ("optimal", 1, "exhaustive")
    assert (result.warnings, result.log) == ((), "")
    assert not working_in(tmp_path)


def test_an_improver_waits_for_a_plan_and_the_finder_then_yields_to_it():
    turns = []

    def find_late(run):
        wait_for(lambda: run.elapsed > 0.4)
        run.offer((RIDE,))
        return idler().solve(run)

    members = [
        (Member("improver", 1, 0.05, improves=True), idler("improver")),
        (Member("finder", 1, 0.05, yields_to=("improver",)), Custom("finder", find_late)),
    ]
    with Run(TASK, Settings(time_limit=1, jobs=1), on_turn=turns.append) as run:
        in_parallel(run, members, lambda view, each: each.solve(view))
    assert {turn.running for turn in turns[1:] if turn.value is None} == {("finder",)}
    assert {turn.running for turn in turns if turn.value is not None} == {("improver",)}


def test_members_without_a_core_are_paused_and_later_go_on_where_they_were(tmp_path):
    paused = set()

    def look(_):
        stopped = [p for p in working_in(tmp_path) if p.info["status"] == psutil.STATUS_STOPPED]
        paused.update(process.pid for process in stopped)
        if len(paused) == 3 and len(stopped) < 3:  # Each was paused, and one has been resumed.
            raise InterruptedError

    with pytest.raises(InterruptedError):
        result_of(*map(idler, "abc"), jobs=2, keep=tmp_path, on_turn=look)
    assert len(list(tmp_path.iterdir())) == 3  # None was started twice.
    assert not working_in(tmp_path)


def test_a_member_does_not_start_before_its_first_slice(tmp_path):
    members = [(Member(name, 1, 60), PLANNERS[name]) for name in ("exhaustive", "enhsp")]
    with Run(TASK, Settings(jobs=1, keep=tmp_path)) as run:
        assert in_parallel(run, members, lambda view, each: each.solve(view)).status == "optimal"
    assert [folder.name for folder in tmp_path.iterdir()] == ["001-exhaustive"]


def test_a_backup_starts_only_when_the_others_have_given_up():
    turns = []
    result = result_of(
        program("quitter", "import time; time.sleep(0.2)"),
        PLANNERS["exhaustive"],
        backups=["exhaustive"],
        on_turn=lambda progress: turns.append(progress.running),
    )
    assert (result.status, result.value) == ("optimal", 1)
    assert set(turns) == {("quitter",), ("exhaustive",)}


# Sharing plans and bounds.


def test_one_members_plan_meets_anothers_bound():
    bounder = Scripted("bounder", Status.UNSUPPORTED, bound=1)
    walker = Scripted("walker", Status.SOLVED, [(WALK,)])
    result = result_of(idler(), bounder, walker)
    assert (result.status, result.bound, result.planner) == ("optimal", 1, "walker")


def test_enhsp_proves_the_plan_of_another_member_optimal():
    def after_a_worse_plan_of_its_own(run):
        run.offer((Step("dig"),))
        return PLANNERS["enhsp"].solve(run)

    digger = Scripted("digger", Status.SOLVED, [(Step("dig"),) * 12])
    enhsp = after(lambda run: run.best, Custom("enhsp", after_a_worse_plan_of_its_own))
    result = result_of(digger, enhsp, task=mine())
    assert (result.status, result.value, result.planner) == ("optimal", 36, "digger")
    assert result.warnings == ()


@pytest.mark.parametrize(
    "liar", [Scripted("liar", Status.UNSOLVABLE), Scripted("liar", Status.OPTIMAL, [(RIDE,)])]
)
def test_a_refuted_proof_stops_nobody(liar):
    walker = Scripted("walker", Status.SOLVED, [(WALK,)])
    late_liar = after(lambda run: run.best, liar)
    result = result_of(walker, late_liar, PLANNERS["exhaustive"], backups=["exhaustive"])
    assert (result.status, result.value, result.planner) == ("optimal", 1, "walker")
    assert result.warnings == REFUTED


def test_satisficing_mode_ends_with_the_first_plan():
    rider = Scripted("rider", Status.SOLVED, [(RIDE,)])
    result = result_of(idler(), rider, mode=Mode.SATISFICING)
    assert (result.status, result.value, result.message) == ("solved", 5, "")


def test_a_member_that_may_finish_still_gives_its_proof_after_the_first_plan():
    task = replace(TASK, metric=None)  # The first plan of a blind search is then a shortest one.
    members = [
        (Member("dawdler", 1, 60), Scripted("dawdler", Status.SOLVED, [(REST, RIDE)])),
        (Member("exhaustive", 1, 60, may_finish=True), PLANNERS["exhaustive"]),
    ]
    with Run(task, Settings(Mode.SATISFICING, jobs=2)) as run:
        result = run.result(in_parallel(run, members, lambda view, each: each.solve(view)))
    assert (result.status, result.value) == ("optimal", 1)


def test_a_proof_that_there_is_no_plan_ends_the_run():
    result = result_of(idler(), PLANNERS["exhaustive"], task=case("unsolvable-classical"))
    assert (result.status, result.planner) == ("unsolvable", "exhaustive")


# Failures and limits.


def test_a_fault_in_one_adapter_does_not_harm_the_others():
    faulty = Custom("faulty", lambda run: 1 / 0)
    result = result_of(faulty, PLANNERS["exhaustive"], backups=["exhaustive"])
    assert (result.status, result.value) == ("optimal", 1)
    assert "faulty crashed" in result.warnings[0] and "ZeroDivisionError" in result.log


def test_an_invalid_plan_is_told_and_another_member_gives_a_valid_one():
    task = task_of(
        """(:predicates (owned)) (:functions (cash))
        (:action buy :precondition (>= (cash) 200.000001) :effect (and (owned) (decrease (cash) 1)))
        (:action save :precondition (< (cash) 201) :effect (increase (cash) 1))""",
        "(:init (= (cash) 200)) (:goal (owned))",
    )
    result = result_of(PLANNERS["enhsp"], PLANNERS["exhaustive"], task=task, backups=["exhaustive"])
    assert (result.status, result.value, result.planner) == ("optimal", 2, "exhaustive")
    assert "not valid" in result.warnings[0] and "enhsp" in result.log


def test_the_crash_of_a_member_that_proves_nothing_is_told_only_if_it_may_matter():
    crasher = Custom("crasher", lambda run: 1 / 0)
    crasher.proves = False
    walker = after(lambda run: run.elapsed > 0.1, Scripted("walker", Status.OPTIMAL, [(WALK,)]))
    settled = result_of(crasher, walker)
    assert (settled.status, settled.warnings, settled.log) == ("optimal", (), "")
    unsettled = result_of(crasher, idler(), time_limit=0.3)
    assert "crasher dropped out" in unsettled.warnings[0] and "ZeroDivisionError" in unsettled.log


def test_a_crash_is_not_the_status_while_another_member_runs_to_the_limit():
    result = result_of(Scripted("crasher", Status.ERROR), idler(), time_limit=0.3)
    assert (result.status, result.message) == ("timeout", "reached the time limit of 0.3 s")


def test_when_all_have_failed_the_most_telling_failure_is_the_status():
    result = result_of(Scripted("refuser", Status.UNSUPPORTED), Scripted("crasher", Status.ERROR))
    assert (result.status, result.planner) == ("error", "crasher")


def test_the_memory_limit_holds_for_the_sum_and_stops_only_the_largest():
    def hog(name, megabytes):
        return program(name, f"import time; held = b'x' * ({megabytes} << 20); time.sleep(100)")

    outcomes = {}

    def watched(planner):
        def work(run):
            outcomes[planner.name] = planner.solve(run)
            return outcomes[planner.name]

        return Custom(planner.name, work)

    hogs = watched(hog("small", 60)), watched(hog("large", 150))
    walker = after(lambda _: outcomes, Scripted("walker", Status.OPTIMAL, [(WALK,)]))
    result = result_of(*hogs, walker, jobs=3, memory_limit=200)
    assert (result.status, result.value) == ("optimal", 1)
    assert outcomes["large"].status == "out-of-memory"
    wait_for(lambda: "small" in outcomes)
    assert outcomes["small"].status == "timeout"


# The whole of `auto`.


@pytest.mark.parametrize("jobs", [1, 2])
def test_auto_proves_an_optimum_and_reports_in_the_callers_thread(jobs):
    heard = []

    def listen(progress):
        heard.append((threading.current_thread(), progress))

    result = solve(load_task("watering/p1"), optimal=True, jobs=jobs, on_progress=listen)
    assert (result.status, result.value, result.warnings) == ("optimal", 27, ())
    assert {thread for thread, _ in heard} == {threading.current_thread()}
    assert all(len(progress.running) <= jobs for _, progress in heard)
    assert heard[0][1].running and heard[-1][1].value == 27


def test_a_folder_that_cannot_be_kept_is_bad_input(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot write here"):
        solve("watering/p1", keep=tmp_path / "file" / "kept")


def test_jobs_must_be_positive():
    with pytest.raises(InputError, match="at least 1"):
        solve("watering/p1", jobs=0)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL], ids=str)
def test_no_member_survives_a_signal_not_even_a_paused_one(stop, tmp_path):
    kept = tmp_path / "kept"
    words = ["solve", *write_task(puzzle(), tmp_path), "--jobs", "1", "--keep", kept, "--json"]
    process = subprocess.Popen(
        [*COMMAND, *words], stdout=subprocess.PIPE, env={**os.environ, "TMPDIR": tmp_path}
    )
    wait_for(lambda: any(p.info["status"] == psutil.STATUS_STOPPED for p in working_in(kept)))
    process.send_signal(stop)
    printed, _ = process.communicate(timeout=30)
    wait_for(lambda: not working_in(kept), 5)
    if stop == signal.SIGINT:
        assert json.loads(printed)["message"] == "interrupted"
