"""PDDL inside Markdown is read, with a warning and with the file's own line numbers."""

import pytest

from museplan import InputError, parse_task
from museplan.pddl.library import find_task
from tests.support import MUSEUM_DOMAIN, TOY

CLEAN = parse_task(MUSEUM_DOMAIN, TOY)
BOTH = f"1) The domain:\n```pddl\n{MUSEUM_DOMAIN}```\n2) The problem:\n```pddl\n{TOY}```\nDone :)\n"


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("```\n", "```"),
        ("```pddl\n", "```\n"),
        ("~~~ Lisp\n", "~~~\n"),
        ("  ````pddl title=toy\n", "  ````\n"),
        (
            "Sure; here is (define (problem ...)):\n\n```pddl\n",
            "```\nNotes: 1) it is small; 2) (\n",
        ),
        ("Here it is: ```pddl\n", "```"),
        ("```", "```"),
        ("```pddl\n", ""),
        ("", "```\nThat is all.\n"),
        ("```sh\nplan (quickly\n```\n```pddl\n", "```\nThe plan:\n```\n(move re rs)\n```\n"),
    ],
)
def test_a_fenced_problem_is_read_with_a_warning(before, after):
    task = parse_task(MUSEUM_DOMAIN, before + TOY + after)
    assert task == CLEAN
    (warning,) = task.warnings
    assert "Markdown fence" in warning


def test_a_fence_may_end_the_last_line_of_the_code():
    assert parse_task(MUSEUM_DOMAIN, f"```\n{TOY.rstrip()}```") == CLEAN


def test_a_fence_in_a_comment_is_none():
    task = parse_task(MUSEUM_DOMAIN, TOY.replace("(:goal", "; ~~~~~\n; ```\n(:goal"))
    assert task == CLEAN
    assert task.warnings == ()


def test_domain_and_problem_may_be_two_fences_of_one_file():
    task = parse_task(BOTH, BOTH, "answer.md", "answer.md")
    assert task == CLEAN
    assert len(task.warnings) == 1


@pytest.mark.parametrize("wrong", ["(visitor-at nowhere)", "(visitor-at re"])
def test_an_error_has_the_line_of_the_whole_file(wrong):
    text = BOTH.replace("(visitor-at re)", wrong)
    with pytest.raises(InputError) as raised:
        parse_task(text, text)
    assert raised.value.place.line == text.count("\n", 0, text.index(wrong)) + 1
    assert wrong in raised.value.place.text


def test_a_file_with_both_definitions_is_a_task(tmp_path):
    file = tmp_path / "answer.md"
    file.write_text(BOTH)
    assert find_task(file) == (file, file)


def test_prose_does_not_make_a_problem_a_domain(tmp_path):
    (tmp_path / "a.pddl").write_text(f"It goes with (define (domain museum)):\n```\n{TOY}```\n")
    (tmp_path / "b.pddl").write_text(f"```pddl\n{MUSEUM_DOMAIN}```\n")
    assert find_task(tmp_path) == (tmp_path / "b.pddl", tmp_path / "a.pddl")
