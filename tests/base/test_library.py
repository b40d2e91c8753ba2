from pathlib import Path

import pytest

from museplan import InputError
from museplan.pddl.library import find_task


@pytest.fixture
def drop(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    folder = Path("domains/mine")
    folder.mkdir(parents=True)

    def drop(*names):
        for name in names:
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_text(f"(define ({'domain' if 'dom' in name else 'problem'} x))")

    return drop


def names(name):
    return [path.name for path in find_task(name)]


def test_a_folder_stands_for_its_first_problem_in_natural_order(drop):
    drop("domain.pddl", "p10.pddl", "p2.pddl")
    assert names("mine") == ["domain.pddl", "p2.pddl"]
    assert names("mine/p10") == ["domain.pddl", "p10.pddl"]


@pytest.mark.parametrize("own", ["p02-domain.pddl", "domain_p02.pddl", "domain-p02.pddl"])
def test_a_problem_gets_its_own_domain_file(drop, own):
    drop("domain.pddl", own, "p02.pddl")
    assert names("mine/p02") == [own, "p02.pddl"]


def test_problems_may_lie_in_a_subfolder_and_the_domain_have_any_name(drop):
    drop("domain.pddl", "instances/instance-1.pddl")
    assert names("mine") == ["domain.pddl", "instance-1.pddl"]
    Path("domains/mine/domain.pddl").rename("domains/mine/instances/rules.pddl")
    assert names("mine") == ["rules.pddl", "instance-1.pddl"]


def test_shipped_domains_are_found_from_anywhere(drop):
    assert names("museum") == ["domain.pddl", "toy.pddl"]


def test_a_misspelt_name_gets_a_suggestion(drop):
    with pytest.raises(InputError, match="did you mean 'mine'"):
        find_task("mien")
