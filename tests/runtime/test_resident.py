"""A worker that stays for job after job."""

import psutil
import pytest

from museplan.runtime.resident import Resident
from museplan.runtime.result import Status
from museplan.runtime.run import Run
from museplan.runtime.settings import Settings
from tests.support import task_of, wait_for

SOLVERS = "tests.runtime.resident_solvers"
TASK = task_of("(:predicates (there)) (:action walk :effect (there))", "(:goal (there))")


@pytest.fixture
def resident():
    with Resident(f"{SOLVERS}:load", "") as resident:
        yield resident


def do(resident, solver, cancels=False):
    """Return the job's status and messages. With `cancels`, the first message ends the run."""
    messages = []
    with Run(TASK, Settings(memory_limit=100)) as run:

        def receive(message):
            messages.append(message)
            if cancels:
                run.cancel()

        return resident.solve(run, f"{SOLVERS}:{solver}", (), receive).status, messages


def test_one_process_does_every_job_even_after_one_was_stopped(resident):
    _, [pid] = do(resident, "finish")
    for _ in range(5):
        assert do(resident, "chatter", cancels=True)[0] is Status.TIMEOUT
        assert do(resident, "finish") == (Status.UNSOLVABLE, [pid])


@pytest.mark.parametrize(
    ("solver", "cancels", "status"),
    [
        ("ignore_the_signal", True, Status.TIMEOUT),
        ("crash", False, Status.ERROR),
        ("grow", False, Status.OUT_OF_MEMORY),
    ],
)
def test_a_process_that_fails_is_replaced(resident, solver, cancels, status):
    ended, [pid] = do(resident, solver, cancels)
    assert ended is status
    assert not psutil.pid_exists(pid)
    assert do(resident, "finish")[0] is Status.UNSOLVABLE


def test_a_process_that_died_between_jobs_costs_no_job(resident):
    _, [pid] = do(resident, "finish")
    psutil.Process(pid).kill()
    wait_for(lambda: psutil.Process(pid).status() == psutil.STATUS_ZOMBIE)
    assert do(resident, "finish")[0] is Status.UNSOLVABLE


def test_the_process_ends_with_the_block():
    with Resident(f"{SOLVERS}:load", "") as resident:
        _, [pid] = do(resident, "finish")
    assert not psutil.pid_exists(pid)
