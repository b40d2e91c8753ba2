"""The user's own program as a planner."""

import shlex

import pytest

from museplan import InputError, solve
from museplan.api.solving import load_task
from tests.support import ROOT, case, task_of, wait_for, working_in

LAMP = task_of(
    """(:predicates (lit) (warm))
    (:action light :effect (lit))
    (:action wait :precondition (lit) :effect (warm))""",
    "(:init) (:goal (warm))",
)
GOOD = "printf '(light)\\n(wait)\\n'"


@pytest.fixture
def script(tmp_path, monkeypatch):
    """A function that writes ./mine.sh."""
    monkeypatch.chdir(tmp_path)

    def write(body):
        path = tmp_path / "mine.sh"
        path.write_text(f"#!/bin/sh\n{body}\n")
        path.chmod(0o755)

    return write


def result_of(options="./mine.sh {domain} {problem} {plan}", task=LAMP, **keywords):
    return solve(task, planner="command", options=options, explain=False, **keywords)


@pytest.mark.parametrize(
    ("body", "status", "ended"),
    [
        (f'{GOOD} > "$3"', "solved", "solved"),
        (f'echo notes > planner.log; cd /; {GOOD} > "$3.1"', "solved", "solved"),
        (f'echo "(lig" > "$3.tmp"; sleep 0.1; {GOOD} > "$3"; rm "$3.tmp"', "solved", "solved"),
        (f'{GOOD} > "$3"; kill -SEGV $$', "solved", "error"),
        ('echo "(wait)" > "$3"', "invalid-plan", "invalid-plan"),
        ('echo "(fly)" > "$3"', "invalid-plan", "invalid-plan"),
        ('echo "No solution." > "$3"', "unsupported", "unsupported"),
        (': > "$3"', "unsupported", "unsupported"),
        ("echo Solution found, optimal", "unsupported", "unsupported"),
        ("exit 3", "error", "error"),
    ],
)
def test_only_a_valid_plan_counts_whatever_the_program_says(script, body, status, ended):
    script(body)
    result = result_of()
    assert (result.status, result.ended) == (status, ended)
    assert result.value == (2 if status == "solved" else None)


def test_the_plan_of_a_program_that_runs_into_the_limit_counts(script):
    script(f'{GOOD} > "$3"; sleep 60')
    result = result_of(time_limit=0.7)
    assert (result.status, result.ended, result.value) == ("solved", "timeout", 2)


@pytest.mark.parametrize("start", ["timeout 60 sleep 60 &", "setsid sleep 60 & sleep 0.4"])
def test_what_the_program_starts_outside_its_group_ends_with_it(script, tmp_path, start):
    script(f'{start}\n{GOOD} > "$3"')
    assert result_of(keep=tmp_path / "kept").value == 2
    wait_for(lambda: not working_in(tmp_path / "kept"), seconds=10)


def test_a_temporal_plan_is_validated_with_its_times(script):
    task = task_of(
        """(:predicates (lit))
        (:durative-action light :duration (= ?duration 3) :effect (at end (lit)))""",
        "(:init) (:goal (lit))",
    )
    script('echo "2.0: (light) [3.0]" > "$3"')
    assert result_of(task=task, shorten=False).value == 5
    script('echo "2.0: (light) [1.0]" > "$3"')
    assert result_of(task=task, shorten=False).status == "invalid-plan"


def test_without_a_plan_file_the_plan_is_read_from_the_output(script):
    script(
        "printf 'ff: found legal plan as follows\\nstep 0: LIGHT\\n     1: WAIT\\n\\ntime spent: 0'"
    )
    assert result_of("./mine.sh {domain} {problem}").value == 2


@pytest.mark.parametrize(
    ("code", "status", "is_claim"),
    [(11, "unsupported", True), (23, "timeout", False), (12, "error", False)],
)
def test_exit_codes_have_the_meaning_given_but_prove_nothing(script, code, status, is_claim):
    script(f"exit {code}")
    result = result_of("unsolvable=10,11 timeout=23 ./mine.sh {problem} {plan}")
    assert (result.status, result.claims_unsolvable) == (status, is_claim)


def test_a_built_in_planner_that_finds_no_plan_with_the_users_options_only_claims_so():
    options = "--search astar(blind())"
    result = solve(case("unsolvable-classical"), planner="fast-downward", options=options)
    assert (result.status, result.claims_unsolvable) == ("unsupported", True)


def test_no_shell_sees_the_arguments(script, tmp_path):
    script(f'shift; printf "%s\\n" "$@" > {tmp_path}/seen')
    as_typed = ["$(touch a)", ";", "touch", "b", "*", "two words", "${HOME}", '{"a": 1}']
    filled = ["--seed={seed}", "{time_limit}s", "{memory_limit}", "{{plan}}"]
    words = ["./mine.sh", "{problem}", *as_typed, *filled]
    result_of(shlex.join(words), seed=7, time_limit=30, memory_limit=500)
    seen = (tmp_path / "seen").read_text().splitlines()
    assert seen == [*as_typed, "--seed=7", "30s", "500", "{plan}"]


def test_paths_in_the_command_are_those_of_the_users_directory(script, tmp_path):
    script('cat "${1#--from=}" > "$3"')
    (tmp_path / "answer.txt").write_text("(light) (wait)")
    assert result_of("sh mine.sh --from=answer.txt {problem} {plan}").value == 2


def test_it_gets_the_users_own_text_even_of_a_familys_task(script, tmp_path):
    script(f'cp "$1" "$2" {tmp_path}')
    result_of(task=load_task("museum/toy"))
    for copy, original in (("domain", "domain"), ("problem", "toy")):
        text = (ROOT / f"domains/museum/{original}.pddl").read_text()
        assert (tmp_path / f"{copy}.pddl").read_text() == text


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("./mine.sh {domian} {problem}", "{domian}; did you mean 'domain'"),
        ("./mine.sh {domain}", "give a command such as"),
        ("", "give a command such as"),
        ("./absent.sh {problem}", "no program './absent.sh'"),
        ("./notes.txt {problem}", "not executable"),
    ],
)
def test_a_faulty_command_is_bad_input(script, tmp_path, options, message):
    script("")
    (tmp_path / "notes.txt").touch()
    with pytest.raises(InputError, match=message):
        result_of(options)
