"""Turns a suite into an experiment: the list of its runs, each with all that it needs.

The whole suite is checked here, so that a slip shows at once and not hours into the runs.
"""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pathlib import Path

from museplan.api.options import split_options
from museplan.api.planners import AUTO, all_planners, find_planner
from museplan.base.documents import Document
from museplan.base.errors import InputError, suggestion
from museplan.bench.instances import Instance, instances_of
from museplan.bench.records import Manifest, PlannedRun
from museplan.bench.suite import Configuration, Suite, read_suite

MAX_RUNS = 1_000_000

_HASH_LENGTH = 16


@dataclass(frozen=True)
class Job:
    """A run together with its task's text, so that a worker needs no shared file system."""

    planned: PlannedRun
    configuration: Configuration
    instance: Instance


@dataclass(frozen=True)
class Experiment:
    """A suite with its runs spelt out."""

    suite: Suite
    manifest: Manifest
    jobs: list[Job]


def plan_experiment(suite_name: str | Path) -> Experiment:
    """Read and check a suite, and list its runs. Raises InputError, with the line at fault."""
    suite, document = read_suite(suite_name)
    _check_configurations(suite, document)
    skipped = _missing_planners(suite)

    jobs: dict[str, Job] = {}
    for position in range(len(suite.instances)):
        entry = ("instances", position)
        chosen = _configurations_for(suite, document, position)
        configurations = [each for each in chosen if each.label not in skipped]
        instances = _instances_for(suite, document, position)

        # Count first, since making millions of jobs would itself use up the memory.
        new_runs = len(instances) * len(configurations) * len(suite.seeds)
        if len(jobs) + new_runs > MAX_RUNS:
            document.fail(f"this makes more than the limit of {MAX_RUNS:,} runs", *entry)

        for instance in instances:
            for job in _jobs_on(instance, configurations, suite):
                # Entries may overlap, and a run that both select is then done once.
                first = jobs.setdefault(job.planned.key, job)
                if first != job:
                    document.fail(f"two different instances are named '{instance.name}'", *entry)

    manifest = Manifest(
        suite=suite.name or document.path.stem,
        runs={key: job.planned.input_hash for key, job in jobs.items()},
        skipped=skipped,
    )
    return Experiment(suite, manifest, list(jobs.values()))


@cache
def versions_for(planner: str) -> dict[str, str]:
    """Return the versions of museplan and the planner; for `auto`, of all that it may choose."""
    versions = {}
    for name, candidate in all_planners().items():
        if planner in (AUTO, name) and (version := candidate.version()):
            versions[candidate.package] = version
    versions["museplan"] = metadata.version("museplan")
    return versions


def _check_configurations(suite: Suite, document: Document) -> None:
    labels = set()
    for position, configuration in enumerate(suite.planners):
        label = configuration.label
        if label in labels:
            document.fail(f"'{label}' is listed twice; give each a 'name'", "planners", position)
        labels.add(label)
        try:
            _check_planner_and_options(configuration)
        except InputError as error:
            document.fail(error.cause, "planners", position)


def _check_planner_and_options(configuration: Configuration) -> None:
    name = configuration.planner
    if name == AUTO:
        if configuration.options:
            raise InputError("auto takes no options")
        return
    # `find_planner` would refuse one of ours that is not installed, which is only skipped here.
    planner = all_planners().get(name) or find_planner(name)
    planner.check_options(split_options(configuration.options))


def _missing_planners(suite: Suite) -> dict[str, str]:
    """Return how to install the planner of each configuration that cannot run, by label."""
    planners = all_planners()
    hints = {}
    for configuration in suite.planners:
        planner = planners.get(configuration.planner)
        if planner and (hint := planner.missing()):
            hints[configuration.label] = hint
    return hints


def _configurations_for(suite: Suite, document: Document, position: int) -> list[Configuration]:
    """Return the configurations that run on one entry of `instances`."""
    wanted = suite.instances[position].planners
    if not wanted:
        return suite.planners
    labels = [configuration.label for configuration in suite.planners]
    for label in wanted:
        if label not in labels:
            cause = f"'{label}' is not under 'planners'{suggestion(label, labels)}"
            document.fail(cause, "instances", position, "planners")
    return [configuration for configuration in suite.planners if configuration.label in wanted]


def _instances_for(suite: Suite, document: Document, position: int) -> list[Instance]:
    try:
        return instances_of(suite.instances[position], document.path.parent)
    except InputError as error:
        if error.place and error.place.line:
            raise  # It already points into a recipe or a PDDL file.
        document.fail(str(error), "instances", position)


def _jobs_on(
    instance: Instance, configurations: list[Configuration], suite: Suite
) -> Iterator[Job]:
    task_hash = hashlib.sha256(instance.domain + b"\0" + instance.problem).hexdigest()
    for configuration in configurations:
        input_hash = _input_hash(task_hash, configuration, suite)
        for seed in suite.seeds:
            planned = PlannedRun(
                instance=instance.name,
                configuration=configuration.label,
                seed=seed,
                group=instance.group,
                planner=configuration.planner,
                maximise=instance.maximise,
                temporal=instance.temporal,
                time_limit=suite.time_limit,
                memory_limit=suite.memory_limit,
                input_hash=input_hash,
            )
            yield Job(planned, configuration, instance)


def _input_hash(task_hash: str, configuration: Configuration, suite: Suite) -> str:
    """Hash all that a run's result depends on, apart from its seed."""
    # Stored results hold this hash. Any change to the tuple makes a resume redo every run.
    inputs = (
        task_hash,
        configuration.planner,
        configuration.mode.value if configuration.mode else None,
        configuration.options,
        configuration.as_written,
        suite.time_limit,
        suite.memory_limit,
        sorted(versions_for(configuration.planner).items()),
    )
    return hashlib.sha256(repr(inputs).encode()).hexdigest()[:_HASH_LENGTH]
