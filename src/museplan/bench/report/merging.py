"""Reads several results folders as one experiment.

Runs of a configuration join up if they complement each other, as further domains or seeds do. If
the folders have the same runs, or ran the configuration differently, each folder's runs stand
under a name of their own, and the report compares them.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

from museplan.base.errors import InputError, Place
from museplan.base.library import distinct_names
from museplan.bench.records import Manifest
from museplan.bench.report.runs import RunSummary, grouped
from museplan.bench.report.second_core import meanwhile
from museplan.bench.store import Store


@dataclass(frozen=True)
class Folder:
    """One results folder, read."""

    name: str
    manifest: Manifest
    runs: list[RunSummary]
    damaged: list[str]


class Revision(NamedTuple):
    """The labels of one configuration in two folders."""

    before: str
    after: str


@dataclass(frozen=True)
class Results:
    """The runs of all folders, with names that tell apart what differs."""

    folders: list[Folder]
    revisions: list[Revision]
    changed_tasks: list[str]
    """The instances whose text is not the same in all folders."""

    @property
    def runs(self) -> list[RunSummary]:
        return [run for folder in self.folders for run in folder.runs]


def read_results(paths: Sequence[Path]) -> Results:
    """Read some folders, finished or not. Raises InputError."""
    real_paths = [path.resolve() for path in paths]
    for position, path in enumerate(paths):
        if real_paths[position] in real_paths[:position]:
            raise InputError("this folder is given twice", Place(str(path)))

    names = distinct_names(real_paths)
    folders = [_read_folder(path, names[path.resolve()]) for path in paths]
    changed_tasks = _separate_changed_tasks(folders)
    return Results(folders, _separate_revisions(folders), changed_tasks)


def _read_folder(path: Path, name: str) -> Folder:
    manifest = Store(path).manifest()
    planned = list(manifest.runs.items())

    def read(part: list[tuple[str, str]]) -> tuple[list[RunSummary], list[str]]:
        store = Store(path)
        return store.read(RunSummary.of, dict(part)), store.damaged

    if Store(path).is_archive:  # It is one file, which each half would have to read whole.
        return Folder(name, manifest, *read(planned))
    middle = len(planned) // 2
    with meanwhile(lambda: read(planned[middle:]), len(planned)) as second_half:
        runs, damaged = read(planned[:middle])
        more_runs, more_damaged = second_half()
    return Folder(name, manifest, runs + more_runs, damaged + more_damaged)


def _separate_changed_tasks(folders: list[Folder]) -> list[str]:
    """Rename tasks that only share a name, since a plan for one says nothing about the other."""
    first_seen: dict[str, RunSummary] = {}
    new_names: dict[tuple[str, str], str] = {}
    for folder in folders:
        for run in folder.runs:
            first = first_seen.setdefault(run.instance, run)
            if not _is_same_task(run, first):
                identity = (run.instance, run.task_hash)
                run.instance = new_names.setdefault(identity, f"{run.instance} ({folder.name})")
    return list(dict.fromkeys(name for name, _ in new_names))


def _is_same_task(run: RunSummary, other: RunSummary) -> bool:
    if run.task_hash and other.task_hash:
        return run.task_hash == other.task_hash
    return run.maximise == other.maximise  # Older records have no hash of the task alone.


def _separate_revisions(folders: list[Folder]) -> list[Revision]:
    runs_by_label: dict[str, dict[str, list[RunSummary]]] = {}
    for folder in folders:
        for label, runs in grouped(folder.runs, lambda run: run.configuration).items():
            runs_by_label.setdefault(label, {})[folder.name] = runs

    revisions = []
    for label, runs_by_folder in runs_by_label.items():
        if _complement_each_other(list(runs_by_folder.values())):
            continue
        for name, runs in runs_by_folder.items():
            new_label = f"{label} ({name})"
            for run in runs:
                run.configuration = new_label
        for before, after in combinations(runs_by_folder.values(), 2):
            if _share_a_run([before, after]):
                revisions.append(Revision(before[0].configuration, after[0].configuration))
    return revisions


def _complement_each_other(parts: list[list[RunSummary]]) -> bool:
    if len(parts) == 1:
        return True
    conditions = {run.conditions for part in parts for run in part}
    return len(conditions) == 1 and not _share_a_run(parts)


def _share_a_run(parts: list[list[RunSummary]]) -> bool:
    runs = [(run.instance, run.seed) for part in parts for run in part]
    return len(set(runs)) < len(runs)
