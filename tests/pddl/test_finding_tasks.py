"""From a name to a task's two files."""

from pathlib import Path

import pytest

from museplan import InputError
from museplan.pddl.library import find_task

FOLDER = Path("domains/mine")


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def make(kind, *names):
    """Put files that define a "domain" or a "problem" into FOLDER."""
    for name in names:
        file = FOLDER / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(f"(define ({kind} x))")


def file_names(name):
    return [path.name for path in find_task(name)]


def test_a_folder_stands_for_its_first_problem_in_natural_order():
    make("domain", "domain.pddl")
    make("problem", "p10.pddl", "p2.pddl")
    assert file_names("mine") == ["domain.pddl", "p2.pddl"]


@pytest.mark.parametrize("name", ["mine/p10", "mine/p10.pddl", "domains/mine/p10.pddl"])
def test_a_problem_is_found_by_its_name(name):
    make("domain", "domain.pddl")
    make("problem", "p10.pddl", "p2.pddl")
    assert file_names(name) == ["domain.pddl", "p10.pddl"]


@pytest.mark.parametrize("own", ["p02-domain.pddl", "domain_p02.pddl", "domain-p02.pddl"])
def test_a_problem_gets_its_own_domain_file(own):
    make("domain", "domain.pddl", own)
    make("problem", "p02.pddl")
    assert file_names("mine/p02") == [own, "p02.pddl"]


def test_problems_may_lie_in_a_subfolder():
    make("domain", "domain.pddl")
    make("problem", "instances/instance-1.pddl")
    assert file_names("mine") == ["domain.pddl", "instance-1.pddl"]


def test_the_only_domain_beside_a_problem_may_have_any_name():
    make("domain", "rules.pddl")
    make("problem", "p1.pddl")
    assert file_names("mine") == ["rules.pddl", "p1.pddl"]


def test_a_domain_by_itself_is_no_task():
    make("domain", "domain.pddl")
    with pytest.raises(InputError, match="this is a domain"):
        find_task(FOLDER / "domain.pddl")


def test_shipped_domains_are_found_from_anywhere():
    assert file_names("museum") == ["domain.pddl", "toy.pddl"]


def test_a_misspelt_name_gets_a_suggestion():
    make("domain", "domain.pddl")
    with pytest.raises(InputError, match="did you mean 'mine'"):
        find_task("mien")
