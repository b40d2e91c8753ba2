"""A limit on CPU time counts work, also that of killed grandchildren, and no waiting."""

import json
import os
import signal
import subprocess
import sys

import pytest

from museplan import InputError
from museplan.runtime.cpu_clock import CpuClock
from museplan.runtime.process_trees import process_tree
from museplan.runtime.settings import Settings
from tests.support import museplan, wait_for

SPIN = "while :; do :; done"


def test_the_clock_keeps_the_time_of_a_grandchild_that_is_killed():
    command = ["sh", "-c", f"sh -c '({SPIN}) & wait' & sleep 60"]
    clock = CpuClock()

    def has_worked():
        clock.sample(process_tree(process.pid))
        return clock.descendant_seconds >= 0.1

    with subprocess.Popen(command, start_new_session=True) as process:
        try:
            wait_for(has_worked)
        finally:
            os.killpg(process.pid, signal.SIGKILL)
    assert has_worked()
    assert clock.root_seconds < clock.descendant_seconds


def test_the_cpu_limit_ends_a_solve_whose_time_limit_is_far_away():
    options = f"{sys.executable} -c 'while True: pass' {{problem}}"
    words = ["--planner", "command", "--options", options, "--time-limit", "1000"]
    done = museplan("solve", "watering/p1", *words, "--cpu-limit", "1.2", "--json")
    result = json.loads(done.stdout)
    assert (result["status"], result["message"]) == ("timeout", "reached the CPU limit of 1.2 s")


@pytest.mark.parametrize("seconds", [0, -1, float("nan")])
def test_a_cpu_limit_must_be_positive(seconds):
    with pytest.raises(InputError, match="CPU limit must be a positive number"):
        Settings(cpu_limit=seconds)
