"""Checks a suite whole and spells out its runs."""

import hashlib
import zlib
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pathlib import Path

from museplan.api.options import split_options
from museplan.api.planners import AUTO, all_planners, find_planner
from museplan.base.documents import Document
from museplan.base.errors import InputError, suggestion
from museplan.bench.instances import BenchInstance, instances_of
from museplan.bench.records import Manifest, Planned
from museplan.bench.suite import Configuration, Suite, read_suite

MAX_RUNS = 1_000_000


@dataclass(frozen=True)
class Job:
    """A run with all that it needs, so that a worker needs no shared file system."""

    planned: Planned
    configuration: Configuration
    instance: BenchInstance


@dataclass(frozen=True)
class Experiment:
    manifest: Manifest
    jobs: list[Job]


def plan_experiment(name: str | Path) -> Experiment:
    suite, document = read_suite(name)
    labels = [configuration.label for configuration in suite.planners]
    skipped = _check_planners(suite, document)
    jobs: dict[str, Job] = {}
    for number, source in enumerate(suite.instances):
        for label in set(source.planners or ()) - set(labels):
            document.fail(
                f"'{label}' is not under 'planners'{suggestion(label, labels)}",
                "instances",
                number,
                "planners",
            )
        try:
            instances = instances_of(source, document.path.parent)
        except InputError as error:
            if error.place and error.place.line:
                raise
            document.fail(str(error), "instances", number)
        chosen = [
            c
            for c in suite.planners
            if c.label in (source.planners or labels) and c.label not in skipped
        ]
        if len(jobs) + len(instances) * len(chosen) * len(suite.seeds) > MAX_RUNS:
            document.fail(
                f"this makes more than the limit of {MAX_RUNS:,} runs", "instances", number
            )
        for instance in instances:
            for job in _jobs(suite, instance, chosen):
                if jobs.setdefault(job.planned.key, job) != job:
                    document.fail(
                        f"two different instances are named '{instance.name}'", "instances", number
                    )
    runs = {key: job.planned.input_hash for key, job in jobs.items()}
    return Experiment(
        Manifest(suite=suite.name or document.path.stem, runs=runs, skipped=skipped),
        list(jobs.values()),
    )


@cache
def versions_for(planner: str) -> dict[str, str]:
    """The versions of museplan and of the planner; for `auto`, of all that it may choose."""
    known = all_planners()
    used = known.values() if planner == AUTO else [known[planner]] if planner in known else []
    versions = {each.package: version for each in used if (version := each.version())}
    return {**versions, "museplan": metadata.version("museplan")}


def _check_planners(suite: Suite, document: Document) -> dict[str, str]:
    """Returns how to install what is missing."""
    known, skipped, labels = all_planners(), {}, set()
    for number, configuration in enumerate(suite.planners):
        name = configuration.planner
        if configuration.label in labels:
            document.fail(
                f"'{configuration.label}' is listed twice; give each a 'name'", "planners", number
            )
        labels.add(configuration.label)
        try:
            if name == AUTO and configuration.options:
                raise InputError("auto takes no options")
            if name != AUTO:
                (known.get(name) or find_planner(name)).check_options(
                    split_options(configuration.options)
                )
        except InputError as error:
            document.fail(error.cause, "planners", number)
        if name in known and (hint := known[name].missing()):
            skipped[configuration.label] = hint
    return skipped


def _jobs(suite: Suite, instance: BenchInstance, configurations: list[Configuration]) -> list[Job]:
    texts = hashlib.sha256(
        zlib.decompress(instance.domain) + b"\0" + zlib.decompress(instance.problem)
    ).hexdigest()
    jobs = []
    for each in configurations:
        mode, versions = each.mode and each.mode.value, sorted(versions_for(each.planner).items())
        inputs = (
            texts,
            each.planner,
            mode,
            each.options,
            each.as_written,
            suite.time_limit,
            suite.memory_limit,
            versions,
        )
        for seed in suite.seeds:
            planned = Planned(
                instance=instance.name,
                configuration=each.label,
                seed=seed,
                group=instance.group,
                planner=each.planner,
                maximise=instance.maximise,
                time_limit=suite.time_limit,
                memory_limit=suite.memory_limit,
                input_hash=hashlib.sha256(repr(inputs).encode()).hexdigest()[:16],
            )
            jobs.append(Job(planned, each, instance))
    return jobs
