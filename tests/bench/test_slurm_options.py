"""What goes into a Slurm job's script. real_slurm.py submits such scripts."""

import pytest

from museplan import InputError
from museplan.bench.slurm import slurm_cluster
from museplan.bench.slurm_options import checked_options


def test_a_slurm_job_asks_for_one_core_the_runs_memory_and_what_the_user_adds():
    options = {"queue": "short", "host": "127.0.0.1", "job_extra_directives": "--qos=low"}
    with slurm_cluster(2048, 900, options) as cluster:
        script = cluster.job_script()
    for demand in ("-p short", "--cpus-per-task=1", "--mem=3G", "-t 6:00:00", "--nthreads 1"):
        assert demand in script
    assert "#SBATCH --qos=low\n" in script


@pytest.mark.parametrize(
    ("name", "given", "meant"),
    [
        ("job_extra_directives", "--exclude=a,b", ["--exclude=a,b"]),
        ("job_extra_directives", ["--nice", "--qos=low"], ["--nice", "--qos=low"]),
        ("job_extra_directives", '["--nice", "--exclude=a,b"]', ["--nice", "--exclude=a,b"]),
        ("job_extra_directives", "[--nice, '--qos=low']", ["--nice", "--qos=low"]),
        ("job_script_prologue", "[ -d /scratch ]", ["[ -d /scratch ]"]),
        ("cores", "2", 2),
        ("cores", 2, 2),
        ("account", "0042", "0042"),
        ("memory", "4000", "4000MiB"),
        ("nanny", "False", False),
        ("queue", ["long", "short"], "short"),
    ],
)
def test_an_option_gets_the_type_that_dask_jobqueue_wants(name, given, meant):
    assert checked_options({name: given}) == {name: meant}


@pytest.mark.parametrize(
    ("options", "message"),
    [({"qeue": "a"}, "did you mean 'queue'"), ({"cores": "two"}, "must be a whole number")],
)
def test_a_wrong_option_is_named(options, message):
    with pytest.raises(InputError, match=message):
        checked_options(options)
