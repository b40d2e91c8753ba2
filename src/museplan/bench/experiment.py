"""Turns a suite into an experiment: the list of its runs, each with all that it needs.

The whole suite is checked here, so that a slip shows at once and not hours into the runs.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from museplan.base.documents import Document
from museplan.base.errors import InputError, suggestion
from museplan.base.prose import listed
from museplan.bench.hashing import HASH_LENGTH, hash_of
from museplan.bench.instances import Instance, instances_by_entry
from museplan.bench.jobs import Job
from museplan.bench.logs import KEPT_FOLDER
from museplan.bench.provenance import hashes_for, library_versions, versions_for
from museplan.bench.records import Manifest, PlannedRun, now, run_key, task_files
from museplan.bench.setups import Setup, setups_of
from museplan.bench.suite import Suite, read_suite

MAX_RUNS = 1_000_000


@dataclass(frozen=True)
class Experiment:
    """A suite with its runs spelt out."""

    suite: Suite
    suite_file: Path
    manifest: Manifest
    jobs: list[Job]
    former_keys: set[str]
    """The keys that release 0.1.0 gave to those runs whose instances it named otherwise."""
    warnings: list[str]


def plan_experiment(suite_name: str | Path) -> Experiment:
    """Read and check a suite, and list its runs. Raises InputError, with the line at fault."""
    suite, document = read_suite(suite_name)
    setups = setups_of(suite, document)
    jobs: dict[str, Job] = {}
    former_keys = set()
    for instance, job in _all_jobs(suite, document, setups):
        planned = job.planned
        jobs[planned.key] = job
        if instance.former_name not in ("", instance.name):
            former_keys.add(run_key(instance.former_name, planned.configuration, planned.seed))

    manifest = Manifest(
        suite=suite.name or document.path.stem,
        runs={key: job.planned.input_hash for key, job in jobs.items()},
        skipped={label: setup.missing for label, setup in setups.items() if setup.missing},
        date=now(),
        libraries=library_versions(),
    )
    warnings = [warning for setup in setups.values() for warning in setup.warnings]
    warnings += _unseeded_warnings(list(jobs.values()))
    return Experiment(suite, document.path, manifest, list(jobs.values()), former_keys, warnings)


def _all_jobs(
    suite: Suite, document: Document, setups: dict[str, Setup]
) -> Iterator[tuple[Instance, Job]]:
    """Yield each job with its instance. A run that several entries select comes once for each."""
    makers = {label: _JobMaker(suite, each) for label, each in setups.items() if not each.missing}
    task_named: dict[str, str] = {}
    runs = 0
    for position, instances in enumerate(instances_by_entry(suite, document)):
        chosen = [makers[name] for name in _labels_for(suite, document, position) if name in makers]
        with document.blaming("instances", position):
            # Count first, since making millions of jobs would itself use up the memory.
            runs += len(chosen) * sum(len(_seeds_for(each, suite)) for each in instances)
            if runs > MAX_RUNS:
                raise InputError(f"this makes more than the limit of {MAX_RUNS:,} runs")
            _check_names(instances, task_named)

        for instance, maker in product(instances, chosen):
            for seed in _seeds_for(instance, suite):
                yield instance, maker.job(instance, seed)


def _check_names(instances: list[Instance], task_named: dict[str, str]) -> None:
    """Note the task of each name. Raises InputError if a name already stands for another."""
    for instance in instances:
        digest = instance.texts.digest
        if task_named.setdefault(instance.name, digest) != digest:
            cause = f"two different instances are named '{instance.name}'"
            raise InputError(f"{cause}; give the recipe's entry a 'name'")


def _labels_for(suite: Suite, document: Document, position: int) -> list[str]:
    """Return the configurations that run on one entry of `instances`."""
    labels = [configuration.label for configuration in suite.planners]
    wanted = suite.instances[position].planners or labels
    for label in wanted:
        if label not in labels:
            cause = f"'{label}' is not under 'planners'{suggestion(label, labels)}"
            document.fail(cause, "instances", position, "planners")
    return [label for label in labels if label in wanted]


def _seeds_for(instance: Instance, suite: Suite) -> list[int]:
    return suite.seeds if instance.seed is None else [instance.seed]


def _unseeded_warnings(jobs: list[Job]) -> list[str]:
    """Warn of the configurations that run several times on an instance, but take no seed."""
    seen = set()
    repeated = {}
    for job in jobs:
        planned = job.planned
        if not planned.seeded:
            if (planned.configuration, planned.instance) in seen:
                repeated[planned.configuration] = True
            seen.add((planned.configuration, planned.instance))
    if not repeated:
        return []
    return [f"no seed reaches {listed(list(repeated))}, so further seeds only repeat a run"]


class _JobMaker:
    """Makes the jobs of one configuration."""

    def __init__(self, suite: Suite, setup: Setup) -> None:
        self._suite = suite
        self._setup = setup
        self._inputs = _inputs(suite, setup)
        self._arguments = _arguments(suite, setup)

    def job(self, instance: Instance, seed: int) -> Job:
        suite = self._suite
        setup = self._setup
        configuration = setup.configuration
        task_hash = instance.texts.digest[:HASH_LENGTH]
        options = setup.options_with(seed)
        planned = PlannedRun(
            instance=instance.name,
            configuration=configuration.label,
            seed=seed,
            group=instance.group,
            planner=configuration.planner,
            maximise=instance.maximise,
            temporal=instance.temporal,
            time_limit=suite.wall_limit,
            cpu_limit=suite.cpu_limit,
            memory_limit=suite.memory_limit,
            input_hash=hash_of((instance.texts.digest, *self._inputs)),
            task_hash=task_hash,
            # With `=`, options that begin with a hyphen are not taken for museplan's own.
            command=[
                *("museplan", "solve", *task_files(task_hash)),
                *(f"--options={options}", f"--seed={seed}", *self._arguments),
            ],
            options=configuration.command or configuration.options,
            mode=configuration.mode,
            as_written=setup.as_written,
            shorten=setup.shorten,
            planner_folder=setup.own_planner.folder if setup.own_planner else "",
            planner_origin=str(setup.own_planner.origin) if setup.own_planner else "",
            seeded=setup.seeded,
            declared_optimal=configuration.optimal,
            patterns=setup.patterns,
        )
        return Job(planned, instance.texts, setup.own_planner)


def _arguments(suite: Suite, setup: Setup) -> list[str]:
    """Return the arguments of `museplan solve` that all runs of a configuration share."""
    configuration = setup.configuration
    arguments = [
        f"--planner={configuration.planner}",
        f"--time-limit={suite.wall_limit}",
        f"--memory-limit={suite.memory_limit}",
    ]
    if suite.cpu_limit:
        arguments.append(f"--cpu-limit={suite.cpu_limit}")
    if configuration.mode:
        arguments.append(f"--mode={configuration.mode}")
    if setup.as_written:
        arguments.append("--as-written")
    if not setup.shorten:
        arguments.append("--no-shorten")
    # The time to a proof is the planner's, and a diagnosis would add to it.
    return [*arguments, "--jobs=1", "--no-explain", f"--keep={KEPT_FOLDER}", "--json"]


def _inputs(suite: Suite, setup: Setup) -> list[object]:
    """Return all that a run's result depends on, apart from its task and its seed."""
    configuration = setup.configuration
    hashes = hashes_for(configuration.planner, setup.own_planner)

    # Stored results hold a hash of this list. So that they stay valid, it only ever grows, and
    # only by what differs from the default.
    inputs: list[object] = [
        configuration.planner,
        configuration.mode.value if configuration.mode else None,
        setup.options,
        setup.as_written,
        suite.wall_limit,
        suite.memory_limit,
        sorted(versions_for(configuration.planner).items()),
        *sorted(hashes.items()),
    ]
    if suite.cpu_limit:
        inputs.append(("cpu_limit", suite.cpu_limit))
    if not setup.shorten:
        inputs.append(("shorten", False))
    return inputs
