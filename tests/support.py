"""Small helpers that many tests share."""

import os
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import psutil
import pytest

from museplan import parse_task, read_task
from museplan import write_task as write_task_files
from museplan.api.planners import all_planners

ROOT = Path(__file__).parents[1]
CASES = ROOT / "tests" / "cases"
MUSEUM_DOMAIN = (ROOT / "domains/museum/domain.pddl").read_text()
TOY = (ROOT / "domains/museum/toy.pddl").read_text()
COMMAND = [sys.executable, "-m", "museplan"]


def task_of(domain, problem):
    """A task from the sections of its two files."""
    return parse_task(
        f"(define (domain d)\n{domain})", f"(define (problem p) (:domain d)\n{problem})"
    )


def case(name):
    return read_task(CASES / name / "domain.pddl", CASES / name / "problem.pddl")


def write_task(task, folder):
    """Write a task into a folder, and return its two files."""
    files = folder / "domain.pddl", folder / "problem.pddl"
    write_task_files(task, *files)
    return files


def museplan(*words, cwd=None):
    """Run the real command."""
    done = subprocess.run(
        [*COMMAND, *map(str, words)], capture_output=True, text=True, cwd=cwd, timeout=120
    )
    assert "Traceback" not in done.stderr
    return done


def planners(*names):
    """Test parameters that skip the planners which this platform cannot install."""
    known = all_planners()
    return [pytest.param(name, marks=if_installed(known[name])) for name in names]


def if_installed(planner):
    return pytest.mark.skipif(bool(planner.missing()), reason="not installed")


def working_in(folder):
    """The live processes whose directory is inside the folder."""
    found = psutil.process_iter(["cwd", "status"])
    return [
        p
        for p in found
        if (p.info["cwd"] or "").startswith(str(folder)) and p.info["status"] != "zombie"
    ]


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def chromium_command(folder):
    """A headless browser that makes no connections of its own."""
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update disable-sync"
    sandbox = ["--no-sandbox"] if os.geteuid() == 0 else []  # Root cannot start it otherwise.
    return [
        "chromium",
        *(f"--{flag}" for flag in flags.split()),
        *sandbox,
        f"--user-data-dir={folder / 'browser'}",
    ]


def own_process():
    """For CP-SAT, which cannot share a process with highspy."""
    return ProcessPoolExecutor(1, get_context("spawn"))
