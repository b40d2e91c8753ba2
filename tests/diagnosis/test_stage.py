"""The diagnosis as a stage of `solve`."""

import json
import re
import subprocess
import sys
import time
from dataclasses import replace

from museplan import load_task, solve
from museplan.ground.diagnosis.amendments import with_value
from museplan.pddl.formula import Fluent
from museplan.pipeline.diagnosing import diagnosed
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run
from museplan.runtime.settings import Settings
from tests.diagnosis.post import post, without
from tests.support import ROOT, museplan, task_of, write_task

KILN = """(:predicates (open) (fired)) (:functions (wood))
    (:durative-action fire :duration (= ?duration 8)
      :condition (and (over all (open)) (at start (>= (wood) 1)))
      :effect (and (at start (decrease (wood) 1)) (at end (fired))))"""


def test_the_command_gives_the_cause_as_the_message_of_a_named_planner(tmp_path):
    write_task(post(without("(road elm oak)")), tmp_path)
    done = museplan(
        "solve", "domain.pddl", "problem.pddl", "--planner", "exhaustive", "--json", cwd=tmp_path
    )
    result = json.loads(done.stdout)
    assert (done.returncode, result["status"], result["planner"]) == (1, "unsolvable", "exhaustive")
    assert result["message"].startswith("problem.pddl:")
    assert result["message"].endswith("adding (road elm oak) to :init gives a plan")


def test_there_is_no_diagnosis_if_there_is_a_plan_or_none_is_wanted(tmp_path):
    assert solve(post(), planner="exhaustive", keep=tmp_path).status.has_plan
    result = solve(
        post(without("(road elm oak)")), planner="exhaustive", keep=tmp_path, explain=False
    )
    assert "reachable states" in result.message
    assert [path.name for path in sorted(tmp_path.iterdir())] == [
        "001-exhaustive",
        "002-exhaustive",
    ]


def test_a_proof_at_the_time_limit_stands_without_a_cause():
    proof = Outcome(Status.UNSOLVABLE, "a proof")
    with Run(
        post(without("(road elm oak)")), Settings(time_limit=5), time.monotonic() - 4.9
    ) as run:
        assert diagnosed(run, proof) == proof


def test_a_museum_in_pddl_gets_its_own_reason_and_then_the_line_to_change():
    toy = load_task(ROOT / "domains/museum/toy.pddl")
    first, *_, last = solve(with_value(toy, Fluent("remaining-time"), 1)).message.split("\n")
    assert first == "the shortest walk to an exit needs 5 time units, and the budget is 1"
    assert "toy.pddl:" in last
    assert "raising (remaining-time) from 1 to 5 gives a plan" in last


def test_a_temporal_task_that_lacks_a_value_is_proven_to_have_no_plan():
    task = task_of(KILN, "(:init (open) (= (wood) 1)) (:goal (fired))")
    result = solve(replace(task, values={}))
    assert result.status == "unsolvable"
    assert "(wood) has no value in :init" in result.message
    assert "adding (= (wood) 1) to :init gives a plan" in result.message


def test_a_deadline_that_is_too_early_gets_a_time_that_would_do():
    task = task_of(KILN, "(:init (open) (= (wood) 1)\n(at 7 (not (open)))) (:goal (fired))")
    result = solve(task)
    assert result.status == "unsolvable"
    assert re.search(
        r":3: moving \(at 7 \(not \(open\)\)\) to the time [89] gives a plan", result.message
    )


def test_a_task_with_a_plan_loads_neither_the_diagnosis_nor_the_reader_of_logs():
    program = """
import sys, museplan
assert museplan.solve("watering/p1", planner="exhaustive").value == 27
unwanted = {"museplan.ground.diagnosis.flaws", "museplan.pddl.plan_forms.extraction"}
assert not unwanted & sys.modules.keys()
"""
    assert subprocess.run([sys.executable, "-c", program], cwd=ROOT).returncode == 0


def test_a_temporal_task_without_a_proof_keeps_its_status_and_gets_a_repair():
    task = task_of(
        """(:predicates (wood ?p) (fired ?p))
        (:durative-action fire :parameters (?p ?q) :duration (= ?duration 8)
          :condition (at start (wood ?q)) :effect (and (at start (not (wood ?q))) (at end (fired ?p))))""",
        "(:objects a b) (:init (wood a)) (:goal (and (fired a) (fired b)))",
    )
    result = solve(task)
    assert result.status == "unsupported"
    assert result.message.split("\n") == [
        "no planner found a plan, which is no proof",
        "  <problem>:2: adding (wood b) to :init gives a plan",
    ]
