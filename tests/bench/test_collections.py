"""Benchmark collections in the layouts that people have, and the names of their instances."""

import pytest

from museplan import InputError
from museplan.bench import run_suite
from museplan.bench.experiment import plan_experiment
from tests.bench.samples import LAMP_DOMAIN, LAMP_PROBLEM, run, stored


@pytest.fixture
def jobs_on(suite, write):
    """A function that writes these PDDL files, and returns the jobs of a suite's `instances`."""

    def plan(files, instances):
        for name in files.split():
            text = LAMP_DOMAIN if "domain" in name.rpartition("/")[2] else LAMP_PROBLEM
            write(name, f"; {name}\n{text}")
        return plan_experiment(suite(f"instances: {instances}\nplanners: exhaustive")).jobs

    return plan


def names_of(jobs):
    return [job.planned.instance for job in jobs]


def domains_of(jobs):
    return [job.texts.domain.decode().split()[1] for job in jobs]


def test_downward_benchmarks_are_grouped_by_domain_and_each_gets_its_own_domain_file(jobs_on):
    files = """
        db/gripper/domain.pddl db/gripper/prob10.pddl db/gripper/prob2.pddl db/.git/p.pddl
        db/airport/p01-domain.pddl db/airport/p01-airport1-p1.pddl db/airport/p02-domain.pddl
        db/pathways/domain_p01.pddl db/pathways/domain_p02.pddl db/pathways/p02.pddl
    """
    jobs = jobs_on(files, "{path: db}")
    assert names_of(jobs) == [
        *("airport/p01-airport1-p1", "gripper/prob2", "gripper/prob10", "pathways/p02")
    ]
    assert [job.planned.group for job in jobs] == ["airport", "gripper", "gripper", "pathways"]
    assert domains_of(jobs)[::3] == ["db/airport/p01-domain.pddl", "db/pathways/domain_p02.pddl"]


INSTANCES = """
    ipc/domains/depots/domain.pddl ipc/domains/depots/instances/instance-1.pddl
    ipc/domains/trucks/domains/domain-1.pddl ipc/domains/trucks/domains/domain-2.pddl
    ipc/domains/trucks/instances/instance-1.pddl
"""


@pytest.mark.parametrize(
    "path",
    [
        "ipc",
        "ipc/domains/*",
        "'ipc/**'",
        "'ipc/**/*.pddl'",
        "'ipc/domains/*/instances/instance-[1-3].pddl'",
        "[ipc/domains/depots/instances, ipc/domains/depots/../trucks/instances/instance-1.pddl]",
    ],
)
def test_a_problem_has_the_same_name_however_the_suite_comes_to_it(jobs_on, path):
    jobs = jobs_on(INSTANCES, f"{{path: {path}}}")
    assert names_of(jobs) == ["depots/instance-1", "trucks/instance-1"]
    assert domains_of(jobs)[1].endswith("domain-1.pddl")


def test_namesakes_get_as_much_of_their_path_as_tells_them_apart(jobs_on):
    files = """
        2008/lift/domain.pddl 2008/lift/p1.pddl 2011/lift/domain.pddl 2011/lift/p1.pddl
        2011/tpp/domain.pddl 2011/tpp/p1.pddl 2011/tpp/instances/p1.pddl 2011/tpp/hard/p1.pddl
    """
    assert names_of(jobs_on(files, "[{path: '2008'}, {path: '2011'}, {path: 2008/lift}]")) == [
        *("2008/lift/p1", "2011/lift/p1", "tpp/hard/p1", "tpp/instances/p1.pddl", "tpp/p1.pddl")
    ]


@pytest.mark.parametrize("only", ["^trucks/", "trucks/instances"])
def test_only_selects_by_the_name_or_by_the_path(jobs_on, only):
    assert names_of(jobs_on(INSTANCES, f"{{path: ipc, only: {only}}}")) == ["trucks/instance-1"]


def test_results_and_circular_links_inside_a_collection_add_nothing(jobs_on, write, tmp_path):
    write("out/experiment.json", "{}")
    (tmp_path / "out/../again").symlink_to(tmp_path)
    files = "lamp/domain.pddl lamp/p1.pddl out/tasks/1/domain.pddl out/tasks/1/problem.pddl"
    assert names_of(jobs_on(files, "[{path: .}, {path: '[lo]*/**/*.pddl'}]")) == ["lamp/p1"]


def test_a_glob_without_problems_is_an_error(jobs_on):
    with pytest.raises(InputError, match=r":1:1: 'lamp/\*' holds no problem file"):
        jobs_on("lamp/domain.pddl", "{path: lamp/*}")


def test_results_under_the_names_of_the_first_release_belong_to_the_same_experiment(jobs_on, out):
    jobs_on(INSTANCES, "{path: ipc/domains/depots}")
    stored(out, [run("exhaustive", 2, instance="depots/instances/instance-1")])
    assert run_suite(out.with_name("mine.yaml"), out, dry_run=True).total == 1


SCRIPT = f"""
from museplan import parse_task
def generate(seed):
    yield parse_task('''{LAMP_DOMAIN}''', '{LAMP_PROBLEM}'.replace('problem p', f'problem drawn{{seed}}'))
"""


@pytest.mark.parametrize(
    ("keys", "runs"),
    [
        ("", [("s/drawn0", 3), ("s/drawn0", 4)]),
        (", seed: 7, name: own", [("own/drawn7-seed7", 3), ("own/drawn7-seed7", 4)]),
        (", seed: suite", [("s/drawn3-seed3", 3), ("s/drawn4-seed4", 4)]),
    ],
)
def test_a_script_gets_the_seed_that_the_suite_gives_it(suite, write, keys, runs):
    write("s.py", SCRIPT)
    path = suite(f"instances: {{recipe: s.py{keys}}}\nplanners: exhaustive\nseeds: [3, 4]")
    assert [(job.planned.instance, job.planned.seed) for job in plan_experiment(path).jobs] == runs
