"""Writing tasks as PDDL."""

import pytest

from museplan import InputError, parse_task, read_task
from museplan.pddl import write_task
from tests.support import MUSEUM_DOMAIN, TOY

TASK = parse_task(MUSEUM_DOMAIN, TOY)


def test_written_files_read_back_as_the_same_task(tmp_path):
    domain = tmp_path / "new" / "domain.pddl"
    problem = tmp_path / "new" / "problem.pddl"
    write_task(TASK, str(domain), problem)
    assert read_task(domain, problem) == TASK


def test_nothing_is_written_if_the_second_path_is_bad(tmp_path):
    with pytest.raises(InputError, match="cannot write a file here"):
        write_task(TASK, tmp_path / "domain.pddl", tmp_path)
    assert not list(tmp_path.iterdir())


def test_the_problem_may_not_overwrite_the_domain(tmp_path):
    with pytest.raises(InputError, match="a file of their own"):
        write_task(TASK, tmp_path / "task.pddl", tmp_path / "task.pddl")
