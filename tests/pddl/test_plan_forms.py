"""Plans as planners, people and language models print them."""

import json
import re
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from museplan import InputError, Mode, Step, parse_plan, read_plan, solve
from museplan.pddl import TimedStep, as_plan
from museplan.runtime.plan_files import PlanFiles
from tests.pddl.printed_plans import DETOUR, FF_STEPS, LISTS, LOGS, PLAN, listed
from tests.support import planners, task_of

STRINGS = [str(step) for step in PLAN]
CALLS = "load(box, v1, ash), honk, drive(v1, ash, elm), unload(box, v1, elm)"
DATA = {
    "JSON list": json.dumps(STRINGS, indent=1),
    "museplan's JSON": json.dumps({"status": "solved", "plan": STRINGS}) + "\nsolved: value 4\n",
    "JSON in a fence": f"Here it is:\n```json\n{json.dumps({'plan': STRINGS}, indent=1)}\n```\n",
    "planning.domains": json.dumps({"result": {"plan": [*STRINGS, "(reach-goal)"]}}),
    "planning.domains, parsed": json.dumps({"result": {"plan": [{"name": s} for s in STRINGS]}}),
    "planning.domains, file": json.dumps({"result": {"output": {"sas_plan": "\n".join(STRINGS)}}}),
    "one line": f"Plan: {', '.join(STRINGS)}",
    "list of strings": repr(STRINGS),
    "list of actions": f"[{CALLS}]",
    "list over several lines": f"[{CALLS}]".replace("), ", "),\n "),
    "repr of a plan": f"SequentialPlan([{CALLS}])",
    "list in a log": f"NOTE: to disable the credits, set a flag\npyperplan returned: [{CALLS}]\n",
}
TEXTS = LISTS | LOGS
FORMS = TEXTS | DATA


def refusal(text):
    with pytest.raises(InputError) as caught:
        parse_plan(text, "my.plan")
    assert caught.value.place.file == "my.plan"
    return caught.value


def lines_of_plan(text):
    """The text's lines, and the positions of those with the steps of its last plan."""
    lines = text.split("\n")
    found = [
        i for i, line in enumerate(lines) if re.search(r"(?i)load.box,? ?v1|honk|drive.v1", line)
    ]
    first = max(i for i in found if re.search(r"(?i)\bload", lines[i]))
    return lines, [i for i in found if i >= first]


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_plan(form):
    assert parse_plan(FORMS[form]) == PLAN
    assert as_plan(FORMS[form].replace("\n", "\r\n")) == PLAN


def test_what_unified_planning_prints_is_read():
    from unified_planning.model import InstantaneousAction, Object
    from unified_planning.plans import ActionInstance, SequentialPlan, TimeTriggeredPlan
    from unified_planning.shortcuts import UserType

    room = UserType("room")
    go = InstantaneousAction("go", here=room, there=room)
    actions = [
        ActionInstance(InstantaneousAction("Wake")),
        ActionInstance(go, (Object("a", room), Object("b", room))),
    ]
    sequence = SequentialPlan(actions)
    for printed in str(sequence), repr(sequence), repr(actions):
        assert parse_plan(printed) == (Step("wake"), Step("go", ("a", "b")))

    timed = TimeTriggeredPlan([(Fraction(1, 2), actions[1], Fraction(5, 2)), (0, actions[0], None)])
    assert parse_plan(str(timed), timed=True) == (
        TimedStep("wake", (), 0),
        TimedStep("go", ("a", "b"), Fraction(1, 2), Fraction(5, 2)),
    )
    for empty in SequentialPlan([]), TimeTriggeredPlan([]):
        assert parse_plan(str(empty)) == ()


@pytest.mark.parametrize("planner", planners("enhsp", "fast-downward", "lpg"))
def test_the_log_of_a_real_planner_has_the_plan_of_its_plan_file(planner, tmp_path):
    task = task_of(
        """(:predicates (at ?x) (road ?x ?y))
        (:action go :parameters (?x ?y)
          :precondition (and (at ?x) (road ?x ?y)) :effect (and (not (at ?x)) (at ?y)))""",
        "(:objects a b c) (:init (at a) (road a b) (road b c)) (:goal (at c))",
    )
    solve(task, planner=planner, mode=Mode.SATISFICING, keep=tmp_path)
    plan_file = max(tmp_path.glob("*/plan*"))
    (log,) = plan_file.parent.glob("*log*")
    assert read_plan(log) == read_plan(plan_file) != ()


def test_the_items_of_a_list_may_be_calls():
    assert as_plan(["load(box, v1, ash)", "honk()", *STRINGS[2:]]) == PLAN


def test_a_log_keeps_the_times_of_its_plan():
    last = parse_plan(LOGS["TFD"], timed=True)[-1]
    assert (last.start, last.duration) == (3, 1)


@pytest.mark.parametrize("form", ["FF", "numbered brackets", "labels", "Madagascar"])
def test_the_numbers_of_a_list_are_no_time_stamps(form):
    assert {type(step) for step in parse_plan(FORMS[form], timed=True)} == {Step}


def test_only_the_last_step_of_ff_can_be_its_goal_step():
    assert parse_plan("step 0: REACH-GOAL\n 1: REACH-GOAL") == (Step("reach-goal"),)
    assert parse_plan("1. (reach-goal)") == parse_plan("(reach-goal)") == (Step("reach-goal"),)


# Several plans, and none.


@pytest.mark.parametrize("header", ["; better plan 2", "; Plan found with metric 4.000"])
def test_plans_that_only_a_comment_separates_are_not_joined(header):
    assert parse_plan(f"{listed('({words})', DETOUR)}\n{header}\n{listed('({words})')}\n") == PLAN


@pytest.mark.parametrize("planner", ["LAMA", "ENHSP", "Kairos", "OPTIC"])
def test_a_plan_that_is_cut_off_gives_way_to_the_one_before(planner):
    log = LOGS[planner]
    assert parse_plan(log[: log.rindex("v1 ash elm")]) == DETOUR


@pytest.mark.parametrize("planner", ["Fast Downward", "ENHSP", "Metric-FF", "LPG", "Madagascar"])
def test_a_log_that_is_cut_off_anywhere_gives_a_whole_plan_or_an_error(planner):
    log = LOGS[planner]
    results = set()
    for end in range(1, len(log), 3):
        try:
            results.add(parse_plan(log[:end]))
        except InputError:
            results.add(None)
    assert results - {DETOUR} == {None, PLAN}


def test_an_excerpt_of_a_log_may_end_with_its_plan():
    assert parse_plan(f"ff: found legal plan as follows\n\n{FF_STEPS}") == PLAN


@pytest.mark.parametrize(
    "log",
    [
        "[t=0.1s, 9 KB] Solution found!\n[t=0.1s, 9 KB] Plan length: 0 step(s).\nSolution found.\n",
        "Problem Solved\n\nFound Plan:\n\nPlan-Length:0\n",
        "Plan computed:\n No action in solution.\n\nActions:         0\n",
        "ff: goal can be simplified to TRUE. The empty plan solves it\n",
        "ff: found legal plan as follows\n\nstep \n\ntime spent: 0.00 seconds\n",
        "ff: found legal plan as follows\n\nstep    0: REACH-GOAL\n",
        "Initial heuristic = 0.000\n;;;; Solution Found\n; Cost: 0.000\n; Time 0.00\n",
        "; cost = 0\n[   0.024s] [orchestrator] solved in 14.0 ms\n",
        "   0.5 s  exhaustive: value 0\n; optimal: value 0, 0 steps, by exhaustive in 0.5 s\n",
        '{"status": "optimal", "plan": []}',
        "[]",
    ],
)
def test_an_empty_plan_that_is_reported_is_read(log):
    assert parse_plan(log) == ()


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("Parsing...\nTask is provably unsolvable.\nPeak memory: 9 KB\n", 2, "no plan was found"),
        ("Problem unsolvable\nPlan-Length:0\n", 1, "no plan was found"),
        ("ff: goal can be simplified to FALSE. No plan will solve it\n", 1, "no plan was found"),
        ("; Time 0.01\n;; Problem unsolvable!\n", 2, "no plan was found"),
        ("unsolvable: these goals conflict:\n- (at a)\n- (at b)\n", 1, "no plan was found"),
        ("status: TIMEOUT\nplan: None\n", 2, "no plan was found"),
        ('{"status": "timeout", "plan": null}', 1, "no plan was found"),
        ('{"result": {"output": {"plan": ""}}}', 1, "no plan was found"),
        ("12:00 INFO  Search end\n12:00 INFO  Plan length: 6\n", 2, "give the planner's plan file"),
        ("Grounding..\nFound Plan:\n", 2, "its steps are not listed"),
        ("; cost = 0\n(a x", 2, "expected a step"),
        ("Domain parsed\nGrounding..\n", 2, "the log ends here"),
        ("I am sorry, but I cannot help with that.", 1, "the text has no plan"),
        ("1. Load the box\n2. Drive to elm\n", 1, "the text has no plan"),
        (
            "load box v1 ash\nhonk\n",
            1,
            "words without brackets cannot be told from prose; the text has no plan",
        ),
        ("Here it is:\n```\n(a)\n(b)\n", 2, "never closed"),
        ('{"status": "solved"}', 1, "no key 'plan'"),
        ('{"plan": ["(a)",\n"(b', 2, "damaged JSON"),
        ('{"plan": ["(a)", "(b"]}', 1, "step 2 of the plan"),
        ('{"plan": ["(a)"]}\n{"plan": ["(b)"]}', 1, "more JSON follows"),
        pytest.param('{"a":' * 100_000, 1, "too deep", id="deep JSON"),
        ("[a(x), b(y)]\n[b(y)]\n", 2, "a second list"),
        ("## One way\n- (a)\n## Another\n- (b)\n", 4, "a second list"),
        ("```\n(a)\n```\nOr else:\n```\n(b)\n```\n", 4, "there are more in line 6"),
        ("1. (a)\n3. (b)\n", 2, "number 3 follows 1"),
        ("Step 1: (a)\nStep 1: (b)\n", 2, "number 1 follows 1"),
        ("2. (a)\n3. (b)\n", 1, "starts with number 2"),
        ("1. (a)\nAnd at last:\n2. Take b home.\n", 3, "expected a step"),
        ("1. (a)\n2. b(x)\n", 2, "not written like those from line 1"),
        ("a(x)\nb(x); c(x)\n", 2, "expected a step"),
    ],
)
def test_a_text_without_one_whole_plan_is_refused_with_line_and_cause(text, line, cause):
    error = refusal(text)
    assert (error.place.line, cause in error.cause) == (line, True), error


# Damage.


@pytest.mark.parametrize("form", TEXTS)
def test_a_damaged_line_among_the_steps_is_an_error_there(form):
    lines, positions = lines_of_plan(TEXTS[form])
    for position in positions:
        line = lines[position]
        middle = re.search(r"(?i)load|honk|drive", line).start() + 2
        for damaged in f"{line[:middle]}(({line[middle:]}", f"{line[:middle]}){line[middle:]}":
            text = "\n".join([*lines[:position], damaged, *lines[position + 1 :]])
            assert refusal(text).place.line == position + 1, damaged


@pytest.mark.parametrize("form", TEXTS)
def test_noise_between_steps_is_an_error_there(form):
    lines, positions = lines_of_plan(TEXTS[form])
    lines.insert(positions[-1], "Segmentation fault.")
    assert refusal("\n".join(lines)).place.line == positions[-1] + 1


@pytest.mark.parametrize(
    "form", ["Fast Downward", "ENHSP", "LPG", "Madagascar", "Metric-FF", "museplan"]
)
def test_a_lost_line_is_noticed_by_the_numbers_or_the_stated_length(form):
    lines, positions = lines_of_plan(TEXTS[form])
    for position in positions:
        error = refusal("\n".join(lines[:position] + lines[position + 1 :]))
        assert re.search("is a step missing|gives the plan's length as 4", error.cause)


_PIECES = [*"()[]{}:;,.-#`\"'1a \n", "```\n", "Step ", "Found Plan:\n", "Plan length: ", "(1)"]


@given(st.lists(st.sampled_from(_PIECES)))
def test_any_text_is_read_or_refused_with_its_place(pieces):
    try:
        assert all(step.action for step in parse_plan("".join(pieces)))
    except InputError as error:
        assert error.place.line >= 1


@pytest.mark.parametrize(
    "piece", [" ", "a", "a ", "(", "(a) ", "a(b) ", "[", "1", ") - ", "[a(b), "]
)
def test_a_very_long_line_is_refused(piece):
    # A pattern that backtracks would not finish.
    assert refusal(f"1. (a)\n2. {piece * 50_000})?(\n").place.line == 2


def test_the_file_of_a_running_planner_is_read_only_in_the_standard_form(tmp_path):
    (tmp_path / "plan").write_text("(a)\nSegmentation fault.\n")
    assert read_plan(tmp_path / "plan") == (Step("a"),)
    files = PlanFiles(tmp_path, "plan", accept=lambda plan: "")
    files.poll(final=True)
    assert files.last_plan is None
    assert "expected a step" in files.fault
